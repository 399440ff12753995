"""Fill the gaps of a series, each with a 90% interval and the name of the method used."""

import numpy as np
import numpy.typing as npt
import pandas as pd

from hydromon.errors import InputError, TooShortError
from hydromon.messages import Message
from hydromon.quality.copies import without_copying_neighbours
from hydromon.quality.estimators import ESTIMATORS
from hydromon.quality.evidence import Evidence, gather_evidence
from hydromon.quality.panel import Panel, read_panel
from hydromon.quality.repeats import impossible, sentinel
from hydromon.quality.trials import FillTrial, try_methods
from hydromon.quality.verdicts import BAD
from hydromon.quality.witnesses import LEAST_OVERLAP
from hydromon.stats.series import Floats, as_monthly
from hydromon.variables import variable_named

METHODS = ("auto", *ESTIMATORS)

_FALLBACK = "smoother"
_LEAST_MONTHS = 12
_NEED_NEIGHBOURS = ("regression", "regional")
# A trial is a small sample, so a method that is seldom the best must win by a margin.
_AUTO_HANDICAPS = {"regression": 0.9, "smoother": 1.0, "median": 1.05, "regional": 1.05}


def fill(
    series: pd.Series,
    method: str = "auto",
    *,
    variable: str = "flow",
    neighbours: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Give each month a `value`, its 90% interval (`lower`, `upper`) and the `method` used.

    Observed months keep their value, under the method "observed". `neighbours` has a column
    for each other station, over any span; only the months of `series` are read.
    """
    if method not in METHODS:
        raise InputError(
            Message(
                "unknown method %(method)s: use %(choices)s",
                method=repr(method),
                choices=", ".join(METHODS),
            )
        )
    monthly = as_monthly(series)
    needs_others = method in ("auto", *_NEED_NEIGHBOURS) and not np.isfinite(monthly).all()
    panel = read_panel(monthly, variable_named(variable), neighbours if needs_others else None)
    table, used = fill_panel(panel, method)
    columns = {"value": table[0], "lower": table[1], "upper": table[2], "method": used}
    return pd.DataFrame(columns, index=monthly.index)


def fill_panel(panel: Panel, method: str = "auto") -> tuple[Floats, npt.NDArray[np.object_]]:
    """`fill`, as three rows of numbers and the methods."""
    table = np.tile(panel.values, (3, 1))
    used = np.full(len(panel.values), "observed", dtype=object)
    gaps = np.flatnonzero(~np.isfinite(panel.values))
    if not len(gaps):
        return table, used
    evidence = _evidence_for(method, panel)
    for name, trial in _ranked(evidence, method):
        estimate = ESTIMATORS[name](evidence, gaps)
        scaled = estimate.centre + np.outer([0, *trial.interval()], estimate.spread)
        table[:, gaps] = np.clip(evidence.transform.inverse(scaled), *panel.variable.plausible)
        used[gaps] = name
        gaps = gaps[np.isnan(estimate.centre)]
        if not len(gaps):
            break
    return table, used


def _evidence_for(method: str, panel: Panel) -> Evidence:
    panel = panel.without(impossible(panel) | (sentinel(panel) == BAD))
    if (count := panel.known.sum()) < _LEAST_MONTHS:
        raise TooShortError(
            Message(
                "filling gaps needs at least %(least)s observed months; this series has %(count)s",
                least=_LEAST_MONTHS,
                count=count,
            )
        )
    evidence = gather_evidence(without_copying_neighbours(panel))
    if method in _NEED_NEIGHBOURS and evidence.witnesses is None:
        raise InputError(
            Message(
                "method %(method)s needs neighbours: at least one station whose values vary over "
                "%(least)s months shared with this series. Without one, use 'auto'",
                method=repr(method),
                least=LEAST_OVERLAP,
            )
        )
    return evidence


def _ranked(evidence: Evidence, method: str) -> list[tuple[str, FillTrial]]:
    """The methods to try in turn. The fallback among them has an answer for every month."""
    if method != "auto":
        return list(try_methods(evidence, list(dict.fromkeys([method, _FALLBACK]))).items())
    trials = try_methods(evidence, list(_AUTO_HANDICAPS))
    errors = {
        name: trial.error_beside(trials[_FALLBACK]) * _AUTO_HANDICAPS[name]
        for name, trial in trials.items()
    }
    return sorted(trials.items(), key=lambda entry: errors[entry[0]])
