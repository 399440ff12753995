"""The whole database as one zip file, which any Postgres that hydromon runs on can take back.

The zip holds `manifest.json` and, for each table, its rows in the text format of COPY. It does
not use pg_dump, whose output is tied to the version of the server.
"""

import json
import zipfile
import zlib
from graphlib import TopologicalSorter
from itertools import islice
from typing import BinaryIO, LiteralString

from psycopg import sql
from sqlalchemy import Connection

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.store import schema
from hydromon.store.sql import driver, execute, lock_until_commit

FORMAT = 1
_MANIFEST = "manifest.json"
_CHUNK_BYTES = 1 << 20
_DATES_SAMPLED = 1000
# What a scheduler or console leaves behind even in a database that nobody has used.
_BOOKKEEPING = {"jobs", "tasks", "runs", "run_results", "alerts", "outbox", "login_attempts"}


def write_archive(connection: Connection, file: BinaryIO, extras: dict[str, bytes]) -> None:
    """`connection` is a snapshot. `extras` are other files to keep in the zip."""
    version = schema.stored_version(connection)
    if version is None:
        raise InputError(Message("the database is empty: there is nothing to back up"))
    tables = {}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for table, columns in _tables(connection).items():
            with archive.open(f"tables/{table}.tsv", "w", force_zip64=True) as member:
                cursor = driver(connection).cursor()
                with cursor, cursor.copy(_copy(table, columns, "TO STDOUT")) as copy:
                    pending = bytearray()
                    for row in copy:
                        pending += row
                        if len(pending) > _CHUNK_BYTES:
                            member.write(pending)
                            pending.clear()
                    member.write(pending)
            tables[table] = columns
        for name, content in extras.items():
            archive.writestr(name, content)
        manifest = {"format": FORMAT, "schema": version, "tables": tables}
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=1))


def read_archive(connection: Connection, file: BinaryIO, name: str) -> None:
    """Fill an empty database from an archive, then bring it up to this release's schema."""
    try:
        with zipfile.ZipFile(file) as archive:
            manifest = json.loads(archive.read(_MANIFEST))
            if manifest["format"] != FORMAT or manifest["schema"] not in schema.known_versions():
                raise InputError(
                    Message("%(name)s was made by a newer hydromon: install that one", name=name)
                )
            _make_room(connection)
            schema.upgrade(connection, manifest["schema"])
            order = _date_order(archive, manifest["tables"]["observations"].index("month"))
            execute(connection, f"SET LOCAL datestyle = 'ISO, {order}'")
            for table in _tables(connection):
                _load(connection, archive, table, manifest["tables"][table])
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError) as error:
        raise InputError(
            Message(
                "%(name)s is damaged, or is no backup of hydromon (%(error)s)",
                name=name,
                error=error,
            )
        ) from None
    _resume_numbering(connection)
    schema.upgrade(connection)
    for table in _tables(connection):
        driver(connection).execute(sql.SQL("ANALYZE {}").format(sql.Identifier(table)))


def _tables(connection: Connection) -> dict[str, list[str]]:
    """hydromon's tables with their columns, each after those that it refers to."""
    rows = execute(
        connection,
        """SELECT relname,
                  ARRAY(SELECT CAST(attname AS text) FROM pg_attribute
                        WHERE attrelid = t.oid AND attnum > 0 AND NOT attisdropped
                          AND attgenerated = '' ORDER BY attnum) AS columns,
                  ARRAY(SELECT CAST(relname AS text)
                        FROM pg_constraint JOIN pg_class p ON p.oid = confrelid
                        WHERE conrelid = t.oid AND confrelid <> t.oid
                        UNION SELECT string_to_table(encode(tgargs, 'escape'), '\\000')
                        FROM pg_trigger WHERE tgrelid = t.oid AND tgname = 'parents') AS parents
           FROM pg_class t WHERE relkind = 'r' AND relname <> 'hydromon_version'
             AND relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
           ORDER BY relname""",
    ).all()
    columns = {row.relname: row.columns for row in rows}
    order = TopologicalSorter({row.relname: row.parents for row in rows}).static_order()
    return {table: columns[table] for table in order if table in columns}


def _make_room(connection: Connection) -> None:
    """Any earlier command will have set up the tables. They may go only if they hold nothing."""
    lock_until_commit(connection, "schema")
    ours = schema.stored_version(connection) is not None
    tables = {name: sql.Identifier(name) for name in _tables(connection)}
    raw = driver(connection)
    for name, table in tables.items():
        raw.execute(sql.SQL("LOCK TABLE {}").format(table))
        rows = raw.execute(sql.SQL("SELECT FROM {} LIMIT 1").format(table)).rowcount
        if not ours or (rows and name not in _BOOKKEEPING):
            raise InputError(
                Message(
                    "the database is not empty, and a restore never overwrites: restore into a new "
                    "home, or a new database"
                )
            )
    if ours:
        listed = sql.SQL(", ").join(tables.values())
        raw.execute(sql.SQL("DROP TABLE hydromon_version, {}").format(listed))
        raw.execute("DROP FUNCTION IF EXISTS refuse_change, require_parents")


def _date_order(archive: zipfile.ZipFile, column: int) -> str:
    """Release 1.0 wrote dates as its server would. A month is dated by its first day."""
    with archive.open("tables/observations.tsv") as member:
        dates = [line.split(b"\t")[column] for line in islice(member, _DATES_SAMPLED)]
    return "DMY" if all(each.startswith(b"01") for each in dates) else "MDY"


def _load(connection: Connection, archive: zipfile.ZipFile, table: str, columns: list[str]) -> None:
    with (
        archive.open(f"tables/{table}.tsv") as member,
        driver(connection).cursor() as cursor,
        cursor.copy(_copy(table, columns, "FROM STDIN")) as copy,
    ):
        while chunk := member.read(_CHUNK_BYTES):
            copy.write(chunk)


def _resume_numbering(connection: Connection) -> None:
    identities = execute(
        connection,
        """SELECT table_name, column_name FROM information_schema.columns
           WHERE table_schema = current_schema() AND is_identity = 'YES'""",
    )
    for table, column in identities.all():
        statement = sql.SQL("SELECT setval(pg_get_serial_sequence(%s, %s), max({})) FROM {}")
        named = statement.format(sql.Identifier(column), sql.Identifier(table))
        driver(connection).execute(named, (table, column))


def _copy(table: str, columns: list[str], direction: LiteralString) -> sql.Composed:
    names = sql.SQL(", ").join(map(sql.Identifier, columns))
    return sql.SQL("COPY {} ({}) {}").format(sql.Identifier(table), names, sql.SQL(direction))
