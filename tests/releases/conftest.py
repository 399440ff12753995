import lzma
from contextlib import ExitStack

import pytest

from hydromon.operations.backup import upgrade
from hydromon.pipeline.installation import open_installation
from hydromon.pipeline.work import Work
from hydromon.store.changes import Author
from hydromon.workers.mapping import Workers
from tests.support.fixtures import ThreadPool


@pytest.fixture(scope="session")
def release_1_0(test_data):
    return test_data / "release_1.0"


@pytest.fixture(scope="session")
def database_1_0(postgres, release_1_0):
    return loaded(postgres, release_1_0 / "database.sql.xz")


@pytest.fixture(scope="session")
def misread_1_0(postgres, release_1_0):
    return loaded(postgres, release_1_0 / "misread.sql.xz")


def loaded(postgres, dump):
    """A template: the database as a release left it, loaded with none of today's code."""
    name = postgres.create()
    postgres.run(lzma.decompress(dump.read_bytes()), name)
    return name


@pytest.fixture
def upgraded_from(new_home):
    with ExitStack() as stack:
        pool = ThreadPool()
        stack.callback(pool.stop)

        def make(template, now):
            home = new_home('[bulletin]\nlanguages = ["pt-BR"]', template=template)
            installation = stack.enter_context(open_installation(home, any_schema=True))
            upgrade(installation)
            return Work(installation, Author("ana", now), Workers(pool, 600))

        yield make
