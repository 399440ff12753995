"""Telling those who were sent a bulletin that it is withdrawn, even if they have unsubscribed."""

from itertools import takewhile

from hydromon.operations.mail.envelopes import addressed
from hydromon.pipeline.work import Work
from hydromon.reports.mail import withdrawal_letter
from hydromon.store import outbox
from hydromon.store.bulletins import Edition, list_editions
from hydromon.store.outbox import Mail


def owed_withdrawals(work: Work) -> list[tuple[Edition, Mail]]:
    """Each with the last message in which a reader got it, or a revision that it replaced."""
    owed = []
    with work.database.snapshot() as connection:
        editions = list_editions(connection)
        for edition in (each for each in editions if each.state == "withdrawn"):
            sent = outbox.sent_of(connection, (each.id for each in _void_with(edition, editions)))
            told = outbox.recipients_of(connection, [_topic(edition)])
            readers = {each.recipient.lower(): each for each in sent}
            owed += [(edition, mail) for address, mail in readers.items() if address not in told]
    return owed


def queue_withdrawals(work: Work) -> None:
    owed, issuer = owed_withdrawals(work), work.settings.bulletin.issuer
    with work.database.transaction() as connection:
        for edition, sent in owed:
            letter = withdrawal_letter(
                sent.language,
                work.installation.overrides,
                issuer=issuer,
                month=edition.month,
                basin=edition.basin,
                revision=edition.revision,
                why=edition.why_withdrawn or "",
            )
            outbox.queue(connection, addressed(work, letter, _topic(edition), sent.recipient))


def _void_with(withdrawn: Edition, editions: list[Edition]) -> list[Edition]:
    """Itself and the revisions before it, back to the last withdrawal."""
    own = (e for e in editions if (e.month, e.basin) == (withdrawn.month, withdrawn.basin))
    earlier = (each for each in own if each.revision < withdrawn.revision)
    return [withdrawn, *takewhile(lambda each: each.state != "withdrawn", earlier)]


def _topic(edition: Edition) -> str:
    return f"withdrawal {edition.month:%Y-%m} r{edition.revision} {edition.basin or ''}".strip()
