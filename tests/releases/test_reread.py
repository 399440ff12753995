"""An installation mends what release 1.0 misread."""

from datetime import UTC, datetime

import pytest

from hydromon.errors import InputError, NotFoundError
from hydromon.pipeline.intake.reread import reread
from hydromon.pipeline.intake.retract import retract
from tests.support.samples import observations

NOW = datetime(2026, 12, 1, tzinfo=UTC)


@pytest.fixture
def work(upgraded_from, misread_1_0):
    return upgraded_from(misread_1_0, NOW)


def values(work, known_at=None):
    months = observations(work, known_at).reset_index()
    return {row.station: (round(row.value, 1), row.quality) for row in months.itertuples()}


def test_every_misreading_is_mended_as_one_revision(work):
    before = values(work)
    assert (before["ROLL"], before["CODE"]) == ((75, "good"), (15.9, "good"))
    assert reread(work, dry_run=True).revision is None
    assert values(work) == before

    report = reread(work)

    assert values(work) == {
        "ROLL": (360, "good"),
        "CODE": (2, "good"),
        "ALFA": (100, "good"),
        "BETA": (200, "good"),
        "99990000": (115, "suspect"),
        # A later correction still comes after the file that was read again.
        "NEG": (2.5, "good"),
    }
    assert "Values lost: 2 months" in str(report.message)
    assert "Delivery 2 now gives no values" in str(report.message)
    assert values(work, datetime(2026, 11, 1, tzinfo=UTC)) == before
    assert reread(work).revision is None


def test_one_delivery_can_be_read_again_and_then_retracted(work):
    assert [each.station for each in reread(work, [1]).series] == ["CODE"]
    assert values(work)["ROLL"] == (75, "good")
    retract(work, 1, "another river's")
    assert "CODE" not in values(work)
    with pytest.raises(InputError, match="already retracted"):
        reread(work, [1])
    with pytest.raises(NotFoundError):
        reread(work, [999])
