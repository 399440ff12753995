import os
import pwd
import signal
import stat
import subprocess
import sys
import time
from pathlib import Path

import pytest

from hydromon.errors import HydromonError
from hydromon.store.database import open_database
from hydromon.store.sql import execute, scalar

HOLD_OPEN = """
import sys
from pathlib import Path
from hydromon.store.database import open_database
from hydromon.store.sql import execute

with open_database(None, Path(sys.argv[1])) as database:
    with database.transaction() as connection:
        execute(connection, "SELECT pg_advisory_xact_lock(1)")
        execute(connection, "CREATE TABLE IF NOT EXISTS visits (n int)")
        execute(connection, "INSERT INTO visits VALUES (1)")
    print("ready", flush=True)
    sys.stdin.read()
"""

AS_ORDINARY_USER = """
import os, sys
from pathlib import Path
from hydromon.store import database, sql

with database.open_database(None, Path(sys.argv[1])) as opened, opened.transaction() as connection:
    print(os.geteuid(), sql.scalar(connection, "SELECT 6 * 7"))
"""


def command(folder):
    arguments = [sys.executable, "-c", HOLD_OPEN, folder]
    return subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def server_facts(folder):
    lines = (folder / "data" / "postmaster.pid").read_text().splitlines()
    return int(lines[0]), Path(lines[4])


def visits(database):
    with database.transaction() as connection:
        return scalar(connection, "SELECT count(*) FROM visits")


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Made by two commands at once, in an awkward place."""
    private = tmp_path_factory.mktemp("private")
    private.chmod(0o700)
    home = private / "Estação d'água, 100%" / ("long name " * 15)
    home.mkdir(parents=True, mode=0o700)
    with command(home / "database") as first, command(home / "database") as second:
        assert first.communicate()[0] == second.communicate()[0] == "ready\n"
    return home / "database"


def test_two_first_commands_share_one_database(folder):
    with open_database(None, folder) as database:
        assert visits(database) >= 2


def test_it_is_private_and_opens_no_folder(folder):
    with open_database(None, folder) as database, database.transaction() as connection:
        assert scalar(connection, "SHOW listen_addresses") == ""
        _, socket_folder = server_facts(folder)
        for each in (socket_folder, folder, folder.parent, folder.parents[2]):
            assert stat.S_IMODE(each.stat().st_mode) == 0o700
    assert eventually(lambda: not socket_folder.exists())


def test_it_runs_until_the_last_command_ends(folder):
    with command(folder) as other:
        other.stdout.readline()
        with open_database(None, folder) as database:
            visits(database)
        assert (folder / "data" / "postmaster.pid").exists()
        other.communicate()
    assert eventually(lambda: not (folder / "data" / "postmaster.pid").exists())


def test_it_stops_after_its_command_is_killed(folder):
    with command(folder) as killed:
        killed.stdout.readline()
        killed.kill()
    assert eventually(lambda: not (folder / "data" / "postmaster.pid").exists())


def test_a_killed_server_comes_back_with_what_was_committed(folder):
    with open_database(None, folder) as database:
        with database.transaction() as connection:
            execute(connection, "INSERT INTO visits VALUES (2)")
        before = visits(database)
        server, socket_folder = server_facts(folder)
        os.kill(server, signal.SIGKILL)
        assert eventually(lambda: not socket_folder.exists())
        assert visits(database) == before
        assert server_facts(folder)[0] != server


def test_a_pid_file_naming_some_other_process_is_ignored(folder):
    with open_database(None, folder) as database:
        visits(database)
        lines = (folder / "data" / "postmaster.pid").read_text().splitlines()
    (folder / "data" / "postmaster.pid").write_text("\n".join([str(os.getpid()), *lines[1:]]))
    with open_database(None, folder) as database:
        assert visits(database) >= 2


def test_data_of_another_major_version_are_refused(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "PG_VERSION").write_text("12\n")
    with open_database(None, tmp_path) as database, pytest.raises(HydromonError, match="res 12"):
        visits(database)


@pytest.mark.skipif(os.geteuid() != 0, reason="the other tests already run as an ordinary user")
def test_it_works_for_an_ordinary_user(tmp_path):
    nobody = pwd.getpwnam("nobody")
    as_nobody = ["unshare", f"--map-user={nobody.pw_uid}", f"--map-group={nobody.pw_gid}"]
    if subprocess.run([*as_nobody, "true"], check=False).returncode:
        pytest.skip("this machine allows no user namespaces")
    arguments = [*as_nobody, sys.executable, "-c", AS_ORDINARY_USER, tmp_path / "sua base"]
    assert subprocess.check_output(arguments, text=True) == f"{nobody.pw_uid} 42\n"
