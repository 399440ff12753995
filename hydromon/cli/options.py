"""Arguments and options that several commands share."""

from collections.abc import Callable
from datetime import date
from typing import Annotated, Any, Literal

import typer

from hydromon.errors import InputError
from hydromon.months import parse_day, parse_month
from hydromon.variables import VARIABLES


def usage_parser(parse: Callable[[str], object]) -> Callable[[str], object]:
    """What `parse` refuses becomes wrong usage, with exit status 2."""

    def parser(text: str) -> object:
        try:
            return parse(text)
        except InputError as error:
            raise typer.BadParameter(str(error)) from None

    return parser


_month = usage_parser(parse_month)


def _variable(text: str) -> str:
    if text.lower() not in VARIABLES:
        raise typer.BadParameter(f"{text!r} is not one of {', '.join(VARIABLES)}")
    return text.lower()


def month_option(flag: str, help: str) -> Any:
    return typer.Option(flag, parser=_month, metavar="YYYY-MM", help=help)


def variable_option(help: str) -> Any:
    return typer.Option("--variable", parser=_variable, metavar="|".join(VARIABLES), help=help)


Code = Annotated[str, typer.Argument(metavar="STATION", help="The station's code.")]
Month = Annotated[date, typer.Argument(parser=_month, metavar="YYYY-MM", help="The month.")]
LastMonth = Annotated[
    date | None,
    month_option("--month", "The last month of data. By default, the latest that has ended."),
]
Through = Annotated[
    date | None,
    typer.Option(
        parser=usage_parser(parse_day),
        metavar="YYYY-MM-DD",
        help="The last day of data. Forecasts then see part of their first month.",
    ),
]
Stations = Annotated[
    list[str] | None,
    typer.Option("--station", metavar="CODE", help="Only this station. May be repeated."),
]
Basin = Annotated[str | None, typer.Option(metavar="NAME", help="Only this basin's stations.")]
Variable = Annotated[str | None, variable_option("Only this variable.")]
WhichVariable = Annotated[str | None, variable_option("Needed if the station has several.")]
Language = Annotated[
    Literal["en", "pt-BR"] | None, typer.Option(help="By default, the setting `language`.")
]
Why = Annotated[str, typer.Option(help="The reason, which is kept with the change.")]
Who = Annotated[str | None, typer.Option(help="Whom to record. By default, your login name.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show the report and write nothing.")]
