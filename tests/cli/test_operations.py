import json
import logging
from pathlib import Path

import pytest

from hydromon.logs import configure_logging
from hydromon.settings import home_folder
from tests.support.mail_server import MailServer
from tests.support.unattended import write_job


@pytest.fixture
def home(hydromon, monkeypatch):
    monkeypatch.setenv("HYDROMON_SCHEDULE__SETTLE_SECONDS", "0.1")
    (home_folder() / "inbox").mkdir()
    return home_folder()


def test_once_sweeps_a_fresh_homes_inbox_and_the_ledger_shows_it(hydromon, home):
    Path("flows.csv").rename(home / "inbox/flows.csv")
    assert "inbox: accepted flows.csv" in hydromon("schedule once").err
    assert "accepted flows.csv" in hydromon("schedule history --job inbox").out
    assert "144 new, 0 revised" in hydromon("schedule history 1").out
    assert "no run 99" in hydromon("schedule history 99", status=1).err
    assert "Silent                 1: a flow (to 2011-12)" in hydromon("status", status=1).out


def test_a_failed_job_shows_in_exit_statuses_until_it_is_retried(hydromon, home):
    hydromon("ingest flows.csv")
    (home / "backups").touch()
    assert "backup failed" in hydromon("schedule once", status=1).err
    report = json.loads(hydromon("status --format json", status=1).out)
    assert not report["ok"]
    assert report["problems"][0].startswith("backup has failed since")
    assert report["silent"] == [{"station": "a", "variable": "flow", "last_month": "2011-12"}]
    (home / "backups").unlink()
    assert "no job 'bakup'" in hydromon("schedule retry bakup", status=1).err
    hydromon("schedule retry")
    assert "backup: wrote" in hydromon("schedule once").err


def test_an_empty_installation_has_nothing_due_and_is_not_called_well(hydromon, home):
    assert hydromon("schedule once").err == "Nothing is due.\n"
    assert "no data" in hydromon("status", status=1).out
    assert not json.loads(hydromon("status --format json", status=1).out)["ok"]
    hydromon("status --format xml", status=2)
    assert "no scheduler is running" in hydromon("schedule health", status=1).err


def test_status_answers_in_json_when_the_database_is_out_of_reach(hydromon, monkeypatch, tmp_path):
    monkeypatch.setenv("HYDROMON_DATABASE_URL", f"postgresql://?host={tmp_path}")
    monkeypatch.setenv("HYDROMON_LOG__FORMAT", "json")
    printed = hydromon("status --format json", status=1)
    assert json.loads(printed.out)["problems"][0].startswith("database: ")
    assert json.loads(printed.err)["level"] == "error"


def test_the_list_shows_next_runs_in_the_time_zone(hydromon, home, monkeypatch):
    monkeypatch.setenv("HYDROMON_TIME_ZONE", "America/Manaus")
    write_job(home, "fetch", "enabled = false")
    hydromon("schedule once")
    lines = {line.split()[0]: line for line in hydromon("schedule list").out.splitlines()}
    assert "07:00:00-04:00" in lines["bulletin"]
    assert "disabled" in lines["fetch"]
    write_job(home, "fetch", "enabled = maybe")
    for command in ("list", "once", "run"):
        assert "fetch.toml" in hydromon(f"schedule {command}", status=1).err


def test_subscribers_are_added_listed_tried_and_removed(hydromon, home, tmp_path):
    assert "Nothing is sent until" in hydromon("subscriber add ana@example.org").err
    assert "not an e-mail address" in hydromon("subscriber add ana", status=1).err
    assert "ana@example.org the whole network en" in " ".join(
        hydromon("subscriber list").out.split()
    )
    assert "no mail server" in hydromon("subscriber test ana@example.org", status=1).err
    with MailServer(tmp_path, "none") as server, (home / "hydromon.toml").open("a") as settings:
        print(f"\n{server.settings(username=None)}", file=settings, flush=True)
        hydromon("subscriber test ana@example.org")
    assert server.recipients == [["ana@example.org"]]
    hydromon("subscriber remove ANA@example.org")
    assert "ana@" not in hydromon("subscriber list").out


def test_a_json_log_line_holds_a_whole_record(capsys):
    configure_logging("json")
    try:
        raise ValueError("why")
    except ValueError:
        logging.getLogger("hydromon.x").exception("two\nlines", extra={"job": "inbox"})
    [line] = map(json.loads, capsys.readouterr().err.splitlines())
    configure_logging("text")
    assert (line["message"], line["level"], line["job"]) == ("two\nlines", "error", "inbox")
    assert line["traceback"].endswith("ValueError: why")
