"""A backup that a release wrote restores, whole, in every later one."""

from datetime import date

import pytest

from hydromon.operations.backup import restore
from hydromon.pipeline.forecasting.provenance import trace
from hydromon.store.deliveries import list_deliveries
from tests.support.samples import forecasts, observations


def test_a_backup_of_release_1_0(work, release_1_0, rivers):
    restore(work.installation, release_1_0 / "backup.zip")

    record = observations(work).loc["26100000"]
    assert record.loc["2005-06", "origin"] == "filled"
    assert record.loc["2004-02", "test"] == "accepted by ana"
    published = rivers["26100000"]["2001":"2011-03"].rename(str).drop("2005-06")
    assert record["value"].drop("2005-06").to_dict() == published.to_dict()
    with work.database.snapshot() as connection:
        assert [each.retracted_why for each in list_deliveries(connection)] == ["typo", None]

    stored = forecasts(work).set_index(["model", "lead"])
    assert len(stored) == 48
    assert stored.loc[("combined", 1), "mean"] == pytest.approx(658.5442448526103)
    [traced] = trace(work.installation, "26100000", date(2010, 12, 1))
    assert [each.matches for each in traced.forecasts] == [True] * 4
