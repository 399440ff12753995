"""How a value stands against a station's own record: WMO HydroSOS classes, ranks, Q90.

Pass observed values only. Fills and rejected values have no place in a normal.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydromon.months import ordinals_of
from hydromon.stats.series import LEVELS, Floats

CLASSES = ("much_below", "below", "normal", "above", "much_above")
CUTS: Floats = np.array([0.10, 0.25, 0.75, 0.90])
"""The non-exceedance probability up to which each class but the last reaches."""
LEANS = ("likely_below", "leans_below", "no_lean", "leans_above", "likely_above")
_KNOT_LEVELS = np.array([0, *LEVELS, 1])
_LEAST_LEAN, _LIKELY = 0.1, 0.5
REFERENCE_YEARS = (1991, 2020)
MIN_YEARS = 10
"""With fewer, Weibull positions barely reach the outer classes, and a month is not ranked."""


@dataclass(frozen=True, eq=False)
class Normal:
    """What is usual in one calendar month."""

    mean: float
    bounds: Floats
    """The highest value of each class but the last."""
    shares: Floats
    """How often each class comes: 10, 15, 50, 15 and 10%, unless years tie, as dry ones do."""

    def classify(self, value: float) -> str:
        return CLASSES[int(np.searchsorted(self.bounds, value))]

    def probabilities(self, quantiles: Floats, *, lower: float = -math.inf) -> Floats:
        """The probability of each class under a forecast's quantiles."""
        return _split(probability_below(quantiles, self.bounds, lower=lower, inclusive=True))


@dataclass(frozen=True)
class Normals:
    by_month: dict[int, Normal]
    """By calendar month, 1 to 12. One with too few years is left out."""
    years: tuple[int, int] | None
    """The first and last year behind them."""
    whole_record: bool
    """Whether the record stands in for a reference period of which it has too little."""

    @property
    def uneven(self) -> bool:
        """Whether ties move some class's usual share by over five points between months."""
        shares = [normal.shares for normal in self.by_month.values()]
        return bool(shares) and bool(np.ptp(shares, axis=0).max() > 0.05)


@dataclass(frozen=True)
class Rank:
    """A value's place among `count`, from each end. Tied values share the nearer place."""

    lowest: int
    highest: int
    count: int

    @property
    def tied(self) -> bool:
        return self.lowest + self.highest <= self.count


def normal_of(sample: Floats) -> Normal:
    """Class bounds by Weibull positions, i / (n + 1); tied values share their middle one."""
    ordered = np.sort(sample)
    ranks = (ordered.searchsorted(ordered) + ordered.searchsorted(ordered, "right") + 1) / 2
    # Rounded, so that a year that falls exactly on a cut stays in the lower class.
    cuts = (CUTS * (len(sample) + 1)).round(9)
    bounds = np.interp(cuts, ranks, ordered, left=math.nextafter(ordered[0], -math.inf))
    reached = ordered.searchsorted(bounds, "right") / (len(sample) + 1)
    usual = np.maximum(CUTS, reached) * (reached > 0)
    return Normal(float(sample.sum()) / len(sample), bounds, _split(usual))


def monthly_normals(observed: pd.Series, reference: tuple[int, int] = REFERENCE_YEARS) -> Normals:
    """Normals of the reference years, or of the whole record if that ranks more months."""
    values = observed.to_numpy(float)
    ordinals, values = ordinals_of(observed.index)[~np.isnan(values)], values[~np.isnan(values)]
    years, months = 1970 + ordinals // 12, 1 + ordinals % 12
    inside = (reference[0] <= years) & (years <= reference[1])
    whole_record = len(_rankable(months)) > len(_rankable(months[inside]))
    if not whole_record:
        years, months, values = years[inside], months[inside], values[inside]
    by_month = {month: normal_of(values[months == month]) for month in _rankable(months)}
    span = (int(years.min()), int(years.max())) if by_month else None
    return Normals(by_month, span, whole_record)


@dataclass(frozen=True)
class Lean:
    """Which way a forecast's odds have moved from the usual ones."""

    name: str
    """One of LEANS."""
    chance: float
    """Of that side of normal; if there is no lean, of normal."""


def lean_of(chances: Sequence[float] | Floats, usual: Sequence[float] | Floats) -> Lean:
    """Both are of the five classes. A side must have gained ten points, and on the other side."""
    (below, normal, above), was = ((e[0] + e[1], e[2], e[3] + e[4]) for e in (chances, usual))
    side, chance, gain = max(
        ("below", below, below - was[0]), ("above", above, above - was[2]), key=lambda e: e[2]
    )
    if min(gain, abs(below - was[0] - above + was[2])) < _LEAST_LEAN:
        return Lean("no_lean", float(normal))
    return Lean(f"{'likely' if chance > _LIKELY else 'leans'}_{side}", float(chance))


def rank_of(value: float, sample: Floats) -> Rank | None:
    """The rank of one of the sample's values, or None if the sample is too small."""
    if len(sample) < MIN_YEARS:
        return None
    return Rank(int((sample < value).sum()) + 1, int((sample > value).sum()) + 1, len(sample))


def exceeded(values: Floats, percent: float) -> float:
    """The value exceeded `percent` of the time, by Weibull positions: 90 gives Q90, a low flow."""
    return float(np.quantile(values, 1 - percent / 100, method="weibull"))


def probability_below(
    quantiles: Floats, values: Floats, *, lower: float = -math.inf, inclusive: bool = False
) -> Floats:
    """The probability of falling below each value, from a forecast's quantiles at LEVELS.

    Linear between quantiles. Each tail goes on at its last slope, never under `lower`.
    `inclusive` counts the value itself, which matters where quantiles tie, as at zero flow.
    For many forecasts, both have a row for each.
    """
    first = np.maximum(lower, 2 * quantiles[..., :1] - quantiles[..., 1:2])
    last = 2 * quantiles[..., -1:] - quantiles[..., -2:-1]
    knots = np.concatenate([first, quantiles, last], axis=-1)
    compare = np.less_equal if inclusive else np.less
    after = compare(knots[..., None, :], values[..., None]).sum(axis=-1)
    left, right = np.maximum(after - 1, 0), np.minimum(after, len(_KNOT_LEVELS) - 1)
    rows = np.arange(len(knots))[:, None] if knots.ndim > 1 else ...
    low, width = knots[rows, left], knots[rows, right] - knots[rows, left]
    part = np.divide(values - low, width, out=np.zeros(values.shape), where=width > 0)
    probabilities: Floats = _KNOT_LEVELS[left] + part * (_KNOT_LEVELS[right] - _KNOT_LEVELS[left])
    return probabilities


def _rankable(months: np.ndarray) -> list[int]:
    return [int(month) for month in np.flatnonzero(np.bincount(months) >= MIN_YEARS)]


def _split(cumulative: Floats) -> Floats:
    edges: Floats = np.concatenate([[0.0], cumulative, [1.0]])
    return edges[1:] - edges[:-1]
