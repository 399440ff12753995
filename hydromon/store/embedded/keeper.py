"""Watch over an embedded Postgres, and stop it once no command is using it.

This runs as a process of its own, so that it outlives a command that is killed. It imports
nothing from the package, so that it starts at once.
"""

import fcntl
import json
import os
import shutil
import signal
import subprocess
import sys
from typing import Any

POLL_SECONDS = 0.5


def keep(users_lock: str, scratch: str, launch: dict[str, Any]) -> None:
    # A lock on a folder tells systemd's cleaner of /tmp to leave it alone.
    fcntl.flock(os.open(scratch, os.O_RDONLY), fcntl.LOCK_SH)
    users = os.open(users_lock, os.O_RDONLY)
    try:
        server = subprocess.Popen(**launch)
        signal.signal(signal.SIGTERM, lambda *_: server.send_signal(signal.SIGINT))
        while not _has_ended(server):
            if _is_unused(users):
                server.send_signal(signal.SIGINT)
                server.wait()
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _has_ended(server: subprocess.Popen[bytes]) -> bool:
    try:
        server.wait(POLL_SECONDS)
    except subprocess.TimeoutExpired:
        return False
    return True


def _is_unused(users: int) -> bool:
    """On success the lock stays taken, so a new command waits until the server has stopped."""
    try:
        fcntl.flock(users, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


if __name__ == "__main__":
    # The first process ends at once: the command that started it has no child left to reap.
    if os.fork() == 0:
        keep(**json.loads(sys.argv[1]))
