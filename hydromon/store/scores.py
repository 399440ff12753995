"""Each stored forecast's scores against what was then observed."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd
from sqlalchemy import Connection

from hydromon.months import as_index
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

# Where an origin was forecast more than once, the first forecast issued counts, so that reissuing
# cannot mend a record; of hindcasts, the latest.
_COUNTED = """
    SELECT DISTINCT ON (series, origin) id, origin, days_seen, lead_model FROM outlooks
    WHERE series = ANY(%(series)s) AND kind = %(kind)s AND lead_model IS NOT NULL
      AND days_seen = ANY(%(days_seen)s)
    ORDER BY series, origin, CASE kind WHEN 'issued' THEN id ELSE -id END"""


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
    partly_seen: bool | range = False,
) -> pd.DataFrame:
    """A row for each series, model, origin and lead whose target month is in the span.

    Those that had seen part of their first month are never mixed with those that had not.
    `partly_seen` may be a range, of the days seen.
    """
    statement = f"""
        COPY (
            WITH counted AS ({_COUNTED})
            SELECT series, model, origin, month, lead, observed, s.mean, {", ".join(MEASURES)},
                   days_seen
            FROM counted JOIN forecasts f ON outlook = counted.id JOIN scores s ON forecast = f.id
            WHERE series = ANY(%(series)s) AND month BETWEEN %(first)s AND %(last)s
              AND (%(models)s::text[] IS NULL OR model = ANY(%(models)s))
              AND (%(leads)s::int[] IS NULL OR lead = ANY(%(leads)s))
        ) TO STDOUT (FORMAT csv, HEADER)"""
    if isinstance(partly_seen, bool):
        partly_seen = range(1, 32) if partly_seen else range(1)
    values = _wanted(series, kind, partly_seen, first, last, models, leads)
    table = io.BytesIO()
    with driver(connection).cursor() as cursor, cursor.copy(statement, values) as copy:
        table.writelines(copy)
    table.seek(0)
    types = dict.fromkeys(("observed", "mean", *MEASURES), "float64") | {"lead": "int64"}
    pairs = pd.read_csv(table, dtype=types)
    for column in ("origin", "month"):
        pairs[column] = pd.to_datetime(pairs[column], format="%Y-%m-%d").dt.to_period("M")
    return _named(pairs, series)


def season_outcomes(
    connection: Connection,
    series: Sequence[Series],
    kind: Kind,
    days_seen: range,
    *,
    first: date = date.min,
    last: date = date.max,
    models: Sequence[str] | None = None,
    leads: Sequence[int] | None = None,
) -> pd.DataFrame:
    """The seasons of the outlooks that `scored_pairs` counts, whose months are all scored.

    Those must lie in the span, and their values are in `came`. `month` and `lead` are the last's.
    """
    statement = f"""
        WITH counted AS ({_COUNTED})
        SELECT series, model, origin, max(month) AS month, months AS lead, days_seen,
               n.mean, n.quantiles, reference, array_agg(observed ORDER BY s.lead) AS came
        FROM counted JOIN seasons n ON n.outlook = counted.id
        JOIN forecasts f ON f.outlook = counted.id AND model = lead_model
        JOIN scores s ON forecast = f.id AND s.lead <= months
        WHERE series = ANY(%(series)s) AND month BETWEEN %(first)s AND %(last)s
          AND (%(models)s::text[] IS NULL OR model = ANY(%(models)s))
          AND (%(leads)s::int[] IS NULL OR months = ANY(%(leads)s))
        GROUP BY n.outlook, months, series, model, origin, days_seen HAVING count(*) = months"""
    with driver(connection).cursor(binary=True) as cursor:
        cursor.execute(statement, _wanted(series, kind, days_seen, first, last, models, leads))
        names = [column.name for column in cursor.description or ()]
        outcomes = pd.DataFrame(cursor.fetchall(), columns=names)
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
               SELECT FROM forecasts f JOIN scores ON forecast = f.id
               WHERE outlook = k.id AND model = lead_model AND month BETWEEN :first AND :last)
           GROUP BY days_seen""",
        series=[each.id for each in series],
        kind=kind,
        first=first,
        last=last,
    )
    return {row[0]: row[1] for row in found}


def _wanted(
    series: Sequence[Series],
    kind: Kind,
    days_seen: range,
    first: date,
    last: date,
    models: Sequence[str] | None,
    leads: Sequence[int] | None,
) -> dict[str, Any]:
    return {
        "series": [each.id for each in series],
        "kind": kind,
        "days_seen": list(days_seen),
        "first": first,
        "last": last,
        "models": models and list(models),
        "leads": leads and list(leads),
    }


def _named(rows: pd.DataFrame, series: Sequence[Series]) -> pd.DataFrame:
    rows.insert(0, "station", rows["series"].map({each.id: each.station for each in series}))
    rows.insert(1, "variable", rows.pop("series").map({e.id: e.variable for e in series}))
    return rows.sort_values(["station", "variable", "model", "origin", "lead"], ignore_index=True)
