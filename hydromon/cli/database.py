"""`hydromon db`."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from hydromon.cli.session import now, opened

app = typer.Typer(name="db", help="Back up, restore or upgrade the database.")
log = logging.getLogger(__name__)


@app.command()
def backup(
    file: Annotated[
        Path | None, typer.Argument(help="By default, a new file under backups/ in the home.")
    ] = None,
) -> None:
    """Write everything to one file. Other commands may go on meanwhile."""
    from hydromon.operations.backup import back_up

    with opened(any_schema=True) as installation:
        print(back_up(installation, now(), file))


@app.command()
def restore(file: Annotated[Path, typer.Argument(readable=False)]) -> None:
    """Fill an empty database, embedded or outside, from a backup."""
    from hydromon.operations import backup as step

    with opened(any_schema=True) as installation:
        step.restore(installation, file)
    log.info("Restored %s.", file)


@app.command()
def upgrade() -> None:
    """Bring the database up to this release's schema."""
    from hydromon.operations import backup as step

    with opened(any_schema=True) as installation:
        before, after = step.upgrade(installation)
    log.info("The schema %s %s.", "is already" if before == after else "is now", after)
