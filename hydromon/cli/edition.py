"""`hydromon edition`."""

import logging
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hydromon.cli.options import Language, Month, Who
from hydromon.cli.output import show_table
from hydromon.cli.session import opened, working
from hydromon.text import decode

if TYPE_CHECKING:
    from hydromon.pipeline.publishing.publish import Publication

app = typer.Typer(
    name="edition",
    help="List, comment on, approve or withdraw bulletins, or write them as a site.",
    no_args_is_help=True,
)
log = logging.getLogger(__name__)

OfBasin = Annotated[
    str | None, typer.Option(metavar="NAME", help="This basin's bulletin, not the network's.")
]
Signature = Annotated[
    str | None, typer.Option("--sign", metavar="NAME", help="Who signs it, as it is to be printed.")
]


@app.command("list")
def list_() -> None:
    """List the drafts, then every edition, the latest first."""
    from hydromon.store.bulletins import list_editions
    from hydromon.store.drafts import list_drafts

    with opened() as installation, installation.database.snapshot() as connection:
        drafts, editions = list_drafts(connection), list_editions(connection)
    if not (drafts or editions):
        log.info("No bulletins yet. Make one with `hydromon run`.")
        return
    rows: list[tuple[object, ...]] = [
        (
            e.month,
            e.basin,
            e.revision,
            "draft",
            installation.local(e.made_at),
            e.who,
            "; ".join(map(str, e.holds)),
        )
        for e in drafts
    ]
    rows += [
        (
            e.month,
            e.basin,
            e.revision,
            e.state,
            installation.local(e.issued_at),
            e.who,
            e.why_withdrawn,
        )
        for e in editions
    ]
    show_table(("month", "basin", "revision", "state", "made", "who", "why"), rows)


@app.command()
def comment(
    month: Month,
    text: Annotated[
        str | None, typer.Option(help="The commentary. An empty one clears it.")
    ] = None,
    file: Annotated[
        Path | None, typer.Option(readable=False, help="A text file that holds it.")
    ] = None,
    language: Language = None,
    signature: Signature = None,
    basin: OfBasin = None,
    who: Who = None,
) -> None:
    """Add your own words to a month's bulletin, and make its draft with them.

    With no --text, --file or --sign, they are read from standard input.
    """
    from hydromon.pipeline.publishing import editions

    if text is not None and file:
        raise typer.BadParameter("give --text or --file, but not both")
    if file:
        text = decode(file.read_bytes())
    elif text is None and signature is None:
        if sys.stdin.isatty():
            log.info("Type the commentary, then Ctrl-D.")
        if not (text := decode(sys.stdin.buffer.read())).strip():
            raise typer.BadParameter("give the commentary with --text, --file or standard input")
    with working(who) as work:
        written: str = language or work.settings.usual_language
        texts = {} if text is None else {written: text}
        tell_publication(editions.comment(work, month, basin, texts, signature))


@app.command()
def approve(
    month: Month, signature: Signature = None, basin: OfBasin = None, who: Who = None
) -> None:
    """Publish a month's draft. The scheduler's next pass mails it."""
    from hydromon.pipeline.publishing import editions

    with working(who) as work:
        tell_publication(editions.approve(work, month, basin, signature))


@app.command()
def discard(month: Month, basin: OfBasin = None, who: Who = None) -> None:
    """Drop a month's draft, and any commentary that was written for it."""
    from hydromon.pipeline.publishing import editions

    with working(who) as work:
        editions.discard(work, month, basin)
    log.info("The draft is discarded.")


@app.command()
def withdraw(
    month: Month,
    why: Annotated[str, typer.Option(help="The reason, which its readers will see.")],
    basin: OfBasin = None,
    who: Who = None,
) -> None:
    """Withdraw a month's bulletin. It is kept, and says so to whoever opens it."""
    from hydromon.pipeline.publishing import editions
    from hydromon.store.bulletins import list_editions

    with working(who) as work:
        edition = editions.withdraw(work, month, basin, why)
        with work.database.snapshot() as connection:
            others = list_editions(connection, month, standing=True)
    log.info("Revision %d is withdrawn.", edition.revision)
    log.info("The scheduler's next pass tells those who were sent it.")
    for each in others:
        log.warning("That of %s still stands.", each.basin or "the whole network")


@app.command()
def site(folder: Annotated[Path, typer.Argument(help="Where to write it.")]) -> None:
    """Write the public front page and every edition that stands, as a static site."""
    from hydromon.pipeline.publishing.site import write_site

    with opened() as installation:
        print(write_site(installation, folder))


def tell_publication(publication: "Publication") -> None:
    from hydromon.store.drafts import Draft

    edition = publication.edition
    for doubt in [*publication.holds, *(edition.doubts if isinstance(edition, Draft) else ())]:
        log.warning("Take care: %s.", doubt)
    if isinstance(edition, Draft):
        log.info("The draft of revision %d, for `hydromon edition approve`:", edition.revision)
    elif publication.new:
        log.info("Published revision %d of the bulletin:", edition.revision)
    else:
        log.info("Nothing has changed since revision %d of the bulletin:", edition.revision)
    print(*publication.files, sep="\n", flush=True)
