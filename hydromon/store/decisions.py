"""Operators' rulings on months and on days."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import Connection, insert

from hydromon.decisions import Decision
from hydromon.store.sql import execute, fetch
from hydromon.store.stations import Series
from hydromon.store.tables import day_decisions, decisions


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
    table, when = ("day_decisions", "day") if on_days else ("decisions", "month")
    found = fetch(
        connection,
        Decision,
        f"""SELECT {when} AS "when", verdict, delivered, value, who
            FROM {table} JOIN revisions ON id = revision
            WHERE series = ANY(:series) AND id <= coalesce(:revision, id) ORDER BY id""",
        series=[each.id for each in series],
        revision=revision,
    )
    made: dict[date, list[Decision]] = {}
    for decision in found:
        made.setdefault(decision.when, []).append(decision)
    return made
