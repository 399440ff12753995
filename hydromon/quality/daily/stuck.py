"""One value day after day, at a station whose own record says that it should vary."""

import numpy as np

from hydromon.quality.daily.days import FEW_CHANGES, Days, Judgement, taken
from hydromon.quality.panel import Mask
from hydromon.quality.verdicts import graded
from hydromon.stats.series import Floats, Positions

_SHORTEST, _SHORTEST_RAIN = 10, 5
_ODDS, _ODDS_RAIN = 12, 4.5
"""Against the run, in powers of ten. A river's are high because its repeats come in spells."""
_NEAR, _NEAR_CM = 0.15, 30


def flat_run(days: Days) -> Judgement | None:
    """Zeros are dry, not flat. Drizzle is spared too: it is often the gauge's smallest step."""
    values, (first, _, length) = days.possible, days.runs
    if days.continuous:
        long = (length >= _SHORTEST) & ((values > 0) | days.variable.signed)
    else:
        long = (length >= _SHORTEST_RAIN) & (values >= 1) & (days.variable.aggregation == "sum")
    if not long.any():
        return None
    changes = np.abs(days.sound - taken(days.sound, days.previous))
    held = np.flatnonzero(long & (days.sight.count(changes > 0) >= FEW_CHANGES))
    # A run is judged once for each block that it reaches into.
    fresh = np.diff([first[held], days.sight.block[held]], prepend=-1).any(0)
    judged = held[fresh]
    odds = (1 - length[judged]) * np.log10(_chances_of_repeat(days, changes, judged))
    stuck = np.zeros(len(values), bool)
    stuck[held] = (odds > (_ODDS if days.continuous else _ODDS_RAIN))[np.cumsum(fresh) - 1]
    return Judgement(graded(suspect=stuck))


def _chances_of_repeat(days: Days, changes: Floats, judged: Positions) -> Floats:
    """How often other days like each run's repeat, as they do with coarse rounding or a dam."""
    blocks = days.sight.block[judged]
    around = days.sight.windows(changes, blocks)
    dates = days.sight.opens[blocks, None] + np.arange(around.shape[1])
    others = (dates < days.runs.first[judged, None]) | (dates > days.runs.last[judged, None])
    alike = others & ~np.isnan(around) & _alike(days, judged)
    return np.asarray(((alike & (around == 0)).sum(1) + 2) / (alike.sum(1) + 3))


def _alike(days: Days, judged: Positions) -> Mask:
    """In each run's window, the days near its level; for rain, the wet days."""
    blocks = days.sight.block[judged]
    if not days.continuous:
        return days.sight.windows(days.sound, blocks) >= 1
    apart = days.sight.windows(days.levels, blocks) - days.scaled(days.values[judged])[:, None]
    return np.asarray(np.abs(apart) <= (_NEAR_CM if days.variable.signed else _NEAR))
