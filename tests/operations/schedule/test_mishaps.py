"""Whatever befalls a pass, and wherever, later passes end where a clean one would have."""

import logging
import multiprocessing
import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import pytest

from hydromon.errors import HydromonError
from hydromon.operations.inbox import sweep
from hydromon.operations.mail.subscriptions import subscribe
from hydromon.operations.schedule.jobs import JOBS
from hydromon.operations.status import read_status
from hydromon.pipeline.installation import open_installation
from hydromon.pipeline.work import Work
from hydromon.store.changes import Author
from hydromon.store.database import Database
from hydromon.store.sql import scalar
from hydromon.workers.mapping import Workers
from tests.support.fixtures import NOW, ThreadPool
from tests.support.samples import deliver, forecasts, observations
from tests.support.unattended import drop, editions, files_in, flows, quick, run_pass, runs

# Forking spares each life the imports, and the mail server's thread is idle meanwhile.
pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")

READERS = ["ana@example.org", "bia@example.org"]
COUNTED = ("deliveries", "fits", "outlooks", "bulletin_files", "outbox WHERE state = 'sent'")


@pytest.fixture
def settings(smtp):
    return quick("attempts = 1000\nretry_minutes = 0") + smtp.settings()


@pytest.fixture
def clean(new_home, settings, smtp):
    home = stocked(new_home(settings))
    assert one_pass(home)
    state = end_state(home, smtp)
    assert (state["editions"], len(state["mail"])) == (["2024-05 r1"], 2)
    smtp.received.clear()
    return state


@contextmanager
def opened(home):
    pool = ThreadPool()
    try:
        with open_installation(home) as installation:
            yield Work(installation, Author("ana", NOW), Workers(pool, 600))
    finally:
        pool.stop()


def stocked(home):
    with opened(home) as work:
        for address in READERS:
            subscribe(work, address)
        deliver(work, {"b": flows("2024-05", 1)})
        os.utime(drop(work, "first.csv", {"a": flows("2024-04")}), (0, 0))
        drop(work, "second.csv", {"a": {"2024-04": 80.0, "2024-05": 60.0}})
        drop(work, "junk.csv", b"junk")
    return home


def one_pass(home):
    """Whether it went well."""
    with suppress(HydromonError, OSError), opened(home) as work:
        done = run_pass(work)
        return not (done.failed or done.yielded)
    return False


def end_state(home, smtp):
    with opened(home) as work, work.database.snapshot() as connection:
        return {
            "observations": observations(work).to_csv(),
            "forecasts": forecasts(work).to_csv(),
            "editions": editions(work),
            "rows": [scalar(connection, f"SELECT count(*) FROM {rows}") for rows in COUNTED],
            "unfinished": scalar(connection, "SELECT count(*) FROM tasks WHERE state <> 'done'"),
            "files": [files_in(home / folder) for folder in ("inbox", "bulletins", "backups")],
            "mail": sorted({(each["To"], each["Message-ID"]) for each in smtp.received}),
        }


class Tripwires:
    """Call `mishap` at each place where it has not yet happened.

    The places are just before and just after each commit that wrote something, and each rename.
    """

    def __init__(self, monkeypatch, folder, mishap):
        self._folder, self._mishap = folder / "tripped", mishap
        self._folder.mkdir()
        self.armed = False
        transaction = Database.transaction

        @contextmanager
        def watched_transaction(database, **options):
            with transaction(database, **options) as connection:
                yield connection
                wrote = scalar(connection, "SELECT pg_current_xact_id_if_assigned() IS NOT NULL")
                if wrote:
                    self._trip("before")
            if wrote:
                self._trip("after")

        monkeypatch.setattr(Database, "transaction", watched_transaction)
        for name in ("rename", "replace"):
            monkeypatch.setattr(Path, name, self._watched(getattr(Path, name)))

    def __len__(self):
        return len(list(self._folder.iterdir()))

    def _watched(self, move):
        def watched(path, target):
            self._trip("before")
            moved = move(path, target)
            self._trip("after")
            return moved

        return watched

    def _trip(self, when):
        frame, callers = sys._getframe(), []
        while frame := frame.f_back:
            if frame.f_globals["__name__"].startswith(("hydromon.pipeline", "hydromon.operations")):
                callers.append(f"{frame.f_code.co_name}-{frame.f_lineno}")
        mark = self._folder / " ".join([when, *callers[:3]])
        if self.armed and callers and not mark.exists():
            mark.touch()
            self._mishap()

    def passes(self, one_life):
        """Go on until a pass meets no mishap, and return what each came to."""
        results, before = [], None
        while before != len(self):
            before, self.armed = len(self), True
            results.append(one_life())
        self.armed = False
        return results


