"""Operators' rulings on months and on days."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import Connection, insert, select

from hydromon.decisions import Decision
from hydromon.store.sql import among, columns, execute, fetch
from hydromon.store.stations import Series
from hydromon.store.tables import day_decisions, decisions, revisions


def add_decision(
    connection: Connection, revision: int, series: Series, decision: Decision, *, on_day: bool
) -> None:
    table, when = (day_decisions, "day") if on_day else (decisions, "month")
    values = {name: value for name, value in vars(decision).items() if name in table.c}
    key = {"series": series.id, "revision": revision, when: decision.when}
    execute(connection, insert(table), **key, **values)


def decisions_about(
    connection: Connection, series: Sequence[Series], *, on_days: bool, revision: int | None = None
) -> dict[date, list[Decision]]:
    """By day or by month, oldest first."""
    table, when = (day_decisions, "day") if on_days else (decisions, "month")
    found = select(table.c[when].label("when"), *columns(table, Decision), revisions.c.who)
    ordered = found.join_from(table, revisions).where(among(table.c.series, (e.id for e in series)))
    if revision is not None:
        ordered = ordered.where(revisions.c.id <= revision)
    made: dict[date, list[Decision]] = {}
    for decision in fetch(connection, Decision, ordered.order_by(revisions.c.id)):
        made.setdefault(decision.when, []).append(decision)
    return made
