"""What is fetched from each outside service."""

from dataclasses import dataclass, field
from datetime import date

from sqlalchemy import Connection, delete, select

from hydromon.store.sql import execute, fetch, save_row, where_given
from hydromon.store.tables import enrolments

EVERYTHING = "*"
"""The code of all that a service has, now or later."""


@dataclass(frozen=True)
class Enrolment:
    service: str
    code: str
    variables: list[str]
    details: dict[str, str] = field(default_factory=dict)
    """What the service's list of stations said, for that service alone to read."""
    listed_on: date | None = None
    """When it said so."""


def list_enrolments(connection: Connection, service: str | None = None) -> list[Enrolment]:
    found = select(enrolments).where(*where_given(enrolments, service=service))
    return fetch(connection, Enrolment, found.order_by("service", "code"))


def save_enrolment(connection: Connection, enrolment: Enrolment) -> None:
    save_row(connection, enrolments, **vars(enrolment))


def drop_enrolment(connection: Connection, enrolment: Enrolment) -> None:
    execute(
        connection, delete(enrolments).filter_by(service=enrolment.service, code=enrolment.code)
    )
