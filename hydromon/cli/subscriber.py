"""`hydromon subscriber`."""

import logging
from typing import Annotated

import typer

from hydromon.cli.options import Language
from hydromon.cli.output import show_table
from hydromon.cli.session import opened, working

app = typer.Typer(name="subscriber", help="Who gets bulletins by e-mail.", no_args_is_help=True)
log = logging.getLogger(__name__)

Address = Annotated[str, typer.Argument(help="An e-mail address.")]
_NETWORK = "the whole network"


@app.command()
def add(
    address: Address,
    basin: Annotated[
        str | None, typer.Option(metavar="NAME", help="This basin's bulletin, not the network's.")
    ] = None,
    language: Language = None,
) -> None:
    """Send someone the latest bulletin, and each one from now on."""
    from hydromon.operations.mail.subscriptions import subscribe

    with working() as work:
        added = subscribe(work, address, basin, language)
    log.info("%s gets the bulletin of %s, in %s.", added.address, basin or _NETWORK, added.language)
    if not work.settings.mail.host:
        log.warning("Nothing is sent until mail.host and mail.sender are set.")


@app.command()
def remove(
    address: Address,
    basin: Annotated[
        str | None, typer.Option(metavar="NAME", help="Only this subscription, not all of them.")
    ] = None,
) -> None:
    """Stop sending someone bulletins."""
    from hydromon.operations.mail.subscriptions import unsubscribe

    with working() as work:
        for ended in unsubscribe(work, address, basin):
            log.info("%s no longer gets the bulletin of %s.", address, ended.basin or _NETWORK)


@app.command("list")
def list_all() -> None:
    """Show every subscription."""
    from hydromon.store.subscribers import list_subscribers

    with opened() as installation, installation.database.snapshot() as connection:
        subscribers = list_subscribers(connection)
    rows = [(each.address, each.basin or _NETWORK, each.language) for each in subscribers]
    show_table(["Address", "Bulletin of", "Language"], rows)


@app.command()
def test(address: Address) -> None:
    """Send a test message now, to try the mail settings."""
    from hydromon.operations.mail.sending import send_trial

    with working() as work:
        send_trial(work, address)
    log.info("The server took a message for %s.", address)
