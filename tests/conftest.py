import os
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import settings

from hydromon.resources import shipped

pytest_plugins = ["tests.support.fixtures"]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("HYDROMON_REFERENCE_DATA")
    if not folder:
        pytest.skip("needs operators' real files: set HYDROMON_REFERENCE_DATA to their folder")
    return Path(folder)


@pytest.fixture(scope="session")
def test_data():
    return Path(__file__).parent / "data"


@pytest.fixture(scope="session")
def rivers():
    """The ten demo rivers, a column each, on one monthly grid. Copy before changing."""
    rows = pd.read_csv(shipped("data") / "ana.csv", dtype={"station": str})
    table = rows.pivot(index="month", columns="station", values="value")
    table.index = pd.PeriodIndex(table.index, freq="M")
    return table.reindex(pd.period_range(table.index[0], table.index[-1]))


@pytest.fixture(scope="session")
def as_published(test_data):
    """The same rivers with the printed table's faults. Copy before changing."""
    table = pd.read_csv(test_data / "ana_as_published.tsv", sep="\t", decimal=",", index_col=0)
    table.index = pd.to_datetime(table.index, format="%d/%m/%Y").to_period("M")
    return table
