"""Each stored forecast's scores against what was then observed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt
import pandas as pd
from sqlalchemy import Connection

from hydromon.months import as_index, index_of_ordinals
from hydromon.store.forecasts import Kind
from hydromon.store.packed import month_ordinals
from hydromon.store.sql import execute, fetch_binary
from hydromon.store.stations import Series

MEASURES = (
    *("median", "crps", "rps", "pit_low", "pit_high"),
    *(f"{side}{width}" for width in (50, 80, 90, 95) for side in ("lower", "upper")),
)
Columns = dict[str, npt.NDArray[Any]]

# Where an origin was forecast more than once, the first forecast issued counts, so that reissuing
# cannot mend a record; of hindcasts, the latest.
_PAIRS = """
    unnest(CAST(:series AS int[])) wanted,
    LATERAL (
        SELECT DISTINCT ON (origin) id, origin, days_seen, lead_model FROM outlooks
        WHERE series = wanted AND origin < :last AND kind = :kind AND lead_model IS NOT NULL
          AND days_seen = ANY(:days_seen)
        ORDER BY origin DESC, CASE kind WHEN 'issued' THEN id ELSE -id END LIMIT :origins) k,
    LATERAL (
        SELECT id, model FROM forecasts WHERE outlook = k.id
          AND (CAST(:models AS text[]) IS NULL OR model = ANY(:models)) OFFSET 0) f,
    LATERAL (
        SELECT * FROM scores WHERE forecast = f.id AND month BETWEEN :first AND :last
        OFFSET 0) s"""
_AT_LEADS = "(CAST(:leads AS int[]) IS NULL OR {} = ANY(:leads))"
_SEASON_COLUMNS = ("series", "model", "origin", "month", "lead", "days_seen")


@dataclass(frozen=True)
class PairFilter:
    """Those that had seen part of their first month are never mixed with those that had not."""

    kind: Kind
    days_seen: range
    first: date = date.min
    last: date = date.max
    """With `first`, the span of the target months."""
    models: Sequence[str] | None = None
    leads: Sequence[int] | None = None
    origins: int | None = None
    """Only so many of each series' latest."""

    def values(self, series: Sequence[Series]) -> dict[str, Any]:
        lists = {"days_seen": self.days_seen, "models": self.models, "leads": self.leads}
        given = {name: list(each) if each else None for name, each in lists.items()}
        return vars(self) | given | {"series": [each.id for each in series]}


class PairCount(NamedTuple):
    pairs: int
    least_seen: int
    most_seen: int


def count_pairs(
    connection: Connection, series: Sequence[Series], wanted: PairFilter
) -> dict[Series, PairCount]:
    """For those that have any, in their order."""
    statement = f"""SELECT wanted, count(*), min(days_seen), max(days_seen) FROM {_PAIRS}
        WHERE {_AT_LEADS.format("lead")} GROUP BY wanted"""
    rows = fetch_binary(connection, statement, **wanted.values(series))
    counts = {number: PairCount(*rest) for number, *rest in rows}
    return {each: counts[each.id] for each in series if each.id in counts}


def pair_columns(
    connection: Connection, series: Sequence[Series], wanted: PairFilter, numbers: Sequence[str]
) -> dict[Series, Columns]:
    """Each pair's model, origin (an ordinal), lead and days seen, and these of its `numbers`."""
    floats = " || ".join(f"float8send(coalesce({name}, 'NaN'))" for name in numbers)
    statement = f"""SELECT wanted, model, string_agg(
            date_send(origin) || int2send(lead) || int2send(days_seen) || {floats}, '')
        FROM {_PAIRS} WHERE {_AT_LEADS.format("lead")} GROUP BY wanted, model"""
    labels = [("origin", ">i4"), ("lead", ">i2"), ("days_seen", ">i2")]
    row = np.dtype([*labels, *((name, ">f8") for name in numbers)])
    by_model: dict[int, dict[str, npt.NDArray[Any]]] = defaultdict(dict)
    for number, model, packed in fetch_binary(connection, statement, **wanted.values(series)):
        by_model[number][model] = np.sort(np.frombuffer(packed, row), order=["origin", "lead"])
    return {each: _columns(by_model[each.id], numbers) for each in series if each.id in by_model}


