"""Opening the installation for one command."""

import getpass
import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from hydromon.cli.progress import showing_progress
from hydromon.logs import configure_logging

if TYPE_CHECKING:
    from hydromon.pipeline.installation import Installation
    from hydromon.pipeline.work import Work


@contextmanager
def opened(
    home: Path | None = None, *, any_schema: bool = False, create: bool = True
) -> Iterator["Installation"]:
    from hydromon.pipeline.installation import open_installation
    from hydromon.settings import home_folder, load_settings
    from hydromon.workers.process_pool import use_one_thread

    use_one_thread()
    home = home or home_folder()
    # Before the database opens, so that a failure there is logged in the format asked for.
    configure_logging(load_settings(home).log.format)
    with open_installation(home, any_schema=any_schema, create=create) as installation:
        yield installation


@contextmanager
def working(who: str | None = None, home: Path | None = None) -> Iterator["Work"]:
    from hydromon.pipeline.work import start_work

    with (
        opened(home) as installation,
        showing_progress() as progress,
        start_work(installation, who or login_name(), now(), progress) as work,
    ):
        yield work


def now() -> datetime:
    return datetime.now(UTC)


def login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return f"uid {os.getuid()}"
