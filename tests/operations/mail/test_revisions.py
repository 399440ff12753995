"""Which revisions of a bulletin are worth a message."""

import pytest

from hydromon.operations.mail.subscriptions import subscribe
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.stations import edit_station
from hydromon.pipeline.monthly_round import run_month
from tests.support.fixtures import with_settings
from tests.support.samples import dated, deliver
from tests.support.unattended import editions, flows, quick, run_pass

READER, NEWCOMER = "reader@example.org", "new@example.org"
FLOWS = flows("2024-05")
MAY = FLOWS.iloc[-1]


@pytest.fixture
def work(new_work, smtp):
    work = new_work(quick() + smtp.settings())
    deliver(work, {"a": FLOWS})
    edit_station(work, "a", {"low_threshold": MAY * 0.995})
    subscribe(work, READER)
    publish(work)
    return work


def publish(work, **records):
    if records:
        deliver(work, records)
    run_month(work)
    run_pass(work, only=["mail"])


def test_slight_changes_are_published_but_mailed_only_once_they_add_up(work, smtp):
    publish(work, a={"2024-05": MAY * 1.01})
    edit_station(work, "a", {"name": "Ponte Nova"})
    subscribe(work, NEWCOMER)
    publish(work, a={"2024-03": FLOWS["2024-03"] * 1.1})
    assert editions(work)[-1] == "2024-05 r3"
    assert [each[-12:] for each in smtp.subjects(NEWCOMER)] == ["(revision 3)"]
    for percent in range(2, 8):
        publish(work, a={"2024-05": MAY * (1.001 + percent / 100)})
    assert (len(editions(work)), len(smtp.subjects(READER))) == (9, 2)


@pytest.mark.parametrize(
    "records",
    [
        {"a": {"2024-05": MAY * 0.99}},
        {"a": {"2024-01": FLOWS["2024-01"] * 1.3}},
        {"b": flows("2024-05", 1)},
    ],
    ids=["across a threshold", "an earlier month, by much", "another station"],
)
def test_a_change_that_matters_is_mailed(work, smtp, records):
    publish(work, **records)
    assert len(smtp.received) == 2


def test_a_setting_has_every_revision_mailed(work, smtp):
    settings = quick().replace("[bulletin]", "[bulletin]\nminor_change = 0") + smtp.settings()
    publish(with_settings(work, settings), a={"2024-05": MAY * 1.001})
    assert len(smtp.received) == 2


def test_days_after_the_month_revise_nothing(work):
    for station in ("a", "new"):
        ingest(work, dated(range(60, 74), "2024-06-01", station=station), "june.csv")
    publish(work)
    assert editions(work) == ["2024-05 r1"]
