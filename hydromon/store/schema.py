"""Which version of the tables a database has, and bringing it up to date."""

from sqlalchemy import Connection

from hydromon.errors import HydromonError
from hydromon.messages import Message
from hydromon.resources import shipped
from hydromon.store.sql import lock_until_commit, scalar


def known_versions() -> list[str]:
    """Oldest first. They are read from file names, because Alembic is slow to import."""
    return sorted(path.name[:4] for path in (shipped("migrations") / "versions").glob("0*.py"))


def stored_version(connection: Connection) -> str | None:
    """None for an empty database. A version from a later release is refused."""
    if scalar(connection, "SELECT to_regclass('hydromon_version')") is None:
        return None
    version: str | None = scalar(connection, "SELECT version_num FROM hydromon_version")
    if version is not None and version not in known_versions():
        raise HydromonError(
            Message(
                "the database has schema %(version)s, newer than this hydromon knows (%(known)s): "
                "install the newer hydromon. Nothing was changed",
                version=version,
                known=known_versions()[-1],
            )
        )
    return version


def upgrade(connection: Connection, version: str = "head") -> None:
    from alembic import command
    from alembic.config import Config

    lock_until_commit(connection, "schema")
    stored_version(connection)
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(shipped("migrations")).replace("%", "%%"))
    command.upgrade(config, version)


def require_current(connection: Connection) -> None:
    """Set up an empty database. An older one waits for the operator, who may back it up first."""
    version = stored_version(connection)
    if version is None:
        upgrade(connection)
    elif version != known_versions()[-1]:
        raise HydromonError(
            Message(
                "the database has schema %(version)s, and this hydromon needs %(known)s: run "
                "`hydromon db backup`, then `hydromon db upgrade`",
                version=version,
                known=known_versions()[-1],
            )
        )
