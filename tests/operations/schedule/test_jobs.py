from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydromon.errors import InputError
from hydromon.operations.schedule.jobs import JOBS, load_jobs
from hydromon.operations.schedule.plans import PLANS
from hydromon.operations.schedule.timetable import Timetable
from hydromon.resources import shipped
from tests.support.unattended import write_job

SAO_PAULO, LISBON = ZoneInfo("America/Sao_Paulo"), ZoneInfo("Europe/Lisbon")


def slots(timetable, zone, start, count):
    moment, found = datetime(*start, tzinfo=UTC), []
    for _ in range(count):
        moment = timetable.next_slot(moment, zone)
        found.append(f"{moment:%m-%d %H:%M}")
    return found


def test_each_job_has_a_file_and_a_plan():
    assert {path.stem for path in shipped("jobs").glob("*.toml")} == set(JOBS) == set(PLANS)


def test_the_operator_changes_only_what_the_file_names(tmp_path):
    write_job(tmp_path, "fetch", "every_minutes = 90")
    write_job(tmp_path, "backup", 'weekdays = ["sun"]')
    write_job(tmp_path, "bulletin", "at = 08:30:00")
    (tmp_path / "jobs" / "train.toml").write_text("enabled = false # não", encoding="utf-16")
    jobs = load_jobs(tmp_path)
    assert [jobs[job].text() for job in ("fetch", "backup", "bulletin", "inbox")] == [
        "every 90 min",
        "23:00 on sun",
        "08:30",
        "every pass",
    ]
    assert [job for job in jobs if not jobs[job].enabled] == ["train"]


@pytest.mark.parametrize(
    ("job", "text", "cause"),
    [
        ("bakup", "", "name the file after a job: inbox, "),
        ("backup", "at = [", "Invalid value"),
        ("backup", 'at = "25:00"', "write times of day"),
        ("backup", "at = 7", "write times of day"),
        ("backup", "at = []", "write times of day"),
        ("backup", 'at = "07:00"\nevery_minutes = 5', "not both"),
        ("backup", 'cron = "0 7 * * *"', "cron: no such setting"),
        ("backup", 'weekdays = ["0"]', "'mon'"),
        ("backup", "days = [31]", "less than or equal to 28"),
        ("inbox", "days = [1]", "need `at`"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, job, text, cause):
    write_job(tmp_path, job, text)
    with pytest.raises(InputError, match=rf"{job}\.toml: .*{cause}"):
        load_jobs(tmp_path)


def test_times_follow_the_wall_clock_through_daylight_saving():
    assert slots(Timetable(at="07:00"), LISBON, (2024, 3, 30), 2) == ["03-30 07:00", "03-31 06:00"]


def test_a_time_that_is_skipped_or_repeated_still_comes_once():
    night = Timetable(at="01:30")
    assert slots(night, LISBON, (2024, 3, 30, 12), 2) == ["03-31 01:30", "04-01 00:30"]
    assert slots(night, LISBON, (2024, 10, 26, 12), 2) == ["10-27 00:30", "10-28 01:30"]
    midnight = Timetable(at="00:00")
    assert slots(midnight, SAO_PAULO, (2018, 11, 3, 12), 2) == ["11-04 03:00", "11-05 02:00"]


def test_an_interval_goes_on_through_the_repeated_hour():
    hourly = Timetable(every_minutes=60)
    assert slots(hourly, LISBON, (2024, 10, 26, 23), 3) == [f"10-27 0{h}:00" for h in (0, 1, 2)]


def test_weekdays_and_days_are_those_of_the_time_zone():
    sunday = Timetable(at="23:00", weekdays=["sun"])
    assert slots(sunday, SAO_PAULO, (2024, 6, 12), 2) == ["06-17 02:00", "06-24 02:00"]
    assert slots(Timetable(at="23:00", days=[1]), SAO_PAULO, (2024, 6, 12), 1) == ["07-02 02:00"]


@given(
    st.integers(0, 400 * 24 * 60),
    st.sampled_from([SAO_PAULO, LISBON, ZoneInfo("Australia/Lord_Howe")]),
    st.sampled_from([Timetable(at=["00:00", "01:30", "23:30"]), Timetable(every_minutes=50)]),
)
def test_no_slot_lies_between_the_last_and_the_next(minutes, zone, timetable):
    now = datetime(2018, 1, 1, tzinfo=UTC) + timedelta(minutes=minutes)
    last, following = timetable.last_slot(now, zone), timetable.next_slot(now, zone)
    assert last <= now < following == timetable.next_slot(last, zone)
