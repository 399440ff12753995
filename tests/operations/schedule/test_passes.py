import pytest

from hydromon.errors import HydromonError
from hydromon.messages import verbatim
from hydromon.operations.ledger import recorded
from hydromon.operations.schedule import monthly, passes, plans
from hydromon.operations.schedule.agenda import retry
from hydromon.operations.status import read_status
from hydromon.pipeline.forecasting import modelling
from hydromon.store.ledger import results_of
from tests.support.samples import deliver, forecasts
from tests.support.unattended import (
    drop,
    editions,
    files_in,
    flows,
    quick,
    run_pass,
    runs,
    titles,
    write_job,
)

BULLETIN, BACKUP = ["bulletin"], ["backup"]


@pytest.fixture
def work(new_work):
    return new_work(quick("attempts = 3\nkeep_backups = 2"))


@pytest.fixture
def blocked_backups(work):
    deliver(work, {"a": flows("2024-05")})
    work.installation.backups.write_text("a file in the folder's place")
    return work.installation.backups


def test_an_empty_installation_has_nothing_to_do(work):
    for day in (15, 16, 17):
        assert not run_pass(work, 2024, 6, day, 12).attempted
    assert not runs(work)


def test_a_new_installation_does_last_month_only_and_then_rests(work):
    drop(work, "history.csv", {"a": flows("2024-05")})
    assert titles(run_pass(work)) == [
        *("inbox", "check", "train 2024-05", "forecast 2024-05"),
        *("verify", "bulletin 2024-05", "backup"),
    ]
    assert not run_pass(work, 2024, 6, 15, 13).attempted
    for day in (16, 17, 18):
        assert titles(run_pass(work, 2024, 6, day, 12)) == BACKUP
    assert editions(work) == ["2024-05 r1"]
    assert len(files_in(work.installation.backups)) == 2
    assert {(run.status, run.scheduled) for run in runs(work)} == {("done", True)}


def test_months_spent_empty_are_not_replayed(work):
    run_pass(work, 2024, 1, 15, 12)
    run_pass(work, 2024, 6, 14, 12)
    deliver(work, {"a": flows("2024-05")})
    assert titles(run_pass(work, only=BULLETIN)) == ["bulletin 2024-05"]


def test_a_network_of_silent_stations_gets_no_bulletin(work):
    deliver(work, {"a": flows("2022-12")})
    assert not run_pass(work).failed
    assert not editions(work)


def test_the_bulletin_waits_for_late_stations_until_its_day_in_the_local_zone(work):
    deliver(work, {"a": flows("2024-05"), "tardy": flows("2024-04", 1)})
    write_job(work.installation.home, "bulletin", "every_minutes = 60")
    assert not run_pass(work, 2024, 6, 10, 2, 59, only=BULLETIN).attempted
    run_pass(work, 2024, 6, 10, 3, only=BULLETIN)
    [page] = work.installation.bulletins.rglob("*.html")
    assert "Data are late at tardy" in page.read_text()
    assert str(runs(work)[-1].summary) == "published revision 1, with 1 series late"


def test_the_bulletin_goes_early_once_all_but_silent_stations_are_in(work):
    deliver(work, {"a": flows("2024-05"), "closed": flows("2023-04", 1)})
    run_pass(work, 2024, 6, 2, 12, only=BULLETIN)
    assert editions(work) == ["2024-05 r1"]


def test_missed_months_are_caught_up_in_order_and_missed_backups_coalesce(work):
    deliver(work, {"a": flows("2024-02")})
    run_pass(work, 2024, 3, 5, 12)
    drop(work, "spring.csv", {"a": flows("2024-05")})
    done = titles(run_pass(work))
    assert editions(work) == ["2024-02 r1", "2024-03 r1", "2024-04 r1", "2024-05 r1"]
    assert done.count("backup") == 1
    kinds = forecasts(work).groupby("origin")["kind"].first()
    assert kinds.tolist() == ["issued", "hindcast", "hindcast", "issued"]


def test_a_failing_month_holds_later_ones_until_given_up_and_can_be_retried(work, monkeypatch):
    deliver(work, {"a": flows("2024-05")})
    run_month = monthly.run_to_date

    def failing_in_april(work, month, **options):
        if month.month == 4:
            raise HydromonError(verbatim("no April"))
        return run_month(work, month, **options)

    with monkeypatch.context() as patch:
        patch.setattr(monthly, "run_to_date", failing_in_april)
        assert run_pass(work, 2024, 5, 15, 12, only=BULLETIN).failed
        assert titles(run_pass(work, 2024, 6, 15, 12, only=BULLETIN)) == ["bulletin 2024-04"]
        run_pass(work, 2024, 6, 15, 13, only=BULLETIN)
    assert not run_pass(work, 2024, 6, 16, 12, only=BULLETIN).attempted
    assert editions(work) == ["2024-05 r1"]
    assert retry(work.installation) == ["bulletin 2024-04"]
    run_pass(work, 2024, 6, 16, 13, only=BULLETIN)
    assert editions(work) == ["2024-05 r1", "2024-04 r1"]


