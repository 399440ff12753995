"""The commands for the console and its users."""

import typer

app = typer.Typer()
