from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date

import pytest
from argon2 import PasswordHasher

from hydromon.accounts import users
from hydromon.operations.ledger import recorded
from hydromon.pipeline.forecasting.hindcast import hindcast
from hydromon.pipeline.installation import open_installation
from hydromon.pipeline.intake.stations import edit_station
from hydromon.pipeline.monthly_round import run_month
from hydromon.pipeline.selection import select_series
from hydromon.pipeline.work import Work
from hydromon.store.changes import Author
from hydromon.web.server import server_for
from hydromon.workers.mapping import Workers
from tests.support.fixtures import NOW, ThreadPool
from tests.support.samples import deliver, river
from tests.web.serving import PASSWORD, SETTINGS, USERS, Visitor, running


@dataclass
class Console:
    work: Work
    address: str
    app: object
    stack: ExitStack

    def stranger(self, **options):
        return self.stack.enter_context(Visitor(self.address, **options))

    def as_(self, role):
        visitor = self.stranger()
        assert visitor.log_in(USERS[role]).status_code == 303
        return visitor

    def with_token(self, role):
        _, token = users.add_token(self.work, USERS[role], "test")
        return self.stranger(headers={"Authorization": f"Bearer {token}"})


@pytest.fixture(autouse=True)
def _cheap_hashes_and_workers(monkeypatch):
    """The tests that run the real command use the real ones."""
    monkeypatch.setattr("hydromon.accounts.credentials._hasher", PasswordHasher(1, 8, 1))
    monkeypatch.setattr("hydromon.pipeline.work.ProcessPool", lambda count: ThreadPool())


@pytest.fixture(scope="session")
def stocked(postgres, migrated_template, tmp_path_factory):
    """A database with a track record and a bulletin. A has a slip and a gap; B is late."""
    name, home, pool = (
        postgres.create(migrated_template),
        tmp_path_factory.mktemp("h"),
        ThreadPool(),
    )
    (home / "hydromon.toml").write_text(f'database_url = "{postgres.url(name)}"\n{SETTINGS}')
    flows = river()
    flows["2009-03"] = round(flows["2009-03"] * 10, 3)
    with open_installation(home) as installation:
        work = Work(installation, Author("ana", NOW), Workers(pool, 600))
        deliver(work, {"A": flows.drop("2008-05"), "B": river(last="2011-09", seed=1)})
        edit_station(work, "A", {"name": "São João", "basin": "Doce", "low_threshold": 40})
        hindcast(work, date(2011, 9, 1), date(2011, 11, 1), select_series(installation, ["A"]))
        with recorded(work, "run", "2011-12") as run:
            report = run_month(work)
            run.add_outcomes(report.month, report.outcomes)
    pool.stop()
    return name


@pytest.fixture
def new_console(new_work):
    """Serve an installation that has a user of each role."""
    with ExitStack() as stack:

        def make(settings="", **options):
            work = new_work(SETTINGS + settings, **options)
            for role, name in USERS.items():
                users.add_user(work, name, role, PASSWORD)
            server = server_for(work.installation)
            return Console(work, stack.enter_context(running(server)), server.config.app, stack)

        yield make


@pytest.fixture
def empty(new_console):
    return new_console()


@pytest.fixture
def console(new_console, stocked):
    return new_console(template=stocked)
