"""The commands for running unattended."""

import typer

from hydromon.cli import schedule, status, subscriber

app = typer.Typer()
app.command(rich_help_panel="Operations")(status.status)
for group in (schedule.app, subscriber.app):
    app.add_typer(group, rich_help_panel="Operations")
