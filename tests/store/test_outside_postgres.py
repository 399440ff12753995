"""The operating system's own Postgres, over TCP, as an operator would set it up."""

import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from hydromon.operations.backup import back_up
from tests.support.fixtures import run_command
from tests.support.samples import deliver, river

PASSWORD = "p@ss:word"


@pytest.fixture
def outside_url():
    installed = sorted(Path("/usr/lib/postgresql").glob("*/bin"))
    if not installed:
        pytest.skip("needs the system's Postgres, which .ci/run installs")
    account = {"user": "nobody"} if os.geteuid() == 0 else {}
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]

    def run(program, *arguments):
        command = [installed[0] / program, *arguments]
        subprocess.run(command, check=True, cwd=folder, stdout=subprocess.DEVNULL, **account)

    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        if account:
            shutil.chown(folder, **account)
        run("initdb", "data", "-U", "boss", "--auth-host=scram-sha-256", "--no-sync", "--no-locale")
        options = f"-p {port} -k {folder} -h 127.0.0.1 -F"
        run("pg_ctl", "start", "-D", "data", "-o", options, "-l", "log")
        try:
            role = f"CREATE ROLE app LOGIN PASSWORD '{PASSWORD}'"
            database = "CREATE DATABASE rivers OWNER app ENCODING 'UTF8' TEMPLATE template0"
            where = ["-h", folder, "-p", str(port), "-U", "boss", "postgres"]
            run("psql", "-c", role, "-c", database, *where)
            yield f"postgresql://app:p%40ss%3Aword@127.0.0.1:{port}/rivers"
        finally:
            run("pg_ctl", "stop", "-D", "data", "-m", "immediate")


def test_a_role_with_no_privileges_restores_a_backup_and_runs_a_month(work, outside_url, tmp_path):
    def command(*arguments):
        result = run_command(tmp_path, *arguments, env={"HYDROMON_DATABASE_URL": outside_url})
        assert result.returncode == 0, result.stderr
        return result.stdout

    deliver(work, {"a": river(last="2012-02")})
    command("db", "restore", back_up(work.installation, work.now))
    assert ".pdf" in command("run", "--month", "2011-12")
    assert "a,flow,combined,2,rmse," in command("audit", "--format", "csv")
    assert "Iguaçu" not in command("station", "list")
    command("station", "edit", "a", "--river", "Iguaçu")
    assert "Iguaçu" in command("station", "list")
    assert not (tmp_path / "database").exists()
