"""A real Postgres for the whole session, and an empty installation on it for each test."""

import os
import secrets
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from datetime import UTC, datetime
from urllib.parse import urlencode

import psycopg
import pytest

from hydromon.pipeline.installation import open_installation
from hydromon.pipeline.work import Work
from hydromon.settings import load_settings
from hydromon.store import schema
from hydromon.store.changes import Author
from hydromon.store.database import open_database
from hydromon.store.embedded.server import EmbeddedServer
from hydromon.workers.mapping import Workers

NOW = datetime(2024, 6, 15, 12, tzinfo=UTC)


class ThreadPool:
    """Runs tasks in this process, which spares a test the start-up of workers."""

    size = 1

    def __init__(self):
        self._executor = None

    def executor(self):
        self._executor = self._executor or ThreadPoolExecutor(self.size)
        return self._executor

    def stop(self):
        if self._executor:
            self._executor.shutdown()
            self._executor = None


class Postgres:
    def __init__(self, address):
        self._address = address

    def url(self, database):
        return "postgresql://?" + urlencode(self._address | {"dbname": database})

    def run(self, statement, database="postgres"):
        with psycopg.connect(self.url(database), autocommit=True) as connection:
            connection.execute(statement)

    def create(self, template="template0"):
        name = f"test_{secrets.token_hex(6)}"
        self.run(f"CREATE DATABASE {name} TEMPLATE {template}")
        return name


@pytest.fixture(autouse=True)
def _no_settings_from_outside(monkeypatch, tmp_path_factory):
    for name in os.environ.keys() - {"HYDROMON_REFERENCE_DATA"}:
        if name.startswith("HYDROMON_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("HYDROMON_HOME", str(tmp_path_factory.getbasetemp() / "stray-home"))


@pytest.fixture(scope="session")
def postgres(tmp_path_factory):
    server = EmbeddedServer(tmp_path_factory.mktemp("postgres") / "database")
    try:
        postgres = Postgres(server.address())
        postgres.run("ALTER SYSTEM SET fsync = off")
        postgres.run("SELECT pg_reload_conf()")
        yield postgres
    finally:
        server.release()


@pytest.fixture(scope="session")
def migrated_template(postgres):
    name = postgres.create()
    with open_database(postgres.url(name), None) as database, database.transaction() as connection:
        schema.upgrade(connection)
    return name


@pytest.fixture
def new_home(postgres, migrated_template, tmp_path_factory):
    """Make a home whose settings name a database of its own. `settings` is more TOML."""
    databases = []

    def make(settings="", template=migrated_template):
        home = tmp_path_factory.mktemp("home")
        databases.append(postgres.create(template))
        url = postgres.url(databases[-1])
        (home / "hydromon.toml").write_text(f'database_url = "{url}"\n{settings}')
        return home

    yield make
    for name in databases:
        postgres.run(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def new_work(new_home):
    """Open a new installation, ready for steps, at NOW."""
    with ExitStack() as stack:
        pool = ThreadPool()
        stack.callback(pool.stop)

        def make(settings="", **options):
            installation = stack.enter_context(open_installation(new_home(settings, **options)))
            return Work(installation, Author("ana", NOW), Workers(pool, 600))

        yield make


@pytest.fixture
def work(new_work):
    return new_work()


def at(work, *moment, who="ana"):
    """The same installation at another time, given as year, month, day and so on, in UTC."""
    return replace(work, author=Author(who, datetime(*moment, tzinfo=UTC)))


def with_settings(work, settings):
    """The same installation after the operator has rewritten its settings."""
    path = work.installation.home / "hydromon.toml"
    path.write_text(f"{path.read_text().splitlines()[0]}\n{settings}")
    return replace(
        work, installation=replace(work.installation, settings=load_settings(path.parent))
    )


def run_command(home, *arguments, env=None, **options):
    """Run the real command in a process of its own."""
    return subprocess.run(
        [sys.executable, "-m", "hydromon", *map(str, arguments)],
        env=os.environ | {"HYDROMON_HOME": str(home)} | (env or {}),
        capture_output=True,
        text=True,
        timeout=300,
        check=False,
        **options,
    )
