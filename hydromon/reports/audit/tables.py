"""The audit as tables: in full and in brief."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from hydromon.reports.audit import metrics
from hydromon.reports.audit.groups import (
    DEFAULT_GROUPING,
    REFERENCE,
    Group,
    group_columns,
    groups,
)
from hydromon.reports.audit.pairs import Pairs
from hydromon.reports.translation import N_
from hydromon.stats.scores.comparison import Estimate

_FIGURE = np.dtype([("metric", object), ("value", float), ("n", int)])
_SKILL_COLUMNS = ["skill", "skill_low", "skill_high"]
_SUMMARY_COLUMNS = ["n", "bias", "mae", "rmse", "coverage90", *_SKILL_COLUMNS, "verdict"]


def audit_table(pairs: Pairs | pd.DataFrame, by: Sequence[str] = DEFAULT_GROUPING) -> pd.DataFrame:
    """A row for each group, model and metric. Metrics with too few pairs are left out."""
    keys, pairs = group_columns(by), Pairs.of(pairs)
    found: Iterable[Group] = pairs.groups(by)
    stations: metrics.StationScores = {}
    if "station" not in by:
        pooled = {group.key: group for group in found}
        found = pooled.values()
        stations = metrics.station_scores(e for batch in pairs for e in groups(batch, by, pooled))
    rows = [
        {**group.labels, "model": model, "figures": _figures(group, model, stations)}
        for group in found
        for model in group.samples
    ]
    table = _in_order(rows, keys, ["figures"])
    figures = table.pop("figures").tolist()
    table = table.loc[table.index.repeat([len(each) for each in figures])].reset_index(drop=True)
    return table.join(pd.DataFrame(np.concatenate([np.empty(0, _FIGURE), *figures])))


def _figures(group: Group, model: str, stations: metrics.StationScores) -> npt.NDArray[Any]:
    figures = metrics.all_metrics(group, model, stations)
    return np.array([(sys.intern(name), *rest) for name, *rest in figures], _FIGURE)


def summary_table(
    pairs: Pairs | pd.DataFrame, by: Sequence[str] = DEFAULT_GROUPING
) -> pd.DataFrame:
    """A row for each group and model, with the headline scores and a verdict in words."""
    keys = group_columns(by)
    rows = [_summary_row(e, model) for e in Pairs.of(pairs).groups(by) for model in e.samples]
    return _in_order(rows, keys, [*_SUMMARY_COLUMNS, "same_pairs"])


def _verdict(model: str, skill: Estimate) -> str:
    if model == REFERENCE:
        return N_("the reference")
    if not skill.judged:
        return N_("too few pairs")
    if skill.positive:
        return N_("better than climatology")
    return N_("worse than climatology") if skill.negative else N_("not clearly different")


def _summary_row(group: Group, model: str) -> dict[str, Any]:
    sample = group.samples[model]
    skill = sample.against(group.reference).skill()
    return {
        **group.labels,
        "model": model,
        "n": sample.pairs,
        **metrics.usual_errors(sample),
        "coverage90": sample.mean("coverage90"),
        **dict(zip(_SKILL_COLUMNS, skill, strict=True)),
        "verdict": _verdict(model, skill),
        "same_pairs": model in group.matched,
    }


def _in_order(rows: list[dict[str, Any]], keys: list[str], values: list[str]) -> pd.DataFrame:
    """Sort up to the model; the groups already come in order of lead, season and year."""
    table = pd.DataFrame(rows, columns=[*keys, *values])
    return table.sort_values(keys[: keys.index("model") + 1], kind="stable", ignore_index=True)
