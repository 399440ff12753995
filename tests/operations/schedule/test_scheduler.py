"""`hydromon schedule run`, as a process of its own with its own embedded Postgres."""

import json
import os
import signal
import subprocess
import sys
import time

from hydromon.operations.schedule import heartbeat
from tests.support.fixtures import run_command
from tests.support.samples import table
from tests.support.unattended import write_job


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_the_service_outlives_postgres_and_a_bad_job_file_and_stops_cleanly(tmp_path):
    home, log = tmp_path, tmp_path / "log"
    settings = "[schedule]\ntick_seconds = 0.3\nsettle_seconds = 0\nretry_minutes = 0"
    (home / "hydromon.toml").write_text(f'{settings}\n[log]\nformat = "json"')
    (home / "inbox").mkdir()

    def deliver(name, value):
        (home / name).write_bytes(table({"a": {"2000-01": value}}))
        (home / name).rename(home / "inbox" / name)
        wait_for((home / "inbox/accepted" / name).exists)

    command = [sys.executable, "-m", "hydromon", "schedule", "run"]
    environment = os.environ | {"HYDROMON_HOME": str(home)}
    with (
        log.open("w") as stderr,
        subprocess.Popen(command, env=environment, stderr=stderr) as service,
    ):
        try:
            deliver("first.csv", 1.0)
            wait_for(lambda: heartbeat.is_beating(home, 0.3))
            assert run_command(home, "schedule", "health").returncode == 0
            write_job(home, "backup", "at = 7")
            postmaster = (home / "database/data/postmaster.pid").read_text().split()[0]
            os.kill(int(postmaster), signal.SIGQUIT)
            deliver("second.csv", 2.0)
            wait_for(lambda: "backup.toml" in log.read_text())
            (home / "hydromon.toml").write_text(f"{settings}\nattempts = 0")
            wait_for(lambda: "The earlier settings stay in force" in log.read_text())
            deliver("third.csv", 3.0)
        finally:
            service.terminate()
    assert service.returncode == 0
    assert not heartbeat.is_beating(home, 0.3)
    assert not (home / "database/data/postmaster.pid").exists()
    lines = [json.loads(line) for line in log.read_text().splitlines()]
    assert sum("backup.toml" in line["message"] for line in lines) == 1
    assert any(line.get("job") == "inbox" and line["run"] == 1 for line in lines)
    assert lines[-1]["message"] == "The scheduler has stopped."


def test_a_heartbeat_that_has_stopped_goes_stale(tmp_path, monkeypatch):
    heartbeat.beat(tmp_path)
    assert heartbeat.is_beating(tmp_path, 30)
    later = time.time() + 101
    monkeypatch.setattr(time, "time", lambda: later)
    assert not heartbeat.is_beating(tmp_path, 30)
