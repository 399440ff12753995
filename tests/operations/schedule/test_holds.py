"""What the scheduler keeps back, and whom it tells."""

from datetime import date

import pytest

from hydromon.operations.mail.subscriptions import subscribe, unsubscribe
from hydromon.operations.status import read_status
from hydromon.pipeline.intake.retract import confirm, retract
from hydromon.pipeline.monthly_round import run_month
from hydromon.pipeline.publishing.editions import approve, comment, discard, withdraw
from hydromon.readers import ReadOptions
from tests.support.fixtures import at, with_settings
from tests.support.samples import deliver
from tests.support.unattended import editions, flows, quick, run_pass

READER, OTHER, DUTY = (f"{name}@example.org" for name in ("reader", "other", "duty"))
MAY, SUBJECT = date(2024, 5, 1), "Hydrological bulletin for May 2024"
JOBS = ["bulletin", "alerts", "mail"]
STATED = ReadOptions(variable="flow", unit="m3/s")


@pytest.fixture
def work(new_work, smtp):
    work = new_work(quick("late_share = 1") + smtp.settings(operators=[DUTY]))
    subscribe(work, READER)
    deliver(work, {code: flows("2024-04", seed) for seed, code in enumerate("abc")})
    return work


def report(work, codes="abc"):
    deliver(work, {code: flows("2024-05", "abc".index(code))[-1:] for code in codes})


def on(work, day):
    assert not run_pass(work, 2024, 6, day, 12, only=JOBS).failed


def alerts(smtp):
    return "".join(each.get_content() for each in smtp.to(DUTY))


def problems(work):
    return list(map(str, read_status(work.installation, work.now).problems))


def test_a_bulletin_waits_until_enough_stations_have_reported(work, smtp):
    on(work, 15)
    assert "no station of the bulletin has an observation for 2024-05" in alerts(smtp)
    report(work, "a")
    on(work, 16)
    held = "the bulletin of 2024-05 is held: only 1 of 3 series have a sound value for 2024-05"
    assert (held in alerts(smtp), problems(work), editions(work)) == (True, [held], [])
    report(work, "b")
    on(work, 17)
    assert (smtp.subjects(READER), problems(work)) == ([SUBJECT], [])


@pytest.mark.parametrize("mend", ["retract", "confirm", "deliver again", "approve"])
def test_a_rewritten_record_holds_it_until_someone_has_looked(work, smtp, mend):
    report(work)
    wrong = deliver(work, {"a": flows("2024-05") * 2}, options=STATED)
    said = f"delivery {wrong.delivery} rewrote 65 of the 65 months of a flow"
    on(work, 15)
    assert all(said in each for each in (str(wrong.message), alerts(smtp), problems(work)[0]))
    assert not editions(work)
    {
        "retract": lambda: retract(work, wrong.delivery, "wrong file"),
        "confirm": lambda: confirm(work, wrong.delivery),
        "deliver again": lambda: deliver(work, {"a": flows("2024-05")}, options=STATED),
        "approve": lambda: approve(work, MAY, None),
    }[mend]()
    on(work, 16)
    assert (smtp.subjects(READER), problems(work)) == ([SUBJECT], [])


def test_a_routine_revision_is_no_rewrite(work):
    deliver(work, {"a": flows("2024-04") * 1.05, "b": flows("2024-04", 1)[-6:] * 1.2})
    assert not problems(work)


def test_the_scheduler_can_be_made_to_wait_for_approval(work, smtp):
    work = with_settings(work, quick("wait_for_approval = true") + smtp.settings(operators=[DUTY]))
    report(work)
    on(work, 15)
    on(work, 16)
    assert alerts(smtp).count("the draft of 2024-05 awaits approval") == 1
    assert not smtp.to(READER)
    approve(work, MAY, None)
    on(work, 17)
    assert smtp.subjects(READER) == [SUBJECT]


def test_it_leaves_a_persons_draft_for_them_to_publish_or_discard(work, smtp):
    report(work)
    run_month(work, intent="draft")
    on(work, 15)
    assert not smtp.received
    on(work, 17)
    assert "awaits approval" in alerts(smtp)
    discard(work, MAY, None)
    on(work, 18)
    assert smtp.subjects(READER) == [SUBJECT]


def test_a_signature_goes_under_no_figures_that_its_owner_has_not_seen(work, smtp):
    report(work)
    comment(work, MAY, None, {}, "Ana Lima")
    approve(work, MAY, None)
    deliver(work, {"a": flows("2024-05")[-1:] * 1.3})
    on(work, 15)
    assert editions(work) == ["2024-05 r1"]
    assert "signature were given for other figures" in alerts(smtp)


def test_those_who_got_a_withdrawn_bulletin_are_told_and_nobody_else_gets_it(work, smtp):
    report(work)
    subscribe(work, OTHER)
    smtp.replies[OTHER] = "451 try later"
    run_pass(work, only=JOBS)
    smtp.replies.clear()
    unsubscribe(work, READER)
    withdraw(work, MAY, None, "the rating curve was wrong")
    on(work, 16)
    on(work, 17)
    assert smtp.subjects(READER) == [SUBJECT, f"Withdrawn: {SUBJECT}"]
    assert "the rating curve was wrong" in smtp.to(READER)[1].get_content()
    assert not smtp.to(OTHER)

    deliver(work, {"a": flows("2024-05")[-1:] * 1.01})
    on(work, 18)
    assert "its last edition was withdrawn" in alerts(smtp)
    approve(work, MAY, None)
    on(work, 19)
    assert smtp.subjects(OTHER) == [f"{SUBJECT} (revision 2)"]


def test_a_wrong_year_stops_no_mail_and_makes_none(work, smtp):
    later = at(work, 2025, 6, 15, 12)
    deliver(later, {"a": {"2025-05": 60.0}})
    run_pass(later, only=JOBS)
    assert "a has a lone value in 2025-05, the first since 2024-04" in alerts(smtp)
    assert not editions(work)
    run_month(later, date(2025, 5, 1))
    run_month(later)
    run_pass(later, 2025, 6, 15, 13, only=["mail"])
    assert "Hydrological bulletin for April 2024" in smtp.subjects(READER)
