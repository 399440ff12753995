"""Connections to Postgres, embedded or outside, with failures put in the user's words."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict
from psycopg.types.json import set_json_dumps
from sqlalchemy import Connection, create_engine
from sqlalchemy.exc import DBAPIError

from hydromon.errors import HydromonError, InputError
from hydromon.messages import Message
from hydromon.store.embedded.server import EmbeddedServer
from hydromon.store.sql import execute, scalar

__all__ = ["Connection", "Database", "DatabaseError", "open_database"]

_OLDEST_SERVER = 15
_DEFAULTS = {"connect_timeout": "15", "application_name": "hydromon"}
# Compiling a query costs more than any of ours takes to run.
_SESSION = "SET jit = off; SET timezone = 'UTC'; SET work_mem = '32MB'; SET extra_float_digits = 1"


class DatabaseError(HydromonError):
    """Postgres is out of reach, or refused a statement. The transaction was rolled back."""


class Database:
    def __init__(self, address: Callable[[], dict[str, Any]]) -> None:
        self._engine = create_engine(
            "postgresql+psycopg://",
            creator=partial(_connect, address),
            pool_pre_ping=True,
            max_overflow=40,
        )

    @contextmanager
    def transaction(self) -> Iterator[Connection]:
        """Commit if the block ends well, and roll back if it raises."""
        with _explained(), self._engine.begin() as connection:
            yield connection

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """A read-only transaction in which every query sees the same moment."""
        with self.transaction() as connection:
            execute(connection, "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield connection

    @contextmanager
    def exclusive(self, name: str, *, wait: bool = True) -> Iterator[bool]:
        """Hold a named lock against every other process; yield whether it was taken.

        Postgres frees it when the holder dies. It is also lost if Postgres restarts, so what it
        guards must still be safe to repeat.
        """
        function = "pg_advisory_lock" if wait else "pg_try_advisory_lock"
        with _explained(), self._engine.connect() as connection:
            try:
                statement = f"SELECT {function}(hashtextextended(:name, 0))"
                taken = scalar(connection, statement, name=name) is not False
                connection.commit()
                yield taken
            finally:
                with suppress(DBAPIError):
                    connection.rollback()
                    execute(connection, "SELECT pg_advisory_unlock_all()")
                # Should that have failed, ending the session frees the lock a moment later.
                connection.invalidate()

    def close(self) -> None:
        self._engine.dispose()


@contextmanager
def open_database(url: str | None, embedded_folder: Path) -> Iterator[Database]:
    with ExitStack() as stack:
        if url:
            database = Database(partial(dict, _parse(url)))
        else:
            server = EmbeddedServer(embedded_folder)
            stack.callback(server.release)
            database = Database(server.address)
        stack.callback(database.close)
        yield database


def _parse(url: str) -> dict[str, Any]:
    try:
        return conninfo_to_dict(re.sub(r"^postgres(ql)?\+\w+:", "postgresql:", url.strip()))
    except psycopg.Error:
        # libpq's own message repeats the URL, password and all.
        raise InputError(
            Message(
                "HYDROMON_DATABASE_URL must look like postgresql://user:password@host:5432/database"
            )
        ) from None


def _connect(address: Callable[[], dict[str, Any]]) -> psycopg.Connection[Any]:
    parameters: dict[str, Any] = _DEFAULTS | address() | {"client_encoding": "utf8"}
    # Statements are planned for their values: many have filters that a NULL switches off.
    connection = psycopg.connect(**parameters, prepare_threshold=None)
    version = connection.info.server_version // 10_000
    if version < _OLDEST_SERVER:
        connection.close()
        raise DatabaseError(
            Message(
                "hydromon needs Postgres %(oldest_server)s or later, not %(version)s",
                oldest_server=_OLDEST_SERVER,
                version=version,
            )
        )
    set_json_dumps(partial(json.dumps, allow_nan=False, sort_keys=True, default=str), connection)
    connection.execute(_SESSION)
    connection.commit()
    return connection


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (DBAPIError, psycopg.Error) as error:
        # A signal in mid-query can make the driver's own clean-up fail. It is still a stop.
        earlier = error.__context__
        while isinstance(earlier, Exception):
            earlier = earlier.__context__
        if isinstance(earlier, SystemExit | KeyboardInterrupt):
            raise earlier from None
        cause = error.orig if isinstance(error, DBAPIError) else error
        reason = str(cause).strip().partition("\n")[0]
        raise DatabaseError(Message("database: %(reason)s", reason=reason)) from error
