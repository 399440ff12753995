"""Which bulletins each subscriber is owed."""

from collections.abc import Iterator
from datetime import timedelta
from pathlib import PurePosixPath

from hydromon.operations.mail.envelopes import Attachment, addressed
from hydromon.pipeline.record.freshness import last_ended_month
from hydromon.pipeline.work import Work
from hydromon.readers.options import MEGABYTE
from hydromon.reports.mail import bulletin_letter
from hydromon.store import outbox
from hydromon.store.bulletins import Edition, file_content, files_of, list_editions
from hydromon.store.database import Connection
from hydromon.store.subscribers import Subscriber, list_subscribers
from hydromon.store.tasks import first_met

_NEWS_FOR = timedelta(days=7)


def owed_bulletins(work: Work) -> list[tuple[Edition, Subscriber]]:
    """The latest month's last revision, and any earlier month that has only just been caught up.

    So neither a new subscriber, nor someone publishing past years by hand, sets off a flood.
    """
    with work.database.snapshot() as connection:
        subscribers = list_subscribers(connection)
        editions = list_editions(connection) if subscribers else []
        first = last_ended_month(work.installation, first_met(connection) or work.now)
        last_revisions = {(each.month, each.basin): each for each in reversed(editions)}
        newest = {each.basin: each for each in last_revisions.values()}
        owed = []
        for edition in last_revisions.values():
            readers = [each for each in subscribers if each.basin == edition.basin]
            if edition != newest[edition.basin]:
                is_news = edition.month >= first and edition.issued_at > work.now - _NEWS_FOR
                readers = [each for each in readers if is_news and each.since <= edition.issued_at]
            topics = map(_topic, _alike(edition, editions))
            served = outbox.recipients_of(connection, topics) if readers else set()
            owed += [(edition, each) for each in readers if each.address.lower() not in served]
    return owed


def queue_bulletins(work: Work) -> None:
    owed = owed_bulletins(work)
    with work.database.transaction() as connection:
        letters = {
            (edition, language): bulletin_letter(
                language,
                work.installation.overrides,
                issuer=work.settings.bulletin.issuer,
                month=edition.month,
                basin=edition.basin,
                revision=edition.revision,
                attached=attachment(work, connection, edition.id, language) is not None,
            )
            for edition, language in {(edition, reader.language) for edition, reader in owed}
        }
        for edition, reader in owed:
            letter = letters[edition, reader.language]
            mail = addressed(work, letter, _topic(edition), reader.address, edition.id)
            outbox.queue(connection, mail)


def attachment(
    work: Work, connection: Connection, bulletin: int, language: str
) -> Attachment | None:
    """The PDF, in another language if it lacks this one. None if it is too large to send."""
    edition = [each for each in list_editions(connection) if each.id == bulletin]
    pdfs = (file for file in files_of(connection, edition) if file.format == "pdf")
    name = max(pdfs, key=lambda file: file.language == language).name
    content = file_content(connection, name) or b""
    fits = len(content) <= work.settings.mail.max_attachment_mb * MEGABYTE
    return (PurePosixPath(name).name, content) if fits else None


def _alike(edition: Edition, editions: list[Edition]) -> Iterator[Edition]:
    """Itself and, if it is minor, those before it, back to one that is not."""
    for each in editions:
        if (each.month, each.basin) == (edition.month, edition.basin):
            yield each
            if not each.minor:
                return


def _topic(edition: Edition) -> str:
    return f"bulletin {edition.month:%Y-%m} r{edition.revision} {edition.basin or ''}".strip()
