"""Storing what a download says that its service has not said before."""

from collections.abc import Collection

from hydromon.messages import Message
from hydromon.pipeline.intake.fetch.report import FetchReport
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.work import Work
from hydromon.readers.input_file import OverLimitError, UnusableError
from hydromon.sources.download import Download
from hydromon.sources.service import Service
from hydromon.store.deliveries import retracted_deliveries
from hydromon.store.fingerprints import Fingerprint, fingerprints_of, save_fingerprints


def store_news(
    work: Work, service: Service, errand: str, download: Download, report: FetchReport
) -> None:
    report.notes += filter(None, [download.remark])
    if not (said := download.digests()):
        return
    heard = _heard(work, service, errand, said)
    changed = {
        at: heard.get(at, Fingerprint())
        for at in said
        if at not in heard or heard[at].pieces != said[at]
    }
    stored: tuple[int, ...] = ()
    if news := download.news({at: said[at] - before.pieces for at, before in changed.items()}):
        try:
            delivery = ingest(
                work,
                download.write([each.raw for each in news]),
                download.name,
                download.options,
                skip_bad_rows=True,
                service=service.name,
                # A service that takes back a change sends the bytes of an earlier delivery.
                even_if_repeated=any(each.period in heard for each in news),
            )
        except OverLimitError:
            raise
        except UnusableError as error:
            # It would be the same tomorrow, and must not stand in the way of what follows.
            report.notes.append(Message("Skipped: %(item)s", item=error))
        else:
            report.add(delivery)
            stored = (delivery.delivery or 0,)
    now = {at: Fingerprint(said[at], before.deliveries + stored) for at, before in changed.items()}
    with work.database.transaction() as connection:
        save_fingerprints(connection, service.name, errand, now)


def _heard(
    work: Work, service: Service, errand: str, periods: Collection[str]
) -> dict[str, Fingerprint]:
    """What was retracted or unreadable comes again only when an operator asks to go back."""
    with work.database.snapshot() as connection:
        heard = fingerprints_of(connection, service.name, errand, periods)
        if not service.occasion.since:
            return heard
        retracted = retracted_deliveries(connection)
    return {at: e for at, e in heard.items() if e.deliveries and retracted.isdisjoint(e.deliveries)}
