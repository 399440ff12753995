"""One installation: a home folder, its settings and its database."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path

from hydromon.errors import InputError, NotFoundError
from hydromon.files import write_atomically
from hydromon.messages import Message
from hydromon.months import month_of
from hydromon.settings import Settings, load_settings
from hydromon.store import schema
from hydromon.store.database import Database, open_database
from hydromon.store.embedded.server import has_data


@dataclass(frozen=True)
class Installation:
    home: Path
    settings: Settings
    database: Database

    @property
    def inbox(self) -> Path:
        return self.home / "inbox"

    @property
    def bulletins(self) -> Path:
        return self.home / "bulletins"

    @property
    def drafts(self) -> Path:
        """Apart from the bulletins, whose folder may be open to the public."""
        return self.home / "drafts"

    @property
    def backups(self) -> Path:
        return self.home / "backups"

    @property
    def reports(self) -> Path:
        """Audits and station studies. Unlike bulletins, they can be made again at will."""
        return self.home / "reports"

    @property
    def service_tokens(self) -> Path:
        """No backup holds them."""
        return self.home / ".tokens"

    @property
    def overrides(self) -> Path | None:
        """The operator's own templates and translations."""
        folder = self.home / "templates"
        return folder if folder.is_dir() else None

    def write_reports(self, stem: str, documents: dict[str, bytes]) -> list[Path]:
        """`documents` are by their suffix."""
        paths = {self.reports / f"{stem}.{suffix}": each for suffix, each in documents.items()}
        for path, content in paths.items():
            write_atomically(path, content)
        return list(paths)

    def reloaded(self) -> "Installation":
        """With the settings as they are now. The database stays the one that was opened."""
        return replace(self, settings=load_settings(self.home))

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(self.settings.time_zone)

    def month_at(self, moment: datetime) -> date:
        return month_of(self.local(moment))


@contextmanager
def open_installation(
    home: Path, *, any_schema: bool = False, create: bool = True
) -> Iterator[Installation]:
    """Open a home. On first use, `create` the folder and an empty database, or else refuse.

    `any_schema` leaves the tables as they are, for the commands that maintain them.
    """
    if home.exists() and not home.is_dir():
        raise InputError(
            Message("the home, %(home)s, is not a folder: set HYDROMON_HOME to one", home=home)
        )
    if not (create or home.exists()):
        said = Message("the home, %(home)s, does not exist: check HYDROMON_HOME, and its disk")
        raise NotFoundError(said.filled(home=home))
    settings = load_settings(home)
    url = settings.database_url.get_secret_value() if settings.database_url else None
    missing = Message("the home, %(home)s, has no database: it is new, or has lost it", home=home)
    if create:
        (home / "inbox").mkdir(parents=True, exist_ok=True)
    elif not (url or has_data(home / "database")):
        raise NotFoundError(missing)
    with open_database(url, home / "database") as database:
        if not any_schema:
            with database.transaction() as connection:
                if not (create or schema.stored_version(connection)):
                    raise NotFoundError(missing)
                schema.require_current(connection)
        yield Installation(home, settings, database)
