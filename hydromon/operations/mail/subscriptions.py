"""Adding and removing subscribers."""

from hydromon.errors import InputError, NotFoundError
from hydromon.messages import Message
from hydromon.pipeline.selection import select_series
from hydromon.pipeline.work import Work
from hydromon.settings.operations import mail_address
from hydromon.store import outbox
from hydromon.store.changes import record_change
from hydromon.store.subscribers import Subscriber, remove_subscriber, save_subscriber
from hydromon.text import printable


def subscribe(
    work: Work, address: str, basin: str | None = None, language: str | None = None
) -> Subscriber:
    language = language or work.settings.usual_language
    subscriber = Subscriber(mail_address(address), basin, language, work.now)
    if language not in work.settings.bulletin.languages:
        raise InputError(
            Message(
                "no bulletin is made in %(language)s: add it to bulletin.languages",
                language=language,
            )
        )
    if basin is not None:
        select_series(work.installation, basin=basin)
    with work.database.transaction() as connection:
        save_subscriber(connection, subscriber)
        detail = {"subscribed": True, "basin": basin, "language": subscriber.language}
        record_change(connection, work.author, "subscriber", subscriber.address.lower(), detail)
    return subscriber


def unsubscribe(
    work: Work, address: str, basin: str | None = None, *, only: bool = False
) -> list[Subscriber]:
    """With no basin, all of its subscriptions end, or `only` the network's.

    Bulletins that are still in the outbox for it are dropped.
    """
    address = mail_address(address)
    with work.database.transaction() as connection:
        ended = remove_subscriber(connection, address, basin and printable(basin), only=only)
        if not ended:
            raise NotFoundError(
                Message(
                    "%(address)s has no such subscription: see `hydromon subscriber list`",
                    address=address,
                )
            )
        outbox.drop_unsubscribed(connection)
        for each in ended:
            detail = {"subscribed": False, "basin": each.basin}
            record_change(connection, work.author, "subscriber", address.lower(), detail)
    return ended
