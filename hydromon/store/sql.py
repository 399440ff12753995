"""The few ways in which the store's modules run SQL. Values always travel as parameters."""

from collections.abc import Callable, Iterable, Sequence
from inspect import signature
from typing import Any, TypeVar, cast

import psycopg
from sqlalchemy import (
    ColumnElement,
    Connection,
    CursorResult,
    Executable,
    Table,
    any_,
    literal,
    text,
)
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.types import NullType

T = TypeVar("T")
Statement = str | Executable


def execute(
    connection: Connection, statement: Statement, /, **values: Any
) -> CursorResult[*tuple[Any, ...]]:
    return connection.execute(text(statement) if isinstance(statement, str) else statement, values)


def fetch(
    connection: Connection, row_type: Callable[..., T], statement: Statement, /, **values: Any
) -> list[T]:
    """Build a `row_type` from each row, matching columns to arguments by name."""
    return [row_type(**row) for row in execute(connection, statement, **values).mappings().all()]


def fetch_one(connection: Connection, row_type: Callable[..., T], statement: Statement) -> T | None:
    return next(iter(fetch(connection, row_type, statement)), None)


def scalar(connection: Connection, statement: Statement, /, **values: Any) -> Any:
    return execute(connection, statement, **values).scalar()


def columns(table: Table, row_type: Callable[..., object]) -> list[ColumnElement[Any]]:
    """Those of the table that a `row_type` takes."""
    return [table.c[name] for name in signature(row_type).parameters if name in table.c]


def where_given(table: Table, **wanted: object) -> list[ColumnElement[bool]]:
    """A condition for each value that is not None."""
    return [table.c[name] == value for name, value in wanted.items() if value is not None]


def among(column: ColumnElement[Any], values: Iterable[object]) -> ColumnElement[bool]:
    """As one array, since Postgres limits the number of parameters that IN would take."""
    return column == any_(literal(list(values), NullType()))


def add_row(connection: Connection, table: Table, /, **values: Any) -> int:
    """Insert a row that the table numbers, and return that number."""
    values.pop("id", None)
    return int(scalar(connection, insert(table).returning(table.c.id), **values))


def save_row(connection: Connection, table: Table, /, **values: Any) -> None:
    """Insert a row, or replace the one that has its key."""
    upsert = insert(table).on_conflict_do_update(constraint=table.primary_key, set_=values)
    execute(connection, upsert, **values)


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
