"""The few ways in which the store's modules run SQL. Values always travel as parameters."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from inspect import signature
from itertools import chain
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
_text = lru_cache(maxsize=512)(text)


def execute(
    connection: Connection, statement: Statement, /, **values: Any
) -> CursorResult[*tuple[Any, ...]]:
    return connection.execute(_text(statement) if isinstance(statement, str) else statement, values)


def fetch(
    connection: Connection, row_type: Callable[..., T], statement: Statement, /, **values: Any
) -> list[T]:
    """Build a `row_type` from each row, matching columns to arguments by name."""
    result = execute(connection, statement, **values)
    names = list(result.keys())
    return [row_type(**dict(zip(names, row, strict=True))) for row in result.all()]


def fetch_one(connection: Connection, row_type: Callable[..., T], statement: Statement) -> T | None:
    return next(iter(fetch(connection, row_type, statement)), None)


def scalar(connection: Connection, statement: Statement, /, **values: Any) -> Any:
    return execute(connection, statement, **values).scalar()


def columns(table: Table, row_type: Callable[..., object]) -> list[ColumnElement[Any]]:
    """Those of the table that a `row_type` takes."""
    return [table.c[name] for name in _arguments(row_type) if name in table.c]


@cache
def _arguments(row_type: Callable[..., object]) -> list[str]:
    return list(signature(row_type).parameters)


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


def add_rows(connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> list[int]:
    """`add_row` for many."""
    adding = insert(table).returning(table.c.id, sort_by_parameter_order=True)
    values = [{name: value for name, value in row.items() if name != "id"} for row in rows]
    return list(connection.scalars(adding, values)) if rows else []


def save_rows(connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
    """`save_row` for many."""
    if rows:
        adding = insert(table)
        changes = {name: adding.excluded[name] for name in rows[0]}
        connection.execute(adding.on_conflict_do_update(table.primary_key, set_=changes), rows)


def save_row(connection: Connection, table: Table, /, **values: Any) -> None:
    """Insert a row, or replace the one that has its key."""
    save_rows(connection, table, [values])


def driver(connection: Connection) -> psycopg.Connection[Any]:
    """The psycopg connection, inside the same transaction, for COPY."""
    return cast("psycopg.Connection[Any]", connection.connection.driver_connection)


def copy_in(connection: Connection, target: str, rows: Iterable[Sequence[Any]]) -> None:
    """Bulk-load rows into `target`, written as `table (column, ...)`."""
    with driver(connection).cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)


def copy_binary(
    connection: Connection, table: str, types: Mapping[str, str], rows: Iterable[Sequence[Any]]
) -> None:
    """`copy_in`, far faster for floats. `types` are by column; a packed array's is `bytea`."""
    remaining = iter(rows)
    if (first := next(remaining, None)) is None:
        return
    statement = f"COPY {table} ({', '.join(types)}) FROM STDIN (FORMAT binary)"
    with driver(connection).cursor() as cursor, cursor.copy(statement) as copy:
        copy.set_types(list(types.values()))
        for row in chain([first], remaining):
            copy.write_row(row)


def lock_until_commit(connection: Connection, name: str) -> None:
    execute(connection, "SELECT pg_advisory_xact_lock(hashtextextended(:name, 0))", name=name)


def fetch_binary(connection: Connection, statement: str, /, **values: Any) -> list[Any]:
    """Rows as plain tuples, sent in binary: for many rows, or a statement that is run often."""
    with driver(connection).cursor(binary=True) as cursor:
        return cursor.execute(_for_driver(statement), values).fetchall()


@lru_cache(maxsize=512)
def _for_driver(statement: str) -> str:
    return re.sub(r"(?<![:\w]):(\w+)", r"%(\1)s", statement)
