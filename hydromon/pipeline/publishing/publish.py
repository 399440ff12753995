"""The publish step. A published bulletin never changes: new data make a numbered revision."""

import re
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path

from hydromon import __version__
from hydromon.errors import Failure, HydromonError, InputError
from hydromon.files import safe_name
from hydromon.messages import Message
from hydromon.months import add_months, as_period
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.publishing.changes import Contents, changes_between, contents_of
from hydromon.pipeline.publishing.entries import gather_entries
from hydromon.pipeline.publishing.folder import write_out
from hydromon.pipeline.publishing.gist import gist_of_bulletin, is_minor
from hydromon.pipeline.record.cut import current_networks
from hydromon.pipeline.record.supplement import current_stock
from hydromon.pipeline.selection import select_series
from hydromon.pipeline.work import Work
from hydromon.reports.bulletin import Bulletin, Logo
from hydromon.reports.bulletin.render import render_bulletin
from hydromon.store import bulletins
from hydromon.store.bulletins import BulletinFile, Edition
from hydromon.store.network import Network, load_network
from hydromon.store.revisions import last_change, last_change_of_days, revision_time

_LOGO_MARKS = {
    "image/png": rb"\x89PNG",
    "image/jpeg": rb"\xff\xd8",
    "image/svg+xml": rb"(?s).{0,2000}<svg",
}


@dataclass(frozen=True)
class Publication:
    edition: Edition
    files: list[Path]
    new: bool


def publish(work: Work, month: date, basin: str | None = None, day: int = 0) -> Publication:
    """Publish the month's stored forecasts, unless the latest revision already says the same.

    They are those that saw up to that `day` of the next month.
    """
    with work.database.exclusive("publish"):
        bulletin, networks, data_revision = _draft(work, month, basin, day)
        languages = work.settings.bulletin.languages
        contents = contents_of(bulletin, languages, work.installation.overrides)
        with work.database.snapshot() as connection:
            edition = bulletins.latest_edition(connection, month, basin)
            before = bulletins.contents_of(connection, edition) if edition else None
        new = before != contents
        if edition and before and new:
            bulletin = _as_revision(work, bulletin, edition, networks, before, contents)
        if new or not edition:
            edition = _store(work, bulletin, month, day, data_revision, contents)
        return Publication(edition, write_out(work.installation, month)[edition.id], new)


def _draft(
    work: Work, month: date, basin: str | None, day: int
) -> tuple[Bulletin, dict[str, Network], int]:
    settings = work.settings.bulletin
    logo = _logo(work.installation)
    series = select_series(work.installation, basin=basin)
    with work.database.snapshot() as connection:
        networks = current_networks(work, connection, (each.variable for each in series))
        stock, ids = current_stock(work, connection), [each.id for each in series]
        changed = last_change(connection, ids, month)
        if changed and day:
            changed = max(changed, last_change_of_days(connection, ids, add_months(month, 1)) or 0)
        cutoff = revision_time(connection, changed) if changed else None
    entries = gather_entries(work, networks, stock, series, month, day)
    if not entries or not cutoff:
        raise InputError(
            Message(
                "there are no data up to %(month)s to make a bulletin from", month=f"{month:%Y-%m}"
            )
        )
    bulletin = Bulletin(
        month=as_period(month),
        issued_at=work.installation.local(work.now),
        data_cutoff=cutoff,
        entries=entries,
        version=__version__,
        issuer=settings.issuer,
        logo=logo,
        basin=basin,
        reference=settings.reference_period,
        sources=settings.sources,
    )
    return bulletin, networks, stock.revision


def _logo(installation: Installation) -> Logo | None:
    named = installation.settings.bulletin.logo
    if named is None:
        return None
    path = installation.home / named.expanduser()
    content = path.read_bytes() if path.is_file() else b""
    media_type = next((kind for kind, mark in _LOGO_MARKS.items() if re.match(mark, content)), None)
    if media_type is None:
        raise InputError(
            Message("the logo, %(path)s, must be a PNG, JPEG or SVG file that exists", path=path)
        )
    return Logo(content, media_type)


def _as_revision(
    work: Work,
    bulletin: Bulletin,
    last: Edition,
    networks: dict[str, Network],
    before: Contents,
    after: Contents,
) -> Bulletin:
    with work.database.snapshot() as connection:
        pairs = {
            variable: (load_network(connection, variable, last.data_revision), network)
            for variable, network in networks.items()
        }
    changes = changes_between(before, after, pairs, last.month)
    return replace(bulletin, revision=last.revision + 1, changes=changes)


def _store(
    work: Work, bulletin: Bulletin, month: date, day: int, data_revision: int, contents: Contents
) -> Edition:
    documents = _render(work, bulletin)
    basin = f"-{safe_name(bulletin.basin)}" if bulletin.basin else ""
    stem = f"{month:%Y-%m}/bulletin-{month:%Y-%m}{basin}-r{bulletin.revision}"
    edition = Edition(
        month,
        bulletin.basin,
        bulletin.revision,
        data_revision,
        work.now,
        work.author.who,
        cut_off_day=day,
    )
    with work.database.transaction() as connection:
        told, gist = (
            bulletins.last_told_gist(connection, month, bulletin.basin),
            gist_of_bulletin(bulletin),
        )
        minor = is_minor(told, gist, work.settings.bulletin.minor_change)
        edition = bulletins.add_edition(connection, replace(edition, minor=minor), contents, gist)
        for language, formats in documents.items():
            for suffix, content in formats.items():
                file = BulletinFile(edition.id, language, suffix, f"{stem}-{language}.{suffix}")
                bulletins.add_file(connection, file, content)
    return edition


def _render(work: Work, bulletin: Bulletin) -> dict[str, dict[str, bytes]]:
    languages = {language: language for language in work.settings.bulletin.languages}
    render = partial(render_bulletin, bulletin, overrides=work.installation.overrides)
    documents: dict[str, dict[str, bytes]] = {}
    results = work.workers.map(render, languages.items())
    for language, result in work.track("Publishing", results, len(languages)):
        if isinstance(result, Failure):
            raise HydromonError(
                Message("the bulletin could not be made: %(reason)s", reason=result.detail)
            )
        documents[language] = result
    return documents
