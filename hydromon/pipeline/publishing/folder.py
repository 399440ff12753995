"""The folder of bulletins: a copy of what the database holds."""

from datetime import date
from pathlib import Path

from hydromon.files import write_atomically
from hydromon.pipeline.installation import Installation
from hydromon.store.bulletins import file_content, files_of, list_editions


def write_out(installation: Installation, month: date | None = None) -> dict[int, list[Path]]:
    """Write whichever files the folder lacks, and return each edition's paths by its id."""
    paths: dict[int, list[Path]] = {}
    with installation.database.snapshot() as connection:
        for file in files_of(connection, list_editions(connection, month)):
            path = installation.bulletins / file.name
            if not path.exists() and (content := file_content(connection, file.name)):
                write_atomically(path, content)
            paths.setdefault(file.bulletin, []).append(path)
    return paths
