"""A month's bulletin as it would read now, set against its last edition."""

from dataclasses import dataclass, replace
from datetime import date

from hydromon import __version__
from hydromon.commentary import Commentary
from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.months import add_months, as_period, month_of
from hydromon.pipeline.publishing.changes import Contents, changes_between, contents_of
from hydromon.pipeline.publishing.entries import gather_entries
from hydromon.pipeline.publishing.gist import Gist, gist_of_bulletin, is_minor
from hydromon.pipeline.publishing.logo import logo_of
from hydromon.pipeline.record.cut import current_networks
from hydromon.pipeline.record.supplement import current_stock
from hydromon.pipeline.selection import published_series
from hydromon.pipeline.work import Work
from hydromon.reports.bulletin import Bulletin, BulletinChanged
from hydromon.store import bulletins
from hydromon.store.bulletins import Edition
from hydromon.store.commentaries import commentary_on
from hydromon.store.network import load_network
from hydromon.store.observations import record_ends
from hydromon.store.revisions import last_change, last_change_of_days, revision_time


@dataclass(frozen=True)
class Proof:
    bulletin: Bulletin
    day: int
    data_revision: int
    contents: Contents
    last: Edition | None
    last_contents: Contents | None

    @property
    def month(self) -> date:
        return month_of(self.bulletin.month)

    @property
    def follows_withdrawal(self) -> bool:
        return self.last is not None and self.last.state == "withdrawn"


def refusal_of(work: Work, month: date, basin: str | None) -> Message | None:
    """Why there can be no bulletin of the month, if there cannot."""
    named = f"{month:%Y-%m}"
    if month >= work.this_month:
        return Message("%(month)s has not ended, so it has no bulletin yet", month=named)
    series = {each.id for each in published_series(work.installation, basin)}
    with work.database.snapshot() as connection:
        ends = record_ends(connection, month)
    if not any(each.last == month and each.series in series for each in ends):
        return Message("no station of the bulletin has an observation for %(month)s", month=named)
    return None


def require_publishable(work: Work, month: date, basin: str | None) -> None:
    if refusal := refusal_of(work, month, basin):
        raise InputError(refusal)


def make_proof(work: Work, month: date, basin: str | None, day: int) -> Proof:
    """From the stored forecasts that saw up to that `day` of the next month."""
    require_publishable(work, month, basin)
    settings, logo = work.settings.bulletin, logo_of(work.installation)
    series = published_series(work.installation, basin)
    with work.database.snapshot() as connection:
        networks = current_networks(work, connection, (each.variable for each in series))
        stock, ids = current_stock(work, connection), [each.id for each in series]
        changed = last_change(connection, ids, month) or stock.revision
        if day:
            changed = max(changed, last_change_of_days(connection, ids, add_months(month, 1)) or 0)
        cutoff = revision_time(connection, changed)
        commentary = commentary_on(connection, month, basin)
        last = bulletins.latest_edition(connection, month, basin)
        last_contents = bulletins.contents_of(connection, last) if last else None
    bulletin = Bulletin(
        month=as_period(month),
        issued_at=work.installation.local(work.now),
        data_cutoff=cutoff,
        entries=gather_entries(work, networks, stock, series, month, day),
        version=__version__,
        revision=last.revision + 1 if last else 1,
        issuer=settings.issuer,
        logo=logo,
        basin=basin,
        reference=settings.reference_period,
        sources=settings.sources,
        commentary=commentary,
    )
    return Proof(bulletin, day, stock.revision, _contents(work, bulletin), last, last_contents)


def with_commentary(work: Work, proof: Proof, commentary: Commentary) -> Proof:
    bulletin = replace(proof.bulletin, commentary=commentary)
    return replace(proof, bulletin=bulletin, contents=_contents(work, bulletin))


def with_changes(work: Work, proof: Proof) -> Bulletin:
    """A revision says how it differs from the last."""
    if not (proof.last and proof.last_contents):
        return proof.bulletin
    with work.database.snapshot() as connection:
        pairs = {
            name: (load_network(connection, name, proof.last.data_revision), work.networks[name])
            for name in {entry.variable for entry in proof.bulletin.entries}
        }
    changes = changes_between(proof.last_contents, proof.contents, pairs, proof.month)
    withdrawal = [BulletinChanged("withdrawal")] * proof.follows_withdrawal
    return replace(proof.bulletin, changes=[*withdrawal, *changes])


def weigh(work: Work, proof: Proof) -> tuple[Gist, bool]:
    """Its gist, and whether it differs too little from what readers have for them to be told."""
    gist, before = gist_of_bulletin(proof.bulletin), proof.last_contents or {}
    if proof.follows_withdrawal or before.get("commentary") != proof.contents.get("commentary"):
        return gist, False
    with work.database.snapshot() as connection:
        told = bulletins.last_told_gist(connection, proof.month, proof.bulletin.basin)
    return gist, is_minor(told, gist, work.settings.bulletin.minor_change)


def _contents(work: Work, bulletin: Bulletin) -> Contents:
    return contents_of(bulletin, work.settings.bulletin.languages, work.installation.overrides)
