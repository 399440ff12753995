"""The folders of bulletins and of drafts: copies of what the database holds."""

from datetime import date
from pathlib import Path

from hydromon.files import write_atomically
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.publishing.notices import as_it_stands
from hydromon.store import bulletins, drafts


def write_out(installation: Installation, month: date | None = None) -> dict[int, list[Path]]:
    """Write the files that the folder lacks, or that lack their notice.

    Returns each edition's paths by its id.
    """
    paths: dict[int, list[Path]] = {}
    with installation.database.snapshot() as connection:
        editions = {each.id: each for each in bulletins.list_editions(connection, month)}
        for file in bulletins.files_of(connection, list(editions.values())):
            path, edition = installation.bulletins / file.name, editions[file.bulletin]
            if not path.exists() or (edition.ended_at and path.stat().st_size == file.size):
                write_atomically(path, as_it_stands(installation, connection, edition, file))
            paths.setdefault(file.bulletin, []).append(path)
    refresh_site(installation)
    return paths


def refresh_site(installation: Installation) -> None:
    """If the settings name a folder for it."""
    if folder := installation.settings.bulletin.site:
        # Here, so that a backup loads no numerics.
        from hydromon.pipeline.publishing.site import write_site

        write_site(installation, installation.home / folder.expanduser())


def write_drafts(installation: Installation) -> dict[int, list[Path]]:
    """Leave only today's drafts in their folder, and return each one's paths by its id."""
    paths: dict[int, list[Path]] = {}
    with installation.database.snapshot() as connection:
        for draft in drafts.list_drafts(connection):
            for file in drafts.files_of_draft(connection, draft):
                path = installation.drafts / file.name
                write_atomically(path, drafts.draft_file_content(connection, file.name) or b"")
                paths.setdefault(draft.id, []).append(path)
    kept = {path for each in paths.values() for path in each}
    for path in set(installation.drafts.glob("bulletin-*-draft-*")) - kept:
        path.unlink()
    return paths
