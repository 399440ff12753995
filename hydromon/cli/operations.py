"""The commands for running unattended."""

import typer

app = typer.Typer()
