"""What a person does with a month's bulletin: comment on it, approve, discard or withdraw it."""

from collections.abc import Mapping
from datetime import date

from hydromon.commentary import Commentary
from hydromon.errors import InputError, NotFoundError
from hydromon.messages import Message
from hydromon.pipeline.forecasting.forecast import forecast
from hydromon.pipeline.publishing.cut_off import published_day
from hydromon.pipeline.publishing.folder import write_drafts, write_out
from hydromon.pipeline.publishing.proof import make_proof, require_publishable, with_commentary
from hydromon.pipeline.publishing.publish import Publication, issue, publish
from hydromon.pipeline.selection import published_series
from hydromon.pipeline.work import Work
from hydromon.settings import Settings
from hydromon.store import bulletins, drafts
from hydromon.store.bulletins import Edition, bulletin_name
from hydromon.store.commentaries import add_commentary, commentary_on
from hydromon.store.drafts import Draft
from hydromon.text import paragraphs, printable, required_reason

LONGEST_COMMENTARY, LONGEST_SIGNATURE = 4000, 200


def comment(
    work: Work,
    month: date,
    basin: str | None,
    texts: Mapping[str, str],
    signature: str | None = None,
) -> Publication:
    """Set the commentary in these languages, and draft the bulletin with it. "" clears one."""
    require_publishable(work, month, basin)
    day = published_day(work, month, basin) or 0
    forecast(work, month, published_series(work.installation, basin), day)
    with work.database.transaction() as connection:
        commentary = revised(
            work.settings, commentary_on(connection, month, basin), texts, signature
        )
        add_commentary(connection, work.author, month, basin, commentary)
    return publish(work, month, basin, day, "draft")


def approve(
    work: Work,
    month: date,
    basin: str | None,
    signature: str | None = None,
    *,
    read: int | None = None,
) -> Publication:
    """Publish the draft, if it still says what the data do and is the one that was `read`."""
    draft = _draft(work, month, basin)
    forecast(work, month, published_series(work.installation, basin), draft.cut_off_day)
    with work.database.exclusive("publish", fence=True):
        proof = make_proof(work, month, basin, draft.cut_off_day)
        signed = revised(work.settings, proof.bulletin.commentary, {}, signature)
        with work.database.snapshot() as connection:
            is_as_drafted = drafts.draft_contents(connection, draft) == proof.contents
        if is_as_drafted and read in (None, draft.id):
            return issue(work, with_commentary(work, proof, signed), approved=True)
        day = _draft(work, month, basin).cut_off_day
    publish(work, month, basin, day, "draft")
    raise InputError(
        Message(
            "the bulletin has changed since that draft, so nothing was published: read the new "
            "draft, and approve that"
        )
    )


def discard(work: Work, month: date, basin: str | None) -> None:
    """Its commentary goes with it, unless an edition has that."""
    with work.database.exclusive("publish", fence=True):
        _draft(work, month, basin)
        with work.database.transaction() as connection:
            drafts.drop_draft(connection, month, basin)
            last = bulletins.latest_edition(connection, month, basin)
            kept = commentary_on(connection, month, basin, last.issued_at) if last else Commentary()
            add_commentary(connection, work.author, month, basin, kept)
        write_drafts(work.installation)


def withdraw(work: Work, month: date, basin: str | None, why: str) -> Edition:
    """The edition that stands. Those that it replaced do not come back."""
    why = required_reason(why)
    with work.database.exclusive("publish", fence=True):
        with work.database.transaction() as connection:
            edition = bulletins.latest_edition(connection, month, basin)
            if edition is None or edition.state != "approved":
                said = Message("no edition of %(month)s stands: see `hydromon edition list`")
                raise NotFoundError(said.filled(month=bulletin_name(month, basin)))
            bulletins.add_withdrawal(connection, edition, work.author, why)
        write_out(work.installation, month)
    return edition


def revised(
    settings: Settings, commentary: Commentary, texts: Mapping[str, str], signature: str | None
) -> Commentary:
    """With what was typed, which is refused if it cannot go into a bulletin."""
    for language, text in texts.items():
        if text.strip() and language not in settings.bulletin.languages:
            said = Message("no bulletin is made in %(language)s: add it to bulletin.languages")
            raise InputError(said.filled(language=language))
    typed = {language: paragraphs(text) for language, text in texts.items()}
    name = commentary.signature if signature is None else printable(signature)
    if any(len(text) > LONGEST_COMMENTARY for text in typed.values()):
        said = Message("the commentary is longer than %(most)s characters")
        raise InputError(said.filled(most=LONGEST_COMMENTARY))
    if len(name) > LONGEST_SIGNATURE:
        said = Message("the signature is longer than %(most)s characters")
        raise InputError(said.filled(most=LONGEST_SIGNATURE))
    written = {language: text for language, text in (commentary.texts | typed).items() if text}
    return Commentary(written, name)


def _draft(work: Work, month: date, basin: str | None) -> Draft:
    with work.database.snapshot() as connection:
        if draft := drafts.draft_of(connection, month, basin):
            return draft
    said = Message("there is no draft of %(month)s: make one with `hydromon run --draft`")
    raise NotFoundError(said.filled(month=bulletin_name(month, basin)))
