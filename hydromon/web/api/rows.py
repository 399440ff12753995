"""What the API answers. A row's fields are also the columns of its CSV, in this order."""

from typing import Generic, Literal, TypeVar

from pydantic import BaseModel, Field, create_model

from hydromon.pipeline.forecasting.exports import SEASON_HEADER
from hydromon.stats.series import QUANTILE_COLUMNS
from hydromon.store.forecasts import Kind

Row = TypeVar("Row", bound=BaseModel)


class Page(BaseModel, Generic[Row]):
    items: list[Row]
    next: str | None = Field(description="The address of the next page; null on the last.")


class Problem(BaseModel):
    detail: str = Field(description="What was refused, and why.")


class Station(BaseModel):
    code: str
    name: str | None
    river: str | None
    basin: str | None
    state: str | None
    latitude: float | None = Field(description="In decimal degrees; south is negative.")
    longitude: float | None = Field(description="In decimal degrees; west is negative.")
    drainage_area_km2: float | None
    variables: list[str] = Field(description="What it measures. In CSV, with spaces between.")


class Observation(BaseModel):
    station: str
    variable: str
    month: str = Field(description="YYYY-MM.")
    value: float = Field(description="Flow in m³/s, rain in mm, stage in cm, turbidity in NTU.")
    origin: Literal["observed", "filled"]
    quality: Literal["good", "suspect", "bad"] = Field(description="A bad value feeds nothing.")
    test: str = Field(description="The test or person that decided the quality; a fill's method.")
    source: Literal["reviewed", "raw", "reported", "telemetry", "derived", ""] = Field(
        description="Where most of its days came from. Empty for a fill."
    )


class Day(BaseModel):
    station: str
    variable: str
    date: str = Field(description="YYYY-MM-DD.")
    value: float = Field(description="In the unit of its month's.")
    quality: Literal["good", "suspect", "bad"]
    test: str = Field(description="The test or person that decided the quality.")
    source: Literal["reviewed", "raw", "reported", "telemetry", "derived"]


class Flag(BaseModel):
    station: str
    variable: str
    resolution: Literal["month", "day"]
    first: str = Field(description="The month, or the first day of the run.")
    last: str
    value: float = Field(description="That of the first.")
    quality: Literal["suspect", "bad"]
    test: str


class Indicator(BaseModel):
    station: str
    variable: str
    month: str = Field(description="The month that it is of. Nothing later was read.")
    indicator: str = Field(description="Such as q90, q7_10, days_below_q95, spi3 or ssi12.")
    value: float
    unit: str
    label: str = Field(description="A drought's grade, S0 to S4, or an alert level's name.")


class _SeasonMean(BaseModel):
    station: str
    variable: str
    model: str
    kind: Kind
    origin: str = Field(description="The last month of data.")
    days_seen: int
    months: int = Field(description="3, 6 or 12.")
    first_month: str
    last_month: str
    mean: float = Field(description="Of the months' mean or, for rain, of their total.")


Season = create_model(  # type: ignore[call-overload]
    "Season",
    __base__=_SeasonMean,
    **dict.fromkeys(QUANTILE_COLUMNS, (float, ...)),
    **dict.fromkeys(
        SEASON_HEADER[SEASON_HEADER.index(QUANTILE_COLUMNS[-1]) + 1 :], (float | None, ...)
    ),
)


class _ForecastMean(BaseModel):
    station: str
    variable: str
    model: str
    kind: Kind = Field(description="Issued if made before its first month had ended.")
    origin: str = Field(description="The last month of data.")
    month: str = Field(description="The month forecast.")
    lead: int = Field(description="Months from the origin.")
    mean: float


Forecast = create_model(  # type: ignore[call-overload]
    "Forecast",
    __base__=_ForecastMean,
    **dict.fromkeys(QUANTILE_COLUMNS, (float, ...)),
    days_seen=(int, Field(description="How far into its first month it saw; 0 for not at all.")),
)


class Score(BaseModel):
    """Of basin, station, lead, season and year, a row has those that `by` names."""

    kind: Kind
    basin: str | None = None
    station: str | None = None
    variable: str
    model: str
    lead: int | None = None
    season: str | None = Field(None, description="DJF, MAM, JJA or SON.")
    year: int | None = None
    metric: str = Field(description="Such as rmse or coverage90, as in `hydromon audit`.")
    value: float | None
    n: int = Field(description="The number of pairs behind the value.")
    days_seen_least: int = Field(description="Of their first month, by the forecasts scored.")
    days_seen_most: int


class BulletinFile(BaseModel):
    month: str = Field(description="The last month of data.")
    basin: str | None = Field(description="Null for the whole network.")
    revision: int
    issued_at: str = Field(description="ISO 8601, with its offset.")
    language: str
    format: Literal["html", "pdf", "csv"]
    url: str
    state: Literal["approved", "replaced", "withdrawn"]


class IngestedSeries(BaseModel):
    station: str
    variable: str
    first: str
    last: str
    new: int
    revised: int
    unchanged: int
    incomplete: int = Field(description="Months with too few days for a value.")
    filled: int
    flags: int
    lost: int = Field(description="Of the revised months, those that no longer have a value.")
    long_gaps: int = Field(description="Gaps, in or beside these months, too long to fill.")
    assumed: list[str] = Field(description="What the file left unsaid: variable, unit.")


class Ingested(BaseModel):
    delivery: int | None = Field(description="Its number; null after a dry run.")
    repeated: bool = Field(description="The same file is already that delivery: nothing was done.")
    series: list[IngestedSeries] = Field(description="For each, its months counted by outcome.")
    new_stations: list[str]
    skipped: list[str] = Field(description="Members of a zip that hold nothing to read.")
    bad_rows: list[str]
    notes: list[str]