def start_pass(home, prepare=lambda: None):
    def live():
        prepare()
        os._exit(0 if one_pass(home) else 1)

    child = multiprocessing.get_context("fork").Process(target=live)
    child.start()
    return child


def exit_code(child):
    child.join()
    return child.exitcode


def embedded_home(folder, settings):
    (folder / "hydromon.toml").write_text(settings)
    return folder


def test_killing_the_process_at_every_step(clean, new_home, settings, smtp, monkeypatch, tmp_path):
    home = stocked(new_home(settings))
    wires = Tripwires(monkeypatch, tmp_path, lambda: os.kill(os.getpid(), signal.SIGKILL))
    *killed, last = wires.passes(lambda: exit_code(start_pass(home)))
    assert (set(killed), last) == ({-signal.SIGKILL}, 0)
    assert len(killed) >= 25
    assert end_state(home, smtp) == clean
    # Killed between the server's yes and the note of it, it sends that one message again.
    assert len(smtp.received) == len(READERS) + 1
    with opened(home) as work:
        assert {run.status for run in runs(work)} == {"done", "interrupted"}


def test_a_job_that_always_kills_its_process_is_given_up(new_home, monkeypatch):
    home = stocked(new_home(quick("attempts = 2")))
    monkeypatch.setattr(sweep, "ingest", lambda *_, **__: os.kill(os.getpid(), signal.SIGKILL))
    codes = [exit_code(start_pass(home)) for _ in range(4)]
    assert codes == [-signal.SIGKILL, -signal.SIGKILL, 1, 0]
    with opened(home) as work:
        problem, no_mail = map(str, read_status(work.installation, NOW).problems)
        assert no_mail.startswith("there is no mail server")
        assert problem.endswith("was given up: its process died at every attempt")
        assert editions(work) == ["2024-05 r1"]


def test_three_schedulers_at_once_do_each_job_once(clean, new_home, settings, smtp):
    home = stocked(new_home(settings))
    assert 0 in [exit_code(child) for child in [start_pass(home) for _ in range(3)]]
    assert end_state(home, smtp) == clean
    assert len(smtp.received) == len(READERS)
    with opened(home) as work:
        assert [run.job for run in runs(work)] == [j for j in JOBS if j not in ("fetch", "alerts")]


def test_restarting_postgres_at_every_step(clean, settings, smtp, monkeypatch, tmp_path):
    home = embedded_home(tmp_path, settings)

    def crash_postgres():
        postmaster = (home / "database/data/postmaster.pid").read_text().split()[0]
        os.kill(int(postmaster), signal.SIGQUIT)
        with suppress(ProcessLookupError):
            while True:
                os.kill(int(postmaster), 0)
                time.sleep(0.01)

    with opened(home):
        stocked(home)
        wires = Tripwires(monkeypatch, tmp_path, crash_postgres)
        results = wires.passes(lambda: one_pass(home))
        assert len(wires) >= 25
        assert False in results
        assert end_state(home, smtp) == clean
    assert len(smtp.received) == len(READERS)


@pytest.fixture
def small_disk(tmp_path):
    folder = tmp_path / "disk"
    folder.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=96m", "tmpfs", folder]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("needs the right to mount a small tmpfs, which is usually root's")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


def test_the_disk_filling_up_at_every_step(
    clean, settings, smtp, monkeypatch, tmp_path, small_disk, caplog
):
    """The home and its database share the disk."""
    home, ballast = embedded_home(small_disk, settings), small_disk / "ballast"

    def fill():
        wires.armed = False
        with ballast.open("wb") as file:
            os.posix_fallocate(file.fileno(), 0, shutil.disk_usage(small_disk).free)

    def pass_then_make_room():
        went_well = one_pass(home)
        ballast.unlink(missing_ok=True)
        return went_well

    with opened(home), caplog.at_level(logging.ERROR):
        stocked(home)
        wires = Tripwires(monkeypatch, tmp_path, fill)
        results = wires.passes(pass_then_make_room)
        assert results.count(False) >= 5
        assert "No space left on device" in caplog.text
        assert end_state(home, smtp) == clean
    assert len(smtp.received) == len(READERS)


def test_files_that_cannot_grow(clean, new_home, settings, smtp):
    """A full disk as any user can make one. Each limit lets a few more files through."""
    home = stocked(new_home(settings))
    for size in (0, 150, 20_000):
        limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (size, size))
        assert exit_code(start_pass(home, limit)) == 1
    assert one_pass(home)
    assert end_state(home, smtp) == clean
    assert len(smtp.received) == len(READERS)
    with opened(home) as work:
        failed = {run.job for run in runs(work) if "File too large" in str(run.error)}
    assert failed >= {"inbox", "bulletin", "backup"}
