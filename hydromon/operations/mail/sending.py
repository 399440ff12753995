"""Sending what is due in the outbox. One message's failure holds up no other."""

import logging
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache

from hydromon.messages import Message, joined
from hydromon.operations.ledger import Recording
from hydromon.operations.mail.bulletins import attachment, letter_of
from hydromon.operations.mail.envelopes import Attachment, addressed, as_email
from hydromon.operations.mail.smtp import (
    MailError,
    MailServer,
    RefusedError,
    ServerError,
    TooLargeError,
)
from hydromon.pipeline.work import Work
from hydromon.reports.mail import trial_letter
from hydromon.settings.operations import mail_address
from hydromon.store import outbox
from hydromon.store.bulletins import edition_numbered
from hydromon.store.database import DatabaseError
from hydromon.store.outbox import Mail, State

_PATIENCE_SECONDS = 60

log = logging.getLogger(__name__)


def due_mail(work: Work) -> list[Mail]:
    with work.database.snapshot() as connection:
        waiting = (each for each in outbox.unsent(connection) if each.state == "waiting")
        return [each for each in waiting if (each.retry_at or work.now) <= work.now]


def deliver(work: Work, run: Recording) -> None:
    @lru_cache(maxsize=4)
    def pdf(bulletin: int, language: str) -> Attachment | None:
        with work.database.snapshot() as connection:
            return attachment(work, connection, edition_numbered(connection, bulletin), language)

    sent, failures = 0, []
    outage: ServerError | None = None
    with MailServer(work.settings.mail, work.installation.home) as server:
        for mail in due_mail(work):
            attached = pdf(mail.bulletin, mail.language) if mail.bulletin else None
            try:
                outage = outage or _outage(server)
                sent += _send(work, server, mail, attached, outage)
            except MailError as error:
                failures.append(joined(": ", [mail.recipient, error]))
    unsent = failures and Message("%(count)s not sent", count=len(failures))
    run.summary = joined(", ", [Message("%(count)s sent", count=sent), unsent])
    run.error = failures[0] if failures else None


def send_trial(work: Work, address: str) -> None:
    """Try the settings with one message, which skips the outbox."""
    letter = trial_letter(work.settings.language, work.installation.overrides)
    mail = addressed(work, letter, f"trial {work.now.isoformat()}", mail_address(address))
    with MailServer(work.settings.mail, work.installation.home) as server:
        server.send(as_email(work, mail), mail.recipient)


def _outage(server: MailServer) -> ServerError | None:
    try:
        server.connect()
    except ServerError as error:
        return error
    return None


def _send(
    work: Work,
    server: MailServer,
    mail: Mail,
    attached: Attachment | None,
    outage: ServerError | None,
) -> bool:
    """The attempt is written down first: a database that cannot write sends nothing."""
    settings, attempt = work.settings.schedule, mail.attempts + 1
    with _undisturbed():
        with work.database.transaction() as connection:
            if not outbox.claim(connection, mail, work.now + settings.wait_after(attempt)):
                return False
        try:
            if outage:
                raise outage
            _hand_over(work, server, mail, attached)
        except MailError as error:
            last = isinstance(error, RefusedError) or attempt >= settings.attempts
            _note(work, mail, "given_up" if last else "waiting", error.message)
            raise
        _note(work, mail, "sent", None)
    log.info("Sent to %s: %s", mail.recipient, mail.subject)
    return True


def _hand_over(work: Work, server: MailServer, mail: Mail, attached: Attachment | None) -> None:
    """A server's limit counts the attachment as encoded, a third larger than it is."""
    try:
        server.send(as_email(work, mail, attached), mail.recipient)
    except TooLargeError:
        if not (attached and mail.bulletin):
            raise
        with work.database.snapshot() as connection:
            edition = edition_numbered(connection, mail.bulletin)
        body = letter_of(work, edition, mail.language, attached=False).body
        server.send(as_email(work, replace(mail, body=body)), mail.recipient)


def _note(work: Work, mail: Mail, state: State, error: Message | None) -> None:
    """Outwait a restart of Postgres: a message not marked as sent would be sent again."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        try:
            with work.database.transaction(fenced=False) as connection:
                return outbox.note_attempt(connection, mail, state, work.now, error)
        except DatabaseError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.5)


@contextmanager
def _undisturbed() -> Iterator[None]:
    """Put off Ctrl-C and SIGTERM until the message is both sent and marked."""
    caught: list[int] = []
    in_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if in_main else ()
    handlers = {each: signal.signal(each, lambda n, _: caught.append(n)) for each in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for each in caught:
            signal.raise_signal(each)
