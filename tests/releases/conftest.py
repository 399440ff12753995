import lzma

import pytest


@pytest.fixture(scope="session")
def release_1_0(test_data):
    return test_data / "release_1.0"


@pytest.fixture(scope="session")
def database_1_0(postgres, release_1_0):
    """A template: the database as release 1.0 left it, loaded with none of today's code."""
    name = postgres.create()
    postgres.run(lzma.decompress((release_1_0 / "database.sql.xz").read_bytes()), name)
    return name
