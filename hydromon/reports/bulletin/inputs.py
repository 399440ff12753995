"""What a bulletin is made from. All of it is plain data that can be pickled."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

import numpy as np
import pandas as pd

from hydromon.commentary import Commentary
from hydromon.errors import Failure
from hydromon.levels import Level
from hydromon.messages import NOTHING, Message
from hydromon.station import Station
from hydromon.stats.classes import REFERENCE_YEARS
from hydromon.stats.indicators import Indicators
from hydromon.stats.series import Floats
from hydromon.stats.usual_days import RecentDays

Kind = Literal["issued", "hindcast"]


@dataclass(frozen=True)
class Fallback:
    """Why the leading model is not the one that was asked for."""

    replaces: str
    failure: Failure


@dataclass(frozen=True)
class NoForecast:
    reason: Literal["silent", "too_short", "failed"]
    detail: Message = NOTHING


@dataclass(frozen=True)
class Skill:
    """How the leading model's past forecasts of one kind did at one lead."""

    kind: Kind
    lead: int
    pairs: int
    skill: float | None
    """CRPS skill over climatology."""
    lower: float | None
    upper: float | None
    """The skill's confidence bounds; None with too few pairs."""
    coverage90: float | None
    """The share of outcomes inside the 90% range, from 0 to 1."""
    partly_seen: bool = False
    """Whether these are forecasts that had seen part of their first month."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Entry:
    """One series: a station and a variable."""

    station: Station
    variable: str
    record: pd.DataFrame
    """On a monthly PeriodIndex: value, origin, quality, test, lower, upper. It may have gaps."""
    low_threshold: float | None = None
    high_threshold: float | None = None
    open_flags: int = 0
    forecasts: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """By model: FORECAST_COLUMNS on a PeriodIndex of the months after the series' origin."""
    model: str | None = None
    """Which of `forecasts` leads; needed unless there are none."""
    fallback: Fallback | None = None
    kind: Kind = "issued"
    days_seen: int = 0
    """How far into their first month the forecasts saw."""
    no_forecast: NoForecast | None = None
    previous: pd.Series | None = None
    """Last month's forecast for the bulletin's month: one row of FORECAST_COLUMNS."""
    previous_kind: Kind = "issued"
    previous_days_seen: int = 0
    track_record: Sequence[Skill] = ()
    seasons: Mapping[int, Floats] = field(default_factory=dict)
    """By so many first months, the leading model's quantiles of them together."""
    levels: Sequence[Level] = ()
    indicators: Indicators = field(default_factory=Indicators)
    recent_days: RecentDays | None = None

    @property
    def reported(self) -> pd.DataFrame:
        """The record without its fills."""
        return self.record.iloc[np.flatnonzero(self.record["origin"].to_numpy() == "observed")]

    def __post_init__(self) -> None:
        if self.forecasts and self.model not in self.forecasts:
            raise ValueError(f"{self.station.code} has no forecast by its model, {self.model!r}")


@dataclass(frozen=True)
class ValueChanged:
    station: str
    """The station's code, as in the other changes."""
    variable: str
    month: pd.Period
    before: float | None
    after: float | None
    """None where there was, or is now, no usable value."""


@dataclass(frozen=True)
class ForecastChanged:
    station: str
    variable: str


@dataclass(frozen=True)
class StationChanged:
    station: str
    what: Literal["added", "left", "facts", "quality"]


@dataclass(frozen=True)
class BulletinChanged:
    what: Literal["withdrawal", "commentary", "look", "track_record"]


Difference = ValueChanged | ForecastChanged | StationChanged | BulletinChanged


@dataclass(frozen=True)
class Logo:
    content: bytes
    media_type: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Bulletin:
    month: pd.Period
    """The last month of data. Anything later in a record is ignored."""
    issued_at: datetime
    data_cutoff: datetime
    """When the data last changed. It is shown in the time zone of `issued_at`."""
    entries: Sequence[Entry]
    version: str
    revision: int = 1
    changes: Sequence[Difference] = ()
    """Since the previous revision."""
    issuer: str = ""
    logo: Logo | None = None
    basin: str | None = None
    """None for the whole network. It only names the bulletin: `entries` are all shown."""
    reference: tuple[int, int] = REFERENCE_YEARS
    sources: str = ""
    commentary: Commentary = field(default_factory=Commentary)
    is_draft: bool = False
