"""E-mail that is to be sent or has been, and the troubles that operators were told of."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy import Connection, delete, func, select, update
from sqlalchemy.dialects.postgresql import insert

from hydromon.messages import Message
from hydromon.store.bulletins import standing_ids
from hydromon.store.sql import among, columns, execute, fetch
from hydromon.store.tables import alerts, outbox

State = Literal["waiting", "sent", "given_up"]
_UNSENT = outbox.c.state != "sent"
_STANDS = outbox.c.bulletin.in_(standing_ids())


@dataclass(frozen=True)
class Mail:
    topic: str
    """What it is about. A recipient gets one message on each topic."""
    recipient: str
    message_id: str
    subject: str
    body: str
    language: str
    queued_at: datetime
    bulletin: int | None = None
    state: State = "waiting"
    attempts: int = 0
    retry_at: datetime | None = None
    error: Message | None = None
    id: int = 0

    @property
    def is_alert(self) -> bool:
        return self.topic.startswith("alert ")


def queue(connection: Connection, mail: Mail) -> None:
    values = {name: value for name, value in vars(mail).items() if name != "id"}
    execute(connection, insert(outbox).on_conflict_do_nothing(), **values)


def recipients_of(connection: Connection, topics: Iterable[str]) -> set[str]:
    """In lower case."""
    recipient = func.lower(outbox.c.recipient)
    return set(connection.scalars(select(recipient).where(among(outbox.c.topic, topics))))


def sent_of(connection: Connection, editions: Iterable[int]) -> list[Mail]:
    """The messages in which these editions went out."""
    found = select(*columns(outbox, Mail)).filter_by(state="sent")
    return fetch(connection, Mail, found.where(among(outbox.c.bulletin, editions)).order_by("id"))


def unsent(connection: Connection) -> list[Mail]:
    return fetch(connection, Mail, select(*columns(outbox, Mail)).where(_UNSENT).order_by("id"))


def claim(connection: Connection, mail: Mail, retry_at: datetime) -> bool:
    """Count an attempt before it is made.

    False if another process got there first, or its edition no longer stands.
    """
    untouched = update(outbox).filter_by(id=mail.id, state="waiting", attempts=mail.attempts)
    untouched = untouched.where(outbox.c.bulletin.is_(None) | _STANDS)
    return bool(
        execute(connection, untouched, attempts=mail.attempts + 1, retry_at=retry_at).rowcount
    )


def note_attempt(
    connection: Connection, mail: Mail, state: State, now: datetime, error: Message | None
) -> None:
    open_ = update(outbox).filter_by(id=mail.id).where(_UNSENT)
    execute(connection, open_, state=state, sent_at=now if state == "sent" else None, error=error)


def revive_mail(connection: Connection) -> int:
    failed = update(outbox).where(_UNSENT, outbox.c.error.is_not(None))
    return execute(connection, failed, state="waiting", attempts=0, retry_at=None).rowcount


def drop_outdated(connection: Connection) -> None:
    """Unsent mail of editions that have been replaced or withdrawn."""
    execute(connection, delete(outbox).where(_UNSENT, outbox.c.bulletin.is_not(None), ~_STANDS))


def drop_unsubscribed(connection: Connection) -> None:
    execute(
        connection,
        """DELETE FROM outbox USING bulletins b
           WHERE state <> 'sent' AND b.id = bulletin AND NOT EXISTS (
               SELECT FROM subscribers s WHERE lower(address) = lower(recipient)
                 AND s.basin IS NOT DISTINCT FROM b.basin)""",
    )


def raised_alerts(connection: Connection) -> set[str]:
    return set(connection.scalars(select(alerts.c.key)))


def replace_alerts(connection: Connection, keys: Collection[str], now: datetime) -> None:
    execute(connection, delete(alerts).where(alerts.c.key.not_in(list(keys))))
    if rows := [{"key": key, "raised_at": now} for key in keys]:
        connection.execute(insert(alerts).on_conflict_do_nothing(), rows)
