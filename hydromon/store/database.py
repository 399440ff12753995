"""Connections to Postgres, embedded or outside, with failures put in the user's words."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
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
# Without keepalives, neither end of a dropped link learns of it for hours.
_DEFAULTS = {
    "connect_timeout": "15",
    "application_name": "hydromon",
    "keepalives_idle": "30",
    "keepalives_interval": "10",
    "keepalives_count": "3",
}
# A server, database or role may have other defaults.
_SESSION = {
    "datestyle": "ISO, YMD",
    "intervalstyle": "postgres",
    "timezone": "UTC",
    "extra_float_digits": "1",
    "bytea_output": "hex",
    "standard_conforming_strings": "on",
    "array_nulls": "on",
    "default_transaction_isolation": "read committed",
    # A session that holds a lock is idle for as long as the work takes.
    "idle_session_timeout": "0",
    "tcp_keepalives_idle": "30",
    "tcp_keepalives_interval": "10",
    "tcp_keepalives_count": "3",
    # Compiling a query costs more than any of ours takes to run.
    "jit": "off",
    "work_mem": "32MB",
}
_fences: ContextVar[tuple[tuple[str, int], ...]] = ContextVar("fences", default=())
"""The locks that this thread must still hold to write, each with its session's process id."""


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
    def transaction(self, *, fenced: bool = True) -> Iterator[Connection]:
        """Commit if the block ends well, and roll back if it raises, or if a `fence` is lost.

        One that is not `fenced` records what has happened already, whoever now holds the lock.
        """
        with _explained(), self._engine.begin() as connection:
            yield connection
            if fenced and connection.in_transaction():
                _require_fences(connection)

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """A read-only transaction in which every query sees the same moment."""
        with self.transaction(fenced=False) as connection:
            execute(connection, "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield connection

    @contextmanager
    def exclusive(self, name: str, *, wait: bool = True, fence: bool = False) -> Iterator[bool]:
        """Hold a named lock against every other process; yield whether it was taken.

        Postgres frees it when the holder dies, when the link drops, and when it restarts. With a
        `fence`, the block can then write no more. Without, what it guards must be safe to repeat.
        """
        function = "pg_advisory_lock" if wait else "pg_try_advisory_lock"
        with _explained(), self._engine.connect() as connection:
            outer = _fences.get()
            try:
                statement = f"SELECT {function}(hashtextextended(:name, 0)), pg_backend_pid()"
                result, session = execute(connection, statement, name=name).one()
                connection.commit()
                taken = result is not False
                if taken and fence:
                    _fences.set((*outer, (name, session)))
                yield taken
            finally:
                _fences.set(outer)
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


def _require_fences(connection: Connection) -> None:
    for name, session in _fences.get():
        held = "SELECT FROM pg_locks WHERE pid = :session AND locktype = 'advisory' AND granted"
        if not scalar(connection, f"SELECT EXISTS ({held})", session=session):
            raise DatabaseError(
                Message(
                    "database: the connection that held the lock %(name)s was dropped",
                    name=repr(name),
                )
            )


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
    connection.execute("; ".join(f"SET {name} = '{value}'" for name, value in _SESSION.items()))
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
