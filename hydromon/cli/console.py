"""The commands for the console and its users."""

from typing import Annotated

import typer

from hydromon.cli import user
from hydromon.cli.session import opened

app = typer.Typer()
app.add_typer(user.app, rich_help_panel="Console")


@app.command(rich_help_panel="Console")
def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    host: Annotated[
        str, typer.Option(help="The address to listen on. 0.0.0.0 lets other machines in.")
    ] = "127.0.0.1",
) -> None:
    """Serve the web console and the JSON API."""
    with opened() as installation:
        # After `opened`, which must limit the numeric libraries' threads before they load.
        from hydromon.web import server

        server.serve(installation, host, port)
