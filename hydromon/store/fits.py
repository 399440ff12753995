"""Fitted models, kept as JSON."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection

from hydromon.store.sql import as_json, fetch, scalar
from hydromon.store.stations import Series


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


_COLUMNS = """model, options, trained_through, revision, version, made_at, on_demand, summary,
              CAST(state AS text) AS state, id"""


def add_fit(connection: Connection, series: Series, fit: Fit) -> int:
    number: int = scalar(
        connection,
        """INSERT INTO fits (series, model, options, trained_through, revision, version, made_at,
                             on_demand, summary, state)
           VALUES (:series, :model, CAST(:options AS jsonb), :trained_through, :revision, :version,
                   :made_at, :on_demand, CAST(:summary AS jsonb), CAST(:state AS json))
           RETURNING id""",
        **vars(fit) | {"options": as_json(fit.options), "summary": as_json(fit.summary)},
        series=series.id,
    )
    return number


def sound_fits(connection: Connection, series: Series, first: date, last: date) -> list[Fit]:
    """Fits trained through a month of this span, whose data are unrevised. Oldest first."""
    return fetch(
        connection,
        Fit,
        f"""SELECT {_COLUMNS} FROM fits f
            WHERE series = :series AND trained_through BETWEEN :first AND :last
              AND NOT EXISTS (
                  SELECT FROM observations o WHERE o.series = f.series
                    AND o.revision > f.revision AND o.month <= trained_through)
            ORDER BY trained_through, id""",
        series=series.id,
        first=first,
        last=last,
    )


def fit_numbered(connection: Connection, number: int) -> Fit:
    return fetch(connection, Fit, f"SELECT {_COLUMNS} FROM fits WHERE id = :id", id=number)[0]
