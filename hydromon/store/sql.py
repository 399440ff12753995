"""The few ways in which the store's modules run SQL. Values always travel as parameters."""

import json
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar, cast

import psycopg
from sqlalchemy import Connection, CursorResult, text

T = TypeVar("T")


def execute(
    connection: Connection, statement: str, /, **values: Any
) -> CursorResult[*tuple[Any, ...]]:
    return connection.execute(text(statement), values)


def fetch(
    connection: Connection, row_type: Callable[..., T], statement: str, /, **values: Any
) -> list[T]:
    """Build a `row_type` from each row, matching columns to arguments by name."""
    return [row_type(**row) for row in execute(connection, statement, **values).mappings()]


def scalar(connection: Connection, statement: str, /, **values: Any) -> Any:
    return execute(connection, statement, **values).scalar()


def as_json(value: Any) -> str:
    return json.dumps(value, allow_nan=False, sort_keys=True, default=str)


def driver(connection: Connection) -> psycopg.Connection[Any]:
    """The psycopg connection, inside the same transaction, for COPY."""
    return cast("psycopg.Connection[Any]", connection.connection.driver_connection)


def copy_in(connection: Connection, target: str, rows: Iterable[Sequence[Any]]) -> None:
    """Bulk-load rows into `target`, written as `table (column, ...)`."""
    with driver(connection).cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)


def lock_until_commit(connection: Connection, name: str) -> None:
    execute(connection, "SELECT pg_advisory_xact_lock(hashtextextended(:name, 0))", name=name)
