"""Backing up, restoring and upgrading the database."""

import re
import zipfile
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from hydromon.files import replacing
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.publishing.folder import write_drafts, write_out
from hydromon.settings import SETTINGS_FILE
from hydromon.store import schema
from hydromon.store.archive import read_archive, write_archive
from hydromon.store.database import Connection
from hydromon.text import decode

_KEPT_FOLDERS = ("templates", "jobs")
_SECRET = re.compile(r"""(password|api_key|identifier)["']?\s*=|://[^/\s]*:[^/\s]*@""")


def back_up(
    installation: Installation, now: datetime, path: Path | None = None, keep: int | None = None
) -> Path:
    """Write one consistent backup, by default in `backups/`, where `keep` limits how many stay."""
    path = path or installation.backups / f"hydromon-{now.astimezone(UTC):%Y%m%dT%H%M%SZ}.zip"
    # Private: it holds password hashes, and the settings may hold passwords.
    with installation.database.snapshot() as connection, replacing(path, 0o600) as file:
        write_archive(connection, file, _operators_files(installation))
    if keep:
        for old in list_backups(installation)[keep:]:
            old.unlink()
    return path


def list_backups(installation: Installation) -> list[Path]:
    """The latest first."""
    return sorted(installation.backups.glob("hydromon-????????T??????Z.zip"), reverse=True)


def holds_secrets(backup: Path) -> bool:
    """Whether its copy of the settings has a password or a key, as the environment should."""
    with suppress(KeyError, zipfile.BadZipFile), zipfile.ZipFile(backup) as archive:
        return bool(_SECRET.search(decode(archive.read(f"home/{SETTINGS_FILE}"))))
    return False


def restore(installation: Installation, path: Path) -> None:
    """All or nothing, into an empty database. The folder of bulletins is then written again."""
    with path.open("rb") as file, installation.database.transaction() as connection:
        read_archive(connection, file, str(path))
        _complete(installation, connection)
    write_out(installation)
    write_drafts(installation)


def upgrade(installation: Installation) -> tuple[str | None, str | None]:
    """Returns the schema's version before and after."""
    with installation.database.transaction() as connection:
        before = schema.stored_version(connection)
        schema.upgrade(connection)
        _complete(installation, connection)
        after = schema.stored_version(connection)
    write_out(installation)
    return before, after


def _complete(installation: Installation, connection: Connection) -> None:
    """What a migration cannot work out. Imported here, so that a backup loads no numerics."""
    from hydromon.pipeline.intake.revise import record_missing_days

    record_missing_days(connection, installation.settings)


def _operators_files(installation: Installation) -> dict[str, bytes]:
    """Kept for the operator to take out by hand: they may not suit the machine restored to."""
    home = installation.home
    paths = [home / SETTINGS_FILE, *(p for name in _KEPT_FOLDERS for p in (home / name).rglob("*"))]
    logo = installation.settings.bulletin.logo
    if logo and not logo.is_absolute() and ".." not in logo.parts:
        paths.append(home / logo)
    return {f"home/{p.relative_to(home)}": p.read_bytes() for p in paths if p.is_file()}
