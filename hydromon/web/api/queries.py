"""What each route of the API may be asked. An unknown parameter is refused, never ignored."""

from datetime import date, datetime
from functools import partial
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema, model_validator

from hydromon.months import cut_off_date, parse_day, parse_month
from hydromon.readers.options import DateOrder, DecimalMark
from hydromon.reports.audit import DEFAULT_GROUPING, GROUPINGS
from hydromon.settings.group import Language
from hydromon.store.forecasts import Kind
from hydromon.text import typed_moment
from hydromon.variables import VARIABLES


def _moment(text: str) -> datetime:
    # An unescaped "+" in an offset arrives as a space.
    day, mark, rest = text.strip().partition("T")
    return typed_moment(day + mark + rest.replace(" ", "+"))


def _day(text: str, *, end: bool) -> date:
    """A month stands for its first day, or for its `end`."""
    if text.count("-") != 1:
        return parse_day(text)
    return cut_off_date(parse_month(text), 0) if end else parse_month(text)


def _text(**schema: object) -> WithJsonSchema:
    return WithJsonSchema({"type": "string", **schema})


Month = Annotated[date, BeforeValidator(parse_month), _text(examples=["2011-12"])]
FirstDay = Annotated[
    date, BeforeValidator(partial(_day, end=False)), _text(examples=["2011-12-01"])
]
LastDay = Annotated[date, BeforeValidator(partial(_day, end=True)), _text(examples=["2011-12"])]
Moment = Annotated[datetime, BeforeValidator(_moment), _text(examples=["2024-03-05T14:30-03:00"])]
Variable = Annotated[str, _text(enum=list(VARIABLES))]


class Query(BaseModel):
    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, given: dict[str, Any]) -> dict[str, Any]:
        """Forms send the fields that were left empty."""
        kept = {
            name: [each for each in value if each] if isinstance(value, list) else value
            for name, value in given.items()
        }
        return {name: value for name, value in kept.items() if value not in ("", [])}


class Paged(Query):
    format: Literal["json", "csv", "xlsx"] | None = Field(
        None,
        description="By default JSON, unless the Accept header asks for text/csv. A workbook has "
        "all the rows, with names and units.",
    )
    language: Language | None = Field(None, description="Of a workbook. By default, the browser's.")
    whole: bool = Field(False, description="All the rows in one answer, up to a million.")
    limit: int = Field(1000, ge=1, le=10_000, description="The most rows in a page.")
    cursor: str = Field("", description="Where to go on. Take it from `next`.")


class StationQuery(Paged):
    station: list[str] = Field([], description="Only this station. May be repeated.")
    basin: str | None = Field(None, description="Only this basin's stations.")


class StationListQuery(StationQuery):
    format: Literal["json", "csv", "xlsx", "geojson"] | None = Field(  # type: ignore[assignment]
        None, description="GeoJSON has all the stations, with each variable's last month."
    )


class SeriesQuery(StationQuery):
    variable: Variable | None = Field(None, description="Only this variable.")


class ObservationQuery(SeriesQuery):
    first: Month | None = Field(None, alias="from", description="The first month.")
    last: Month | None = Field(None, alias="to", description="The last month.")
    known_at: Moment | None = Field(
        None,
        description="The record as it stood then. With no offset, in the installation's time "
        "zone; with no time, at the end of that day.",
    )


class DayQuery(SeriesQuery):
    first: FirstDay | None = Field(None, alias="from", description="The first day, or month.")
    last: LastDay | None = Field(None, alias="to", description="The last day, or month.")
    known_at: Moment | None = Field(None, description="The days as they stood then.")


class FlagQuery(SeriesQuery):
    quality: Literal["suspect", "bad"] | None = Field(None, description="Only this quality.")
    first: Month | None = Field(None, alias="from", description="The first month.")


class IndicatorQuery(SeriesQuery):
    month: Month | None = Field(None, description="As of this month. By default, each one's last.")


class SeasonQuery(SeriesQuery):
    origin: str = Field(
        "latest", description="A last month of data, `latest`, or `all` that were ever stored."
    )


class ForecastQuery(SeriesQuery):
    origin: str | None = Field(
        None,
        description="A last month of data, or `latest`: only the forecasts last made from it. "
        "By default, every forecast ever stored.",
        examples=["latest"],
    )
    model: list[str] = Field([], description="Only this model. May be repeated.")
    kind: Kind | None = Field(None, description="Only forecasts of this kind.")


class AccuracyQuery(SeriesQuery):
    kind: Kind | None = Field(None, description="Never both. By default, issued if any are scored.")
    model: list[str] = Field(
        [], description="Only this model, beside climatology. May be repeated."
    )
    lead: list[Annotated[int, Field(ge=1, le=12)]] = Field(
        [], description="Only this lead. May be repeated."
    )
    first: Month | None = Field(None, alias="from", description="The first month forecast.")
    last: Month | None = Field(None, alias="to", description="The last month forecast.")
    day: int = Field(
        0, ge=0, le=30, description="Forecasts that saw about so many days of their first month."
    )
    by: str = Field(
        ",".join(DEFAULT_GROUPING), description=f"Groups, with commas: {', '.join(GROUPINGS)}."
    )


class BulletinQuery(Paged):
    month: Month | None = Field(None, description="Only the bulletins of this last month of data.")


class IngestQuery(Query):
    name: str | None = Field(None, description="The file's name, for the list of deliveries.")
    station: str | None = Field(None, description="For a file that names no station.")
    variable: Variable | None = Field(None, description="For a file that does not say.")
    unit: str | None = Field(None, description="The file's unit, such as l/s, ft3/s or m.")
    date_order: DateOrder | None = Field(None, description="How to read 01/02/2020.")
    decimal: DecimalMark | None = Field(None, description="Which mark comes before decimals.")
    column: str | None = Field(None, description="Which column to read: its heading or number.")
    skip_bad_rows: bool = Field(False, description="Store the other rows, instead of none.")
    dry_run: bool = Field(False, description="Report, and write nothing.")
