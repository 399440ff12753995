"""E-mail that is to be sent or has been, and the troubles that operators were told of."""

from collections.abc import Collection
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy import Connection

from hydromon.store.sql import execute, fetch

State = Literal["waiting", "sent", "given_up"]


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
    sent_at: datetime | None = None
    error: str | None = None
    id: int = 0


def queue(connection: Connection, message: Mail) -> None:
    execute(
        connection,
        """INSERT INTO outbox (
               topic, recipient, message_id, subject, body, bulletin, language, queued_at, state)
           VALUES (:topic, :recipient, :message_id, :subject, :body, :bulletin, :language,
                   :queued_at, :state)
           ON CONFLICT DO NOTHING""",
        **asdict(message),
    )


def recipients_of(connection: Connection, topic: str) -> set[str]:
    """In lower case."""
    statement = "SELECT lower(recipient) FROM outbox WHERE topic = :topic"
    return set(execute(connection, statement, topic=topic).scalars())


def unsent(connection: Connection) -> list[Mail]:
    return fetch(connection, Mail, "SELECT * FROM outbox WHERE state <> 'sent' ORDER BY id")


def claim(connection: Connection, message: Mail, retry_at: datetime) -> bool:
    """Count an attempt before it is made. False if another process got there first."""
    claimed = execute(
        connection,
        """UPDATE outbox SET attempts = attempts + 1, retry_at = :retry_at
           WHERE id = :id AND state = 'waiting' AND attempts = :attempts""",
        id=message.id,
        attempts=message.attempts,
        retry_at=retry_at,
    )
    return bool(claimed.rowcount)


def settle(
    connection: Connection, message: Mail, state: State, now: datetime, error: str | None
) -> None:
    execute(
        connection,
        """UPDATE outbox SET state = :state, sent_at = :sent_at, error = :error
           WHERE id = :id AND state <> 'sent'""",
        id=message.id,
        state=state,
        sent_at=now if state == "sent" else None,
        error=error,
    )


def revive_messages(connection: Connection) -> int:
    statement = """UPDATE outbox SET state = 'waiting', attempts = 0, retry_at = NULL
                   WHERE state <> 'sent' AND error IS NOT NULL"""
    return execute(connection, statement).rowcount


def drop_unsubscribed(connection: Connection) -> None:
    execute(
        connection,
        """DELETE FROM outbox USING bulletins b
           WHERE state <> 'sent' AND b.id = bulletin AND NOT EXISTS (
               SELECT FROM subscribers s WHERE lower(address) = lower(recipient)
                 AND s.basin IS NOT DISTINCT FROM b.basin)""",
    )


def raised_alerts(connection: Connection) -> set[str]:
    return set(execute(connection, "SELECT key FROM alerts").scalars())


def replace_alerts(connection: Connection, keys: Collection[str], now: datetime) -> None:
    execute(connection, "DELETE FROM alerts WHERE key <> ALL(:keys)", keys=list(keys))
    execute(
        connection,
        "INSERT INTO alerts SELECT unnest(CAST(:keys AS text[])), :now ON CONFLICT DO NOTHING",
        keys=list(keys),
        now=now,
    )
