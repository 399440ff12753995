import shutil
from datetime import date

import pytest

from hydromon.operations.status import read_status
from hydromon.pipeline.forecasting.forecast import train
from hydromon.pipeline.selection import select_series
from tests.support.fixtures import at, run_command, with_settings
from tests.support.samples import deliver
from tests.support.unattended import flows, quick, run_pass, write_job


def problems(work, *moment):
    return list(
        map(
            str,
            read_status(work.installation, (at(work, *moment) if moment else work).now).problems,
        )
    )


def test_data_are_late_only_from_the_bulletins_day(work):
    deliver(work, {"a": flows("2024-05"), "b": flows("2024-04", 1), "closed": flows("2022-01", 2)})
    assert not problems(work, 2024, 6, 9, 12)
    assert problems(work, 2024, 6, 10, 12) == ["1 of 2 series have no data for 2024-05"]
    assert not problems(with_settings(work, "[schedule]\nlate_share = 0.5"))
    assert problems(work, 2026, 1, 1) == ["every series is silent"]


def test_flags_and_stale_fits_are_shown_but_raise_no_alarm(new_work):
    work = new_work(quick())
    deliver(work, {"a": flows("2024-05")})
    train(work, date(2024, 5, 1), select_series(work.installation))
    deliver(work, {"a": {"2023-01": -5.0}})
    status = read_status(work.installation, work.now)
    assert [each.open_flags for each in status.series] == [1]
    assert status.stale_fits == status.series
    assert not status.problems


def test_a_scheduler_that_has_stopped_is_noticed(work):
    deliver(work, {"a": flows("2024-05")})
    run_pass(work, only=["check"])
    assert not problems(work, 2024, 6, 16, 13)
    assert problems(work, 2024, 6, 16, 15) == ["the scheduler has not run since 2024-06-15 09:00"]


def test_a_bad_job_file_is_a_problem(work):
    deliver(work, {"a": flows("2024-05")})
    write_job(work.installation.home, "backup", "at = 7")
    [problem] = problems(work)
    assert "backup.toml: at: " in problem


def test_an_installation_with_no_data_is_not_well(work):
    assert problems(work) == ["there are no data: add some with `hydromon ingest`"]


@pytest.mark.parametrize(
    ("settings", "problem"),
    [
        ('forecast.model = "sarmia"', "unknown model 'sarmia'"),
        ('forecast.stations.a.also = ["arima"]', "settings of a: unknown model 'arima'"),
        ('forecast.stations.z.model = "ssa"', "names 'z', which is no station"),
        ('forecast.indices = ["nino43"]', "names 'nino43', which is not stored"),
        ('bulletin.logo = "gone.png"', "gone.png, must be a PNG"),
        ('mail.operators = ["duty@example.org"]', "there is no mail server"),
    ],
)
def test_settings_that_name_what_there_is_not(work, settings, problem):
    deliver(work, {"a": flows("2024-05")})
    [found] = problems(with_settings(work, settings))
    assert problem in found


def test_a_home_that_has_lost_its_folders_though_its_database_is_elsewhere(work):
    deliver(work, {"a": flows("2024-05")})
    shutil.rmtree(work.installation.inbox)
    [problem] = problems(work)
    assert "inbox has vanished" in problem


@pytest.mark.parametrize(("folder", "said"), [("gone", "does not exist"), (".", "has no database")])
def test_status_creates_nothing(tmp_path, folder, said):
    result = run_command(tmp_path / folder, "status", "--format", "json")
    assert (result.returncode, said in result.stdout) == (1, True)
    assert not list(tmp_path.iterdir())


def test_status_sets_up_no_outside_database(new_home):
    home = new_home(template="template0")
    assert ["has no database" in run_command(home, "status").stderr for _ in "12"] == [True] * 2
