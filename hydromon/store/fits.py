"""Fitted models, kept as JSON."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection, exists, select

from hydromon.store.sql import (
    add_row,
    columns,
    fetch,
)
from hydromon.store.stations import Series
from hydromon.store.tables import fits, observations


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


def add_fit(connection: Connection, series: Series, fit: Fit) -> int:
    return add_row(connection, fits, series=series.id, **vars(fit))


def sound_fits(connection: Connection, series: Series, first: date, last: date) -> list[Fit]:
    """Fits trained through a month of this span, whose data are unrevised. Oldest first."""
    revised = exists().where(
        observations.c.series == fits.c.series,
        observations.c.revision > fits.c.revision,
        observations.c.month <= fits.c.trained_through,
    )
    found = _FITS.filter_by(series=series.id).where(fits.c.trained_through.between(first, last))
    return fetch(connection, Fit, found.where(~revised).order_by("trained_through", "id"))


def fit_numbered(connection: Connection, number: int) -> Fit:
    return fetch(connection, Fit, _FITS.filter_by(id=number))[0]
