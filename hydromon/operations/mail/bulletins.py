"""Which bulletins each subscriber is owed."""

from collections.abc import Iterator
from datetime import timedelta
from pathlib import PurePosixPath

from hydromon.operations.mail.envelopes import Attachment, addressed
from hydromon.pipeline.record.freshness import last_ended_month
from hydromon.pipeline.selection import latest_month
from hydromon.pipeline.work import Work
from hydromon.readers.options import MEGABYTE
from hydromon.reports.mail import Letter, bulletin_letter
from hydromon.store import outbox
from hydromon.store.bulletins import Edition, extract_of, file_content, files_of, list_editions
from hydromon.store.database import Connection
from hydromon.store.subscribers import Subscriber, list_subscribers
from hydromon.store.tasks import first_met

_NEWS_FOR = timedelta(days=7)


def owed_bulletins(work: Work) -> list[tuple[Edition, Subscriber]]:
    """The edition that stands for the latest month, and any other that is news to a reader.

    So neither a new subscriber, nor someone publishing past years by hand, sets off a flood.
    """
    with work.database.snapshot() as connection:
        subscribers = list_subscribers(connection)
        editions = list_editions(connection) if subscribers else []
        standing = [each for each in editions if each.state == "approved"]
        newest = {each.basin: each for each in reversed(standing)}
        owed = []
        for edition in reversed(standing):
            readers = [each for each in subscribers if each.basin == edition.basin]
            revisions = [
                e for e in editions if (e.month, e.basin) == (edition.month, edition.basin)
            ]
            if edition != newest[edition.basin]:
                readers = _to_whom_it_is_news(work, connection, revisions, readers)
            topics = map(_topic, _alike(revisions))
            served = outbox.recipients_of(connection, topics) if readers else set()
            owed += [(edition, each) for each in readers if each.address.lower() not in served]
    return owed


def _to_whom_it_is_news(
    work: Work, connection: Connection, revisions: list[Edition], readers: list[Subscriber]
) -> list[Subscriber]:
    """Of the first of `revisions`, though a later month has been published."""
    edition = revisions[0]
    if not readers or edition.issued_at <= work.now - _NEWS_FOR:
        return []
    # That later month may be a mistyped year's.
    if edition.month == latest_month(connection, last_ended_month(work.installation, work.now)):
        return readers
    first = last_ended_month(work.installation, first_met(connection) or work.now)
    holders = outbox.recipients_of(connection, map(_topic, revisions[1:]))
    return [
        each
        for each in readers
        if each.address.lower() in holders
        or (edition.month >= first and each.since <= edition.issued_at)
    ]


def queue_bulletins(work: Work) -> None:
    with work.database.transaction() as connection:
        outbox.drop_outdated(connection)
    owed = owed_bulletins(work)
    with work.database.transaction() as connection:
        letters = {
            (edition, language): letter_of(
                work,
                edition,
                language,
                attached=attachment(work, connection, edition, language) is not None,
            )
            for edition, language in {(edition, reader.language) for edition, reader in owed}
        }
        for edition, reader in owed:
            letter = letters[edition, reader.language]
            mail = addressed(work, letter, _topic(edition), reader.address, edition.id)
            outbox.queue(connection, mail)


def letter_of(work: Work, edition: Edition, language: str, *, attached: bool) -> Letter:
    with work.database.snapshot() as connection:
        findings = extract_of(connection, edition, language, "findings")
    return bulletin_letter(
        language,
        work.installation.overrides,
        issuer=work.settings.bulletin.issuer,
        month=edition.month,
        basin=edition.basin,
        revision=edition.revision,
        attached=attached,
        findings=findings,
    )


def attachment(
    work: Work, connection: Connection, edition: Edition, language: str
) -> Attachment | None:
    """The PDF or, with none, the page; in another language if it lacks this one.

    None if it is too large to send.
    """
    files = (file for file in files_of(connection, [edition]) if file.format != "csv")
    file = max(files, key=lambda file: (file.format == "pdf", file.language == language))
    if file.size > work.settings.mail.max_attachment_mb * MEGABYTE:
        return None
    return PurePosixPath(file.name).name, file_content(connection, file)


def _alike(revisions: list[Edition]) -> Iterator[Edition]:
    """The first and, if it is minor, those before it, back to one that is not."""
    for each in revisions:
        yield each
        if not each.minor:
            return


def _topic(edition: Edition) -> str:
    return f"bulletin {edition.month:%Y-%m} r{edition.revision} {edition.basin or ''}".strip()
