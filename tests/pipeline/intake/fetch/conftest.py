import pytest

from tests.support.ana_server import AnaServer


@pytest.fixture
def ana():
    with AnaServer() as server:
        yield server