def _columns(by_model: dict[str, npt.NDArray[Any]], numbers: Sequence[str]) -> Columns:
    models = sorted(by_model)
    rows = np.concatenate([by_model[model] for model in models])
    return {
        "model": np.array(models, object).repeat([len(by_model[model]) for model in models]),
        "origin": month_ordinals(rows["origin"]).astype(np.int64),
        **{name: rows[name].astype(np.int64) for name in ("lead", "days_seen")},
        **{name: rows[name].astype(float) for name in numbers},
    }


def scored_pairs(
    connection: Connection, series: Sequence[Series], wanted: PairFilter
) -> pd.DataFrame:
    """A row for each series, model, origin and lead."""
    found = pair_columns(connection, series, wanted, ("observed", "mean", *MEASURES))
    if not found:
        return pd.DataFrame()
    parts = list(found.values())
    pairs = pd.DataFrame({name: np.concatenate([e[name] for e in parts]) for name in parts[0]})
    pairs["series"] = np.repeat([each.id for each in found], [len(e["lead"]) for e in parts])
    pairs.insert(2, "month", index_of_ordinals(pairs["origin"] + pairs["lead"]))
    pairs["origin"] = index_of_ordinals(pairs["origin"])
    return _named(pairs, series)


def season_outcomes(
    connection: Connection, series: Sequence[Series], wanted: PairFilter
) -> pd.DataFrame:
    """The seasons of the outlooks that `scored_pairs` counts, whose months are all scored.

    Those must lie in the span, and their values are in `came`. `month` and `lead` are the last's.
    """
    statement = f"""
        SELECT wanted, model, origin, targets[months], months, days_seen,
               mean, quantiles, reference, came[1:months]
        FROM (
            SELECT wanted, k.id, model, origin, days_seen, array_agg(lead ORDER BY lead) AS leads,
                   array_agg(month ORDER BY lead) AS targets,
                   array_agg(observed ORDER BY lead) AS came
            FROM {_PAIRS} WHERE model = lead_model GROUP BY 1, 2, 3, 4, 5) scored,
            LATERAL (SELECT * FROM seasons WHERE outlook = scored.id OFFSET 0) n
        WHERE leads[months] = months AND {_AT_LEADS.format("months")}
        ORDER BY wanted, origin, months"""
    rows = fetch_binary(connection, statement, **wanted.values(series))
    names = [*_SEASON_COLUMNS, "mean", "quantiles", "reference", "came"]
    outcomes = pd.DataFrame(rows, columns=names)
    for column in ("origin", "month"):
        outcomes[column] = as_index(outcomes[column])
    return _named(outcomes, series)


def scored_days_seen(
    connection: Connection, series: Sequence[Series], kind: Kind, first: date, last: date
) -> dict[int, int]:
    """How many outlooks have a score in the span, by the days of their first month they saw."""
    found = execute(
        connection,
        """SELECT days_seen, count(*) FROM outlooks k
           WHERE series = ANY(:series) AND kind = :kind AND EXISTS (
               SELECT FROM scores WHERE month BETWEEN :first AND :last
                 AND forecast = (
                     SELECT id FROM forecasts WHERE outlook = k.id AND model = lead_model)
               OFFSET 0)
           GROUP BY days_seen""",
        series=[each.id for each in series],
        kind=kind,
        first=first,
        last=last,
    )
    return {row[0]: row[1] for row in found}


def _named(rows: pd.DataFrame, series: Sequence[Series]) -> pd.DataFrame:
    rows.insert(0, "station", rows["series"].map({each.id: each.station for each in series}))
    rows.insert(1, "variable", rows.pop("series").map({e.id: e.variable for e in series}))
    return rows
