"""The publish step: a draft, or an edition. New data make a numbered revision."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Literal

from hydromon.errors import Failure, HydromonError
from hydromon.files import safe_name
from hydromon.messages import Message
from hydromon.pipeline.publishing.doubts import doubts_in, holds_on, rewrites_in
from hydromon.pipeline.publishing.folder import write_drafts, write_out
from hydromon.pipeline.publishing.proof import Proof, make_proof, weigh, with_changes
from hydromon.pipeline.record.rewrites import confirm_rewrites
from hydromon.pipeline.work import Work
from hydromon.reports.bulletin import Bulletin
from hydromon.reports.bulletin.render import Place, render_bulletin
from hydromon.reports.pdf import print_part
from hydromon.reports.pdf.parts import Part
from hydromon.store import bulletins, drafts
from hydromon.store.bulletins import Documents, Edition
from hydromon.store.commentaries import add_commentary
from hydromon.store.drafts import Draft
from hydromon.workers.mapping import map_here

Intent = Literal["publish", "draft", "unattended"]
"""Unattended, it publishes unless something holds the bulletin, or it awaits approval."""


@dataclass(frozen=True)
class Publication:
    edition: Edition | Draft
    files: list[Path]
    new: bool
    holds: list[Message] = field(default_factory=list)
    """What holds it, or would have, had nobody asked for it."""


def publish(
    work: Work, month: date, basin: str | None = None, day: int = 0, intent: Intent = "publish"
) -> Publication:
    """Publish or draft the month's stored forecasts, unless its edition already says the same.

    They are those that saw up to that `day` of the next month.
    """
    with work.database.exclusive("publish", fence=True):
        proof = make_proof(work, month, basin, day)
        with work.database.snapshot() as connection:
            waiting = drafts.draft_of(connection, month, basin)
        is_reserved = bool(waiting and waiting.for_approval)
        # Only a person brings back what was withdrawn.
        is_wanted = proof.follows_withdrawal and (intent != "unattended" or is_reserved)
        if proof.last and proof.contents == proof.last_contents and not is_wanted:
            with work.database.transaction() as connection:
                drafts.drop_draft(connection, month, basin)
            return _written(work, proof.last, new=False)
        holds = holds_on(work, proof)
        is_reserved |= work.settings.schedule.wait_for_approval
        if intent == "draft" or (intent == "unattended" and (holds or is_reserved)):
            return _keep_draft(work, proof, holds, for_approval=intent == "draft" or is_reserved)
        return replace(issue(work, proof), holds=holds)


def issue(work: Work, proof: Proof, *, approved: bool = False) -> Publication:
    """The caller holds the lock "publish". Whoever `approved` the draft was shown its holds."""
    return _written(work, _add_edition(work, proof, approved=approved), new=True)


def _add_edition(work: Work, proof: Proof, *, approved: bool) -> Edition:
    """Apart from `issue`, so that its documents leave memory before the folder is written."""
    month, basin, revision = proof.month, proof.bulletin.basin, proof.bulletin.revision
    documents, (gist, minor) = _render(work, with_changes(work, proof)), weigh(work, proof)
    edition = Edition(
        month, basin, revision, proof.data_revision, work.now, work.author.who, minor, proof.day
    )
    with work.database.transaction() as connection:
        edition = bulletins.add_edition(connection, edition, proof.contents, gist)
        stem = f"{month:%Y-%m}/{_stem(proof)}-r{revision}"
        bulletins.add_files(connection, edition, stem, documents)
        drafts.drop_draft(connection, month, basin)
        if approved:
            add_commentary(connection, work.author, month, basin, proof.bulletin.commentary)
            seen = [e for e in rewrites_in(connection, proof) if e.delivery <= proof.data_revision]
            confirm_rewrites(connection, work.author, seen)
    return edition


def _keep_draft(
    work: Work, proof: Proof, holds: list[Message], *, for_approval: bool
) -> Publication:
    basin, revision = proof.bulletin.basin, proof.bulletin.revision
    about = (proof.month, basin, revision, proof.day, work.now, work.author.who, for_approval)
    draft = Draft(*about, holds, doubts_in(proof))
    with work.database.snapshot() as connection:
        old = drafts.draft_of(connection, proof.month, basin)
        alike = old and drafts.draft_contents(connection, old) == proof.contents
    if old and alike and replace(draft, made_at=old.made_at, who=old.who, id=old.id) == old:
        return _written(work, old, new=False)
    documents = _render(work, replace(with_changes(work, proof), is_draft=True))
    with work.database.transaction() as connection:
        stem = f"{_stem(proof)}-draft"
        draft = drafts.save_draft(connection, draft, proof.contents, stem, documents)
    return _written(work, draft, new=True)


def _written(work: Work, edition: Edition | Draft, *, new: bool) -> Publication:
    drafted = write_drafts(work.installation)
    if isinstance(edition, Draft):
        return Publication(edition, drafted[edition.id], new, edition.holds)
    return Publication(edition, write_out(work.installation, edition.month)[edition.id], new)


def _stem(proof: Proof) -> str:
    basin = f"-{safe_name(proof.bulletin.basin)}" if proof.bulletin.basin else ""
    return f"bulletin-{proof.month:%Y-%m}{basin}"


def _render(work: Work, bulletin: Bulletin) -> Documents:
    """Only the printing goes to workers, so that no bulletin is ever in memory twice."""

    def printer(parts: Iterable[tuple[Place, Part]]) -> Iterator[tuple[Place, bytes]]:
        for place, result in work.workers.map(print_part, parts):
            if isinstance(result, Failure):
                raise HydromonError(result.detail)
            yield place, result
        # Their memory is better spent on binding and storing. They start again when needed.
        work.workers.pool.stop()

    languages, overrides = work.settings.bulletin.languages, work.installation.overrides
    render = partial(render_bulletin, languages=languages, overrides=overrides, printer=printer)
    [(_, result)] = work.track("Publishing", map_here(render, [(None, bulletin)]), 1)
    if isinstance(result, Failure):
        said = Message("the bulletin could not be made: %(reason)s", reason=result.detail)
        raise HydromonError(said)
    return result
