import time
from types import SimpleNamespace

import pytest

from hydromon.sources import client
from tests.support.ana_server import AnaServer


@pytest.fixture
def ana():
    with AnaServer() as server:
        server.add_station("15400000")
        yield server


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    """The client's waits are listed in place of being kept."""
    waited = []
    monkeypatch.setattr(
        client, "time", SimpleNamespace(sleep=waited.append, monotonic=time.monotonic)
    )
    return waited
