"""Each stored forecast's scores against what was then observed."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd
from sqlalchemy import Connection

from hydromon.store.forecasts import Kind
from hydromon.store.sql import copy_in, driver, execute, fetch
from hydromon.store.stations import Series

MEASURES = (
    *("median", "crps", "rps", "pit_low", "pit_high"),
    *(f"{side}{width}" for width in (50, 80, 90, 95) for side in ("lower", "upper")),
)

# Observed and not bad: a fill is never scored against.
_USABLE = """
    SELECT month, value FROM (
        SELECT DISTINCT ON (month) month, value, quality FROM observations
        WHERE series = :series ORDER BY month, revision DESC) latest
    WHERE value IS NOT NULL AND quality IS DISTINCT FROM 'bad' AND month NOT IN (
        SELECT month FROM assessments
        WHERE series = :series AND replaced_at IS NULL AND quality = 'bad')"""


@dataclass(frozen=True)
class Unscored:
    forecast: int
    lead: int
    month: date
    observed: float
    mean: float
    quantiles: list[float]
    reference: list[float] | None
    """Climatology's quantiles for the same origin and lead."""


def with_forecasts(connection: Connection, series: Iterable[Series]) -> list[Series]:
    statement = "SELECT id FROM series WHERE EXISTS (SELECT FROM outlooks WHERE series = series.id)"
    forecast = set(execute(connection, statement).scalars())
    return [each for each in series if each.id in forecast]


def drop_outdated_scores(connection: Connection, series: Series) -> None:
    execute(
        connection,
        f"""DELETE FROM scores WHERE series = :series AND (month, observed) NOT IN ({_USABLE})""",
        series=series.id,
    )


def unscored_pairs(connection: Connection, series: Series) -> list[Unscored]:
    return fetch(
        connection,
        Unscored,
        f"""WITH usable AS MATERIALIZED ({_USABLE}),
            waiting AS MATERIALIZED (
                SELECT f.id, lead, CAST(origin + make_interval(months => lead) AS date) AS month
                FROM outlooks k JOIN forecasts f ON outlook = k.id,
                     generate_subscripts(f.mean, 1) lead
                WHERE series = :series
                EXCEPT SELECT forecast, lead, month FROM scores WHERE series = :series)
            SELECT f.id AS forecast, lead, month, value AS observed, f.mean[lead] AS mean,
                   ARRAY(SELECT unnest(f.quantiles[lead:lead])) AS quantiles,
                   nullif(ARRAY(SELECT unnest(c.quantiles[lead:lead])), '{{}}') AS reference
            FROM waiting JOIN usable USING (month) JOIN forecasts f USING (id)
            LEFT JOIN forecasts c ON c.outlook = f.outlook AND c.model = 'climatology'""",
        series=series.id,
    )


def add_scores(
    connection: Connection, series: Series, scored: Iterable[tuple[Unscored, Sequence[Any]]]
) -> None:
    """Each pair comes with its values for MEASURES."""
    copy_in(
        connection,
        f"scores (series, forecast, lead, month, observed, mean, {', '.join(MEASURES)})",
        ((series.id, p.forecast, p.lead, p.month, p.observed, p.mean, *m) for p, m in scored),
    )


def scored_pairs(
    connection: Connection,
    series: Sequence[Series],
    kind: Kind,
    *,
    first: date = date.min,
    last: date = date.max,
    models: Sequence[str] | None = None,
    leads: Sequence[int] | None = None,
    partly_seen: bool = False,
) -> pd.DataFrame:
    """A row for each series, model, origin and lead whose target month is in the span.

    Where an origin was forecast more than once, the first forecast issued counts, so that
    reissuing cannot mend a record; of hindcasts, the latest. Those that had seen part of their
    first month are never mixed with those that had not.
    """
    statement = f"""
        COPY (
            WITH counted AS (
                SELECT DISTINCT ON (series, origin) id, origin FROM outlooks
                WHERE series = ANY(%(series)s) AND kind = %(kind)s AND lead_model IS NOT NULL
                  AND (days_seen > 0) = %(partly_seen)s
                ORDER BY series, origin, CASE kind WHEN 'issued' THEN id ELSE -id END)
            SELECT series, model, origin, month, lead, observed, s.mean, {", ".join(MEASURES)}
            FROM counted JOIN forecasts f ON outlook = counted.id JOIN scores s ON forecast = f.id
            WHERE series = ANY(%(series)s) AND month BETWEEN %(first)s AND %(last)s
              AND (%(models)s::text[] IS NULL OR model = ANY(%(models)s))
              AND (%(leads)s::int[] IS NULL OR lead = ANY(%(leads)s))
        ) TO STDOUT (FORMAT csv, HEADER)"""
    values = {
        "series": [each.id for each in series],
        "kind": kind,
        "partly_seen": partly_seen,
        "first": first,
        "last": last,
        "models": models and list(models),
        "leads": leads and list(leads),
    }
    table = io.BytesIO()
    with driver(connection).cursor() as cursor, cursor.copy(statement, values) as copy:
        table.writelines(copy)
    table.seek(0)
    types = dict.fromkeys(("observed", "mean", *MEASURES), "float64") | {"lead": "int64"}
    pairs = pd.read_csv(table, dtype=types)
    for column in ("origin", "month"):
        pairs[column] = pd.to_datetime(pairs[column], format="%Y-%m-%d").dt.to_period("M")
    pairs.insert(0, "station", pairs["series"].map({each.id: each.station for each in series}))
    pairs.insert(1, "variable", pairs.pop("series").map({e.id: e.variable for e in series}))
    return pairs.sort_values(["station", "variable", "model", "origin", "lead"], ignore_index=True)
