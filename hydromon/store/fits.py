"""Fitted models, kept as JSON."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection, select

from hydromon.store.sql import (
    add_rows,
    columns,
    fetch,
    fetch_binary,
)
from hydromon.store.stations import Series
from hydromon.store.tables import fits


@dataclass(frozen=True)
class Fit:
    model: str
    options: dict[str, Any]
    trained_through: date
    revision: int
    version: str
    made_at: datetime
    on_demand: bool
    summary: dict[str, Any]
    state: str
    id: int | None = None
    """None until it is stored."""


_FITS = select(*columns(fits, Fit))


def add_fits(connection: Connection, new: Sequence[tuple[Series, Fit]]) -> list[int]:
    return add_rows(connection, fits, [{"series": series.id, **vars(fit)} for series, fit in new])


def sound_fits(
    connection: Connection, series: Iterable[Series], first: date, last: date
) -> dict[int, list[Fit]]:
    """By series id, those trained through a month of this span whose data are unrevised.

    The oldest come first.
    """
    rows = fetch_binary(
        connection,
        """SELECT series, model, options, trained_through, revision, version, made_at, on_demand,
                  summary, CAST(state AS text), id
           FROM unnest(CAST(:series AS int[])) wanted, LATERAL (
               SELECT * FROM fits f
               WHERE series = wanted AND trained_through BETWEEN :first AND :last
                 AND NOT EXISTS (
                     SELECT FROM observations
                     WHERE series = wanted AND revision > f.revision AND month <= trained_through
                     OFFSET 0)
               ORDER BY trained_through, id) f""",
        series=[each.id for each in series],
        first=first,
        last=last,
    )
    found = defaultdict(list)
    for number, *fit in rows:
        found[number].append(Fit(*fit))
    return found


def fit_numbered(connection: Connection, number: int) -> Fit:
    return fetch(connection, Fit, _FITS.filter_by(id=number))[0]
