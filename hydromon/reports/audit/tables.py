"""The audit as tables: in full, in brief, and for one series in a bulletin."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from hydromon.reports.audit import metrics
from hydromon.reports.audit.groups import (
    DEFAULT_GROUPING,
    REFERENCE,
    Group,
    Sample,
    group_columns,
    groups,
    prepare,
)
from hydromon.reports.translation import N_
from hydromon.stats.scores import point
from hydromon.stats.scores.comparison import Estimate

_SKILL_COLUMNS = ["skill", "skill_low", "skill_high"]
_SUMMARY_COLUMNS = ["n", "bias", "mae", "rmse", "coverage90", *_SKILL_COLUMNS, "verdict"]


def audit_table(pairs: pd.DataFrame, by: Sequence[str] = DEFAULT_GROUPING) -> pd.DataFrame:
    """A row for each group, model and metric. Metrics with too few pairs are left out."""
    rows = [
        {**group.labels, "model": model, "figure": list(metrics.all_metrics(group, model))}
        for group in groups(prepare(pairs), by)
        for model in group.samples
    ]
    table = _in_order(rows, group_columns(by), ["figure"]).explode("figure", ignore_index=True)
    figures = pd.DataFrame(table.pop("figure").tolist(), columns=["metric", "value", "n"])
    return table.join(figures.astype({"value": float, "n": int}))


def summary_table(pairs: pd.DataFrame, by: Sequence[str] = DEFAULT_GROUPING) -> pd.DataFrame:
    """A row for each group and model, with the headline scores and a verdict in words."""
    return summarise(prepare(pairs), by)


def summarise(prepared: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    rows = [_summary_row(group, model) for group in groups(prepared, by) for model in group.samples]
    return _in_order(rows, group_columns(by), [*_SUMMARY_COLUMNS, "same_pairs"])


def track_record(pairs: pd.DataFrame, model: str) -> pd.DataFrame:
    """One series' skill and coverage at each lead of a model."""
    rows = []
    if not pairs.empty:
        names = ("model", "lead", "observed", "crps", "lower90", "upper90")
        columns = {name: pairs[name].to_numpy() for name in names}
        # Within one lead of one series, the origin names the pair.
        columns["pair"] = columns["origin"] = pairs["origin"].astype("int64").to_numpy()
        own, reference = (
            Sample(columns, np.flatnonzero(columns["model"] == name)) for name in (model, REFERENCE)
        )
        for lead in np.unique(own["lead"]):
            sample = own.where(own["lead"] == lead)
            skill = sample.against(reference.where(reference["lead"] == lead), "crps").skill()
            rows.append((lead, len(sample), *skill, metrics.coverage(sample, 90)))
    return pd.DataFrame(rows, columns=["lead", "pairs", *_SKILL_COLUMNS, "coverage90"])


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
    errors = (point.bias, point.mae, point.rmse)
    return {
        **group.labels,
        "model": model,
        "n": len(sample),
        **{score.__name__: score(sample["mean"], sample["observed"]) for score in errors},
        "coverage90": metrics.coverage(sample, 90),
        **dict(zip(_SKILL_COLUMNS, skill, strict=True)),
        "verdict": _verdict(model, skill),
        "same_pairs": model in group.matched,
    }


def _in_order(rows: list[dict[str, Any]], keys: list[str], values: list[str]) -> pd.DataFrame:
    """Sort up to the model; the groups already come in order of lead, season and year."""
    table = pd.DataFrame(rows, columns=[*keys, *values])
    return table.sort_values(keys[: keys.index("model") + 1], kind="stable", ignore_index=True)
