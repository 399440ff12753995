"""A published file, as a reader should get it today."""

from hydromon.pipeline.installation import Installation
from hydromon.store import bulletins
from hydromon.store.bulletins import BulletinFile, Edition
from hydromon.store.database import Connection


def as_it_stands(
    installation: Installation, connection: Connection, edition: Edition, file: BulletinFile
) -> bytes:
    """A file of an edition that was replaced or withdrawn says so."""
    content = bulletins.file_content(connection, file)
    if edition.ended_at is None:
        return content
    # Here, so that a backup loads no numerics.
    from hydromon.reports.bulletin.notice import Notice, with_notice

    day = installation.local(edition.ended_at).date()
    notice = Notice(edition.month, edition.revision, day, edition.why_withdrawn)
    return with_notice(content, file.format, notice, file.language, installation.overrides)
