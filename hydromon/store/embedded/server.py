"""The embedded Postgres: it runs for as long as some command is using it.

Three file locks, which the kernel frees when their holders die, keep commands in step:
`users` is shared by every command, `start` is held while one starts the server, and `server` is
inherited by the server's processes, so it is free exactly when none of them is alive.
"""

import fcntl
import json
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hydromon.errors import HydromonError
from hydromon.files import write_atomically
from hydromon.messages import Message, joined
from hydromon.store.embedded import keeper
from hydromon.store.embedded.programs import MAJOR_VERSION, Programs, prepare_programs

_USER = "hydromon"
_PORT = "5432"
_PATIENCE_SECONDS = 300  # Recovery after a crash can be slow.
_LOG_BYTES = 1_000_000
_SERVER_OPTIONS = ("listen_addresses=", f"port={_PORT}", "log_checkpoints=off")
_PID, _SOCKET, _STATUS = 0, 4, 7  # Lines of postmaster.pid.


class EmbeddedServer:
    def __init__(self, folder: Path) -> None:
        folder.mkdir(mode=0o700, exist_ok=True)
        self._folder = folder
        self._data = folder / "data"
        self._log = folder / "server.log"
        self._users = self._open_lock("users")
        fcntl.flock(self._users, fcntl.LOCK_SH)

    def address(self) -> dict[str, str]:
        """Return libpq's connection parameters, starting the server if it is not running."""
        with self._lock("start") as start:
            fcntl.flock(start, fcntl.LOCK_EX)
            if not self._data.exists():
                self._create(start)
            host = self._wait_until_ready()
        password = (self._folder / "password").read_text()
        return {
            "host": host,
            "port": _PORT,
            "dbname": "postgres",
            "user": _USER,
            "password": password,
        }

    def release(self) -> None:
        """Stop using the server, and stop the server if no other command uses it."""
        fcntl.flock(self._users, fcntl.LOCK_UN)
        with suppress(FileNotFoundError, ProcessLookupError):
            if _take(self._users) and self._is_running() and (state := self._state()):
                os.kill(int(state[_PID]), signal.SIGINT)
                with self._lock("server") as server:
                    fcntl.flock(server, fcntl.LOCK_EX)
        os.close(self._users)

    def _create(self, start_lock: int) -> None:
        draft = self._folder / "data.draft"
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(mode=0o700)
        password = secrets.token_hex(24).encode()
        write_atomically(self._folder / "password", password, 0o600)
        with self._programs() as programs, self._log.open("ab") as log:
            password_copy = programs.scratch / "password"
            password_copy.write_bytes(password)
            programs.hand_over(password_copy)
            programs.hand_over(draft)
            options = ["-U", _USER, "-A", "scram-sha-256", "-E", "UTF8", "--locale=C"]
            launch = programs.launch("initdb", draft, *options, f"--pwfile={password_copy}")
            # initdb holds the lock too, in case this command is killed and it goes on.
            failed = subprocess.call(**launch, stdout=log, stderr=log, pass_fds=[start_lock])
        if failed:
            raise self._failure(Message("the embedded database could not be created"))
        draft.rename(self._data)

    @contextmanager
    def _programs(self) -> Iterator[Programs]:
        programs = prepare_programs(self._data)
        try:
            yield programs
        finally:
            shutil.rmtree(programs.scratch, ignore_errors=True)

    def _wait_until_ready(self) -> str:
        started = False
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while time.monotonic() < deadline:
            with self._lock("server") as server:
                if _take(server):
                    if started:
                        raise self._failure(Message("the embedded database could not start"))
                    self._start(server)
                    started = True
            state = self._state()
            if state and state[_STATUS] == "ready" and _answers(state[_SOCKET]):
                return state[_SOCKET]
            time.sleep(0.01)
        raise self._failure(Message("the embedded database did not become ready"))

    def _start(self, server_lock: int) -> None:
        version = (self._data / "PG_VERSION").read_text().strip()
        if version != MAJOR_VERSION:
            raise HydromonError(
                Message(
                    "%(data)s belongs to Postgres %(version)s, and this hydromon carries "
                    "%(major_version)s: back it up with the hydromon that made it, then restore",
                    data=self._data,
                    version=version,
                    major_version=MAJOR_VERSION,
                )
            )
        self._clear_last_run()
        programs = prepare_programs(self._data)
        programs.hand_over(self._data)
        self._data.chmod(0o700)
        options = [f"--{option}" for option in _SERVER_OPTIONS]
        launch = programs.launch("postgres", self._data, "-k", str(programs.scratch), *options)
        orders = {
            "users_lock": str(self._folder / "users.lock"),
            "scratch": str(programs.scratch),
            "launch": launch | {"pass_fds": [server_lock]},
        }
        with self._log.open("ab") as log:
            subprocess.call(
                [sys.executable, "-I", "-S", keeper.__file__, json.dumps(orders)],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                cwd="/",
                pass_fds=[server_lock],
                start_new_session=True,
            )

    def _clear_last_run(self) -> None:
        # No server is alive, but Postgres would take a reused process id for one.
        (self._data / "postmaster.pid").unlink(missing_ok=True)
        if self._log.exists() and self._log.stat().st_size > _LOG_BYTES:
            self._log.replace(self._log.with_suffix(".log.old"))

    def _state(self) -> list[str] | None:
        try:
            lines = (self._data / "postmaster.pid").read_bytes().splitlines()
        except FileNotFoundError:
            return None
        return [os.fsdecode(line).strip() for line in lines] if len(lines) > _STATUS else None

    def _is_running(self) -> bool:
        with self._lock("server") as server:
            return not _take(server)

    def _open_lock(self, name: str) -> int:
        return os.open(self._folder / f"{name}.lock", os.O_RDONLY | os.O_CREAT, 0o600)

    @contextmanager
    def _lock(self, name: str) -> Iterator[int]:
        descriptor = self._open_lock(name)
        try:
            yield descriptor
        finally:
            os.close(descriptor)

    def _failure(self, what: Message) -> HydromonError:
        ending = self._log.read_text(errors="replace").strip().splitlines()[-4:]
        return HydromonError(joined("\n  ", [joined("; ", [what, f"{self._log}:"]), *ending]))


def has_data(folder: Path) -> bool:
    return (folder / "data").exists()


def _take(lock: int) -> bool:
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _answers(socket_folder: str) -> bool:
    """A server that was just killed still says "ready" in its file."""
    with socket.socket(socket.AF_UNIX) as probe:
        return probe.connect_ex(f"{socket_folder}/.s.PGSQL.{_PORT}") == 0
