"""Seasonal forecasts in an audit. They are pairs like any other, whose lead is their length."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hydromon.reports.audit.groups import REFERENCE
from hydromon.reports.audit.pairs import Pairs
from hydromon.reports.audit.tables import audit_table, summary_table
from hydromon.stats.scores import score_pairs
from hydromon.stats.seasons import season_value
from hydromon.stats.series import LEVELS
from hydromon.variables import VARIABLES

_LABELS = ["station", "variable", "model", "origin", "month", "lead", "days_seen"]
_METRICS = r"(crps|rps)(_skill(_low|_high)?)?|coverage\d+|width\d+|pit_.*|bias|mae|rmse"


def season_pairs(outcomes: pd.DataFrame) -> pd.DataFrame:
    """Score stored seasons, each beside climatology's, given the months that then came."""
    if outcomes.empty:
        return pd.DataFrame()
    parts = []
    for _, seasons in outcomes.groupby(["variable", "lead"]):
        variable, first = (
            VARIABLES[seasons["variable"].iloc[0]],
            seasons["origin"].astype("int64") + 1,
        )
        observed = season_value(np.array(seasons["came"].tolist()), first.to_numpy(), variable)
        own = np.array(seasons["quantiles"].tolist())
        usual = np.array([each or [np.nan] * len(LEVELS) for each in seasons["reference"]])
        labels = seasons[_LABELS].assign(observed=observed)
        parts.append(labels.assign(mean=seasons["mean"], **score_pairs(own, observed, usual)))
        # Where climatology itself led, it is its own reference, as it is for the months.
        rival = ~np.isnan(usual[:, 0]) & (seasons["model"] != REFERENCE).to_numpy()
        if rival.any():
            scores = score_pairs(usual[rival], observed[rival], usual[rival])
            parts.append(
                labels[rival].assign(model=REFERENCE, mean=usual[rival].mean(axis=1), **scores)
            )
    return pd.concat(parts, ignore_index=True)


def season_summary(seasons: Pairs | pd.DataFrame, by: Sequence[str] = ()) -> pd.DataFrame:
    """As `summary_table`, always by length (`months`), and without climatology beside a model."""
    table = summary_table(seasons, [*by, "lead"]).rename(columns={"lead": "months"})
    keys = [
        str(name) for name in table.columns[: list(table.columns).index("n")] if name != "model"
    ]
    alone = ~table.duplicated(keys, keep=False)
    return table[alone | (table["model"] != REFERENCE)].reset_index(drop=True)


def season_metrics(seasons: Pairs, by: Sequence[str]) -> pd.DataFrame:
    """Rows to follow those of `audit_table`. Their names tell them apart: `next3_crps_skill`."""
    table = audit_table(seasons, [*by, "lead"])
    if table.empty:
        return table
    table = table[table["metric"].astype(str).str.fullmatch(_METRICS)]
    named = table.assign(metric="next" + table["lead"].astype(str) + "_" + table["metric"])
    return named if "lead" in by else named.drop(columns="lead")
