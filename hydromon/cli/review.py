"""`hydromon review`."""

import logging
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hydromon.cli.options import Code, WhichVariable, Who, Why, usage_parser
from hydromon.cli.output import show_table
from hydromon.cli.session import opened, working
from hydromon.months import day_range, month_range, parse_day, parse_month
from hydromon.text import typed_number

if TYPE_CHECKING:
    from hydromon.decisions import Verdict

app = typer.Typer(name="review")
log = logging.getLogger(__name__)

OneStation = Annotated[str | None, typer.Option(metavar="CODE", help="Only this station.")]


@dataclass(frozen=True)
class When:
    date: date
    is_day: bool

    def __str__(self) -> str:
        return self.date.isoformat()[: 10 if self.is_day else 7]


def _when(text: str) -> When:
    is_day = text.count("-") > 1
    return When(parse_day(text) if is_day else parse_month(text), is_day)


_WHEN: dict[str, Any] = {"parser": usage_parser(_when), "metavar": "YYYY-MM[-DD]"}
MonthOrDay = Annotated[When, typer.Argument(help="The month, or the day.", **_WHEN)]
Through = Annotated[
    When | None, typer.Option("--to", help="Rule on all up to this one too.", **_WHEN)
]


@app.callback(invoke_without_command=True)
def review(context: typer.Context, station: OneStation = None) -> None:
    """List the open flags, and accept, reject or correct values."""
    if context.invoked_subcommand is None:
        list_(station)


@app.command("list")
def list_(station: OneStation = None) -> None:
    """List the open flags, the latest months first."""
    from hydromon.pipeline.selection import station_coded
    from hydromon.store.flags import FlagFilter, open_flags

    with opened() as installation, installation.database.snapshot() as connection:
        code = station_coded(connection, station).code if station else None
        flags = open_flags(connection, FlagFilter([code] if code else None))
    if not flags:
        log.info("No open flags.")
        return
    show_table(
        ("station", "variable", "month", "value", "quality", "test"),
        ((f.station, f.variable, f.month, f.value, f.quality, f.test) for f in flags),
    )


@app.command()
def days(station: OneStation = None) -> None:
    """List the flagged days, the latest first. Days in a row with one cause share a line."""
    from hydromon.pipeline.selection import station_coded
    from hydromon.store.days import flagged_days
    from hydromon.store.flags import FlagFilter

    with opened() as installation, installation.database.snapshot() as connection:
        code = station_coded(connection, station).code if station else None
        flags = flagged_days(connection, FlagFilter([code] if code else None))
    if not flags:
        log.info("No flagged days.")
        return
    show_table(
        ("station", "variable", "day", "to", "value", "quality", "test"),
        ((*f[:2], str(f.first), str(f.last) if f.last > f.first else None, *f[4:]) for f in flags),
    )


@app.command("accept", help="Vouch for a value, whatever the checks say of it.")
@app.command("reject", help="Mark a value as bad. It stays visible and feeds nothing.")
def rule(
    context: typer.Context,
    station: Code,
    when: MonthOrDay,
    why: Why,
    to: Through = None,
    variable: WhichVariable = None,
    who: Who = None,
) -> None:
    from hydromon.pipeline.intake.review import decide

    verdict: Verdict = "accepted" if context.info_name == "accept" else "rejected"
    last = to or when
    if last.is_day != when.is_day:
        raise typer.BadParameter("give two months, or two days")
    dates = (day_range if when.is_day else month_range)(when.date, last.date)
    with working(who) as work:
        count = decide(work, verdict, station, variable, dates, why, on_days=when.is_day)
    log.info("%s: %d %s %s.", station, count, "value" if count == 1 else "values", verdict)


@app.command()
def correct(
    station: Code,
    when: MonthOrDay,
    value: Annotated[
        str,
        typer.Option(metavar="NUMBER", help="In the variable's own unit, with no thousands mark."),
    ],
    why: Why,
    variable: WhichVariable = None,
    who: Who = None,
) -> None:
    """Correct a month's or a day's value, or type in one that is missing."""
    from hydromon.pipeline.intake.review import enter_value

    number = typed_number(value, "--value")
    with working(who) as work:
        enter_value(work, station, variable, when.date, number, why, on_day=when.is_day)
    # Never three decimals, which a Brazilian would read as thousands.
    log.info("%s, %s: now %.4f.", station, when, number)
