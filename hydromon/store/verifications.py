"""Which pairs await their scores. Only what is new since the last look is read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import Connection

from hydromon.stats.series import Floats
from hydromon.store.packed import unpack
from hydromon.store.scores import MEASURES
from hydromon.store.sql import copy_binary, execute, fetch, fetch_binary, save_rows
from hydromon.store.stations import Series
from hydromon.store.tables import verifications

# Of the row named `t`. Observed and not bad: a fill is never scored against.
_OUTCOME = """(
    SELECT CASE WHEN quality IS DISTINCT FROM 'bad' AND NOT EXISTS (
               SELECT FROM assessments a WHERE (a.series, a.month) = (t.series, t.month)
                 AND replaced_at IS NULL AND a.quality = 'bad') THEN value END
    FROM observations o WHERE (o.series, o.month) = (t.series, t.month)
    ORDER BY revision DESC LIMIT 1)"""
_TYPES = {"series": "int4", "forecast": "int8", "lead": "int2", "month": "date"}


@dataclass(frozen=True)
class Unverified:
    """What has become of one series since it was last verified."""

    series: int
    after: int
    """The last outlook that was."""
    outlook: int
    months: list[date]
    """Those that were revised, or flagged bad, or cleared."""
    bad_months: list[date]


class Unscored(NamedTuple):
    """The leads of one forecast that can now be scored."""

    series: int
    outlook: int
    model: str
    forecast: int
    leads: list[int]
    months: list[date]
    observed: list[float]
    mean: Floats
    quantiles: Floats


def unverified(connection: Connection, series: Iterable[Series]) -> list[Unverified]:
    return fetch(
        connection,
        Unverified,
        """SELECT * FROM (
               SELECT id AS series, coalesce(v.outlook, 0) AS after, k.outlook, bad AS bad_months,
                      ARRAY(
                          SELECT month FROM observations
                          WHERE series = id AND revision > coalesce(v.revision, 0) AND month > first
                          UNION (SELECT unnest(bad) EXCEPT SELECT unnest(v.bad_months))
                          UNION (SELECT unnest(v.bad_months) EXCEPT SELECT unnest(bad))) AS months
               FROM unnest(CAST(:series AS int[])) id LEFT JOIN verifications v ON series = id,
                    LATERAL (SELECT
                        (SELECT id FROM outlooks k WHERE k.series = id.id
                         ORDER BY k.series DESC, k.id DESC LIMIT 1) AS outlook,
                        (SELECT min(origin) FROM outlooks k WHERE k.series = id.id) AS first,
                        ARRAY(
                            SELECT month FROM assessments
                            WHERE series = id AND replaced_at IS NULL AND quality = 'bad') AS bad
                        OFFSET 0) k
               WHERE k.outlook IS NOT NULL OFFSET 0
           ) s WHERE outlook > after OR cardinality(months) > 0 ORDER BY series""",
        series=[each.id for each in series],
    )


def drop_outdated_scores(connection: Connection, due: Sequence[Unverified]) -> None:
    execute(
        connection,
        f"""DELETE FROM scores WHERE ctid = ANY(ARRAY(
                SELECT place
                FROM unnest(CAST(:series AS int[]), CAST(:months AS date[])) t(series, month),
                     LATERAL (
                         SELECT ctid AS place FROM scores s
                         WHERE (s.series, s.month) = (t.series, t.month)
                           AND observed IS DISTINCT FROM {_OUTCOME} OFFSET 0) outdated))""",
        **_changed_months(due),
    )


def unscored(connection: Connection, due: Sequence[Unverified], horizon: int) -> list[Unscored]:
    """Of new outlooks, and of those that look at a changed month. An outlook's come together."""
    rows = fetch_binary(
        connection,
        f"""WITH targets AS (
                SELECT series, id, lead,
                       CAST(origin + make_interval(months => lead) AS date) AS month
                FROM unnest(CAST(:due AS int[]), CAST(:after AS bigint[])) d(series, after),
                     LATERAL (
                         SELECT id, origin FROM outlooks k WHERE k.series = d.series AND id > after
                         OFFSET 0) k,
                     generate_series(1, :horizon) lead
                UNION
                SELECT series, id, CAST(
                           12 * date_part('year', age(month, origin))
                           + date_part('month', age(month, origin)) AS int), month
                FROM unnest(CAST(:series AS int[]), CAST(:months AS date[])) c(series, month),
                     LATERAL (
                         SELECT id, origin FROM outlooks k
                         WHERE k.series = c.series AND origin < month
                           AND origin >= CAST(month - make_interval(months => :horizon) AS date)
                         OFFSET 0) k),
            outcomes AS MATERIALIZED (SELECT *, {_OUTCOME} AS observed FROM targets t),
            waiting AS MATERIALIZED (
                SELECT series, id, min(lead) AS first, max(lead) AS last, array_agg(lead) AS leads,
                       array_agg(month) AS months, array_agg(observed) AS observed
                FROM outcomes t
                WHERE observed IS NOT NULL AND NOT EXISTS (
                    SELECT FROM scores WHERE lead = t.lead
                      AND forecast = (
                          SELECT id FROM forecasts WHERE outlook = t.id ORDER BY model LIMIT 1)
                    OFFSET 0)
                GROUP BY series, id)
            SELECT series, w.id, model, f.id, leads, months, observed,
                   array_send(mean[first:last]), array_send(quantiles[first:last])
            FROM waiting w, LATERAL (SELECT * FROM forecasts WHERE outlook = w.id OFFSET 0) f""",
        due=[each.series for each in due],
        after=[each.after for each in due],
        horizon=horizon,
        **_changed_months(due),
    )
    return [_unscored(*row) for row in rows]


def add_scores(connection: Connection, pairs: Sequence[Unscored], measures: Floats) -> None:
    """`measures` has a row for each lead of each: the outcome, the mean, and MEASURES."""
    keys = (
        (each.series, each.forecast, *when)
        for each in pairs
        for when in zip(each.leads, each.months, strict=True)
    )
    types = _TYPES | dict.fromkeys(("observed", "mean", *MEASURES), "float8")
    rows = ((*key, *values) for key, values in zip(keys, measures.tolist(), strict=True))
    copy_binary(connection, "scores", types, rows)


def mark_verified(connection: Connection, due: Sequence[Unverified], revision: int) -> None:
    rows = [
        {"series": e.series, "outlook": e.outlook, "revision": revision, "bad_months": e.bad_months}
        for e in due
    ]
    save_rows(connection, verifications, rows)


def _changed_months(due: Sequence[Unverified]) -> dict[str, list[Any]]:
    return {
        "series": [each.series for each in due for _ in each.months],
        "months": [month for each in due for month in each.months],
    }


def _unscored(*row: Any) -> Unscored:
    leads = row[4]
    first = min(leads)
    mean, quantiles = (unpack(each)[[lead - first for lead in leads]] for each in row[-2:])
    return Unscored._make([*row[:-2], mean, quantiles])