def test_a_failed_sweep_holds_the_bulletin_for_a_day_at_most(work):
    deliver(work, {"a": flows("2024-05")})
    drop(work, "options.toml", b"station = ")
    drop(work, "more.csv", {"b": flows("2024-05", 1)})
    jobs = ["inbox", "bulletin"]
    assert titles(run_pass(work, only=jobs)) == ["inbox"]
    assert titles(run_pass(work, 2024, 6, 16, 12, only=jobs)) == ["inbox", "bulletin 2024-05"]


def test_retries_back_off_up_to_a_limit_and_stop_no_other_job(work, blocked_backups):
    first = run_pass(work, only=["backup", "verify"])
    assert [bool(task.error) for task in first.attempted] == [True, False]
    tried = [m for m in range(1, 12) if run_pass(work, 2024, 6, 15, 12, m, only=BACKUP).attempted]
    assert tried == [1, 3]
    assert [(run.attempt, run.status) for run in runs(work, "backup")] == [
        (attempt, "failed") for attempt in (1, 2, 3)
    ]
    [problem] = list(map(str, read_status(work.installation, work.now).problems))
    assert "was given up" in problem
    assert "backups: File exists" in problem
    blocked_backups.unlink()
    assert retry(work.installation, "backup") == BACKUP
    assert titles(run_pass(work, 2024, 6, 15, 13, only=BACKUP)) == BACKUP
    assert not read_status(work.installation, work.now).problems


def test_a_job_that_was_given_up_starts_afresh_at_its_next_time(work, blocked_backups):
    for hour in (12, 13, 14):
        run_pass(work, 2024, 6, 15, hour, only=BACKUP)
    blocked_backups.unlink()
    [task] = run_pass(work, 2024, 6, 16, 12, only=BACKUP).attempted
    assert (task.state, task.attempts) == ("done", 1)


def test_a_disabled_job_neither_runs_nor_counts_as_failing(work, blocked_backups):
    run_pass(work, only=BACKUP)
    write_job(work.installation.home, "backup", "enabled = false")
    assert not run_pass(work, 2024, 6, 16, 12, only=BACKUP).attempted
    assert not read_status(work.installation, work.now).problems


def test_a_station_that_fails_is_in_the_ledger_and_is_retried_alone(work, monkeypatch):
    deliver(work, {"a": flows("2024-05"), "b": flows("2024-05", 1)})
    prepare = modelling.model_history

    def failing_at_b(around, *more):
        if around.series.station == "b":
            raise MemoryError("too large")
        return prepare(around, *more)

    with monkeypatch.context() as patch:
        patch.setattr(modelling, "model_history", failing_at_b)
        assert run_pass(work, only=["forecast"]).failed
    run_pass(work, 2024, 6, 15, 13, only=["forecast"])
    with work.database.snapshot() as connection:
        results = [[(r.station, r.status) for r in results_of(connection, run)] for run in (1, 2)]
    assert results == [[("b", "failed"), ("a", "done")], [("a", "unchanged"), ("b", "done")]]
    assert str(runs(work)[0].error) == "b flow: MemoryError: too large"


def test_a_fault_in_looking_for_work_is_a_failure_like_any_other(work, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(plans.PLANS, "inbox", lambda *_: 1 / 0)
        assert run_pass(work).failed
        assert not run_pass(work).attempted
    assert "ZeroDivisionError" in str(runs(work)[0].error)
    deliver(work, {"a": flows("2024-05")})
    run_pass(work)
    assert not read_status(work.installation, work.now).problems


def test_a_stop_costs_no_attempt(work, monkeypatch):
    deliver(work, {"a": flows("2024-05")})
    with monkeypatch.context() as patch:
        patch.setattr(plans, "back_up", lambda *_, keep: exit_now())
        for _ in range(4):
            with pytest.raises(SystemExit):
                run_pass(work, only=BACKUP)
    run_pass(work, only=BACKUP)
    assert [run.status for run in runs(work)] == [*["interrupted"] * 4, "done"]


def exit_now():
    raise SystemExit(143)


def test_runs_by_hand_change_nothing_that_is_due(work):
    deliver(work, {"a": flows("2024-05")})
    with recorded(work, "backup"):
        assert runs(work)[0].status == "running"
    assert titles(run_pass(work, only=BACKUP)) == BACKUP
    with pytest.raises(HydromonError), recorded(work, "backup"):
        raise HydromonError(verbatim("no\0 room"))
    assert not run_pass(work, only=BACKUP).attempted
    assert list(map(str, read_status(work.installation, work.now).problems)) == [
        "backup, started by ana, failed: no room"
    ]


def test_a_clock_that_is_set_back_does_not_stop_the_jobs(work):
    run_pass(work, 2034, 1, 1, only=BACKUP)
    deliver(work, {"a": flows("2024-05")})
    assert titles(run_pass(work, only=BACKUP)) == BACKUP


def test_a_scheduler_leaves_the_work_to_one_that_is_busy(work, monkeypatch):
    monkeypatch.setattr(passes, "_PATIENCE_SECONDS", 0.2)
    drop(work, "history.csv", {"a": flows("2024-05")})
    with work.database.exclusive("scheduler"):
        assert run_pass(work).yielded
    assert not runs(work)
