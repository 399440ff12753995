"""Settings of the steps, from ingest to bulletin."""

from pathlib import Path
from typing import Any

from pydantic import Field, field_validator

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.settings.group import Language, SettingsGroup

ModelOptions = dict[str, dict[str, Any]]


class IngestSettings(SettingsGroup):
    max_file_mb: int = Field(64, ge=1, le=900)
    max_unzipped_mb: int = Field(256, ge=1)
    max_nesting: int = Field(3, ge=1)
    mean_share: float = Field(0.8, gt=0, le=1)
    sum_share: float = Field(1.0, gt=0, le=1)


class FillSettings(SettingsGroup):
    longest_gap: int = Field(12, ge=0)


class StationModels(SettingsGroup):
    model: str | None = None
    also: tuple[str, ...] = ()
    options: ModelOptions = Field(default_factory=dict)


class ForecastSettings(SettingsGroup):
    model: str = "combined"
    also: tuple[str, ...] = ()
    options: ModelOptions = Field(default_factory=dict)
    retrain_months: int = Field(12, ge=1)
    indices: tuple[str, ...] = ("nino34", "atlantic")
    stations: dict[str, StationModels] = Field(default_factory=dict)


class BulletinSettings(SettingsGroup):
    issuer: str = "hydromon"
    logo: Path | None = None
    site: Path | None = None
    sources: str = ""
    languages: tuple[Language, ...] = Field(("en", "pt-BR"), min_length=1)
    reference_period: tuple[int, int] = (1991, 2020)
    minor_change: float = Field(0.05, ge=0, le=1)

    @field_validator("reference_period")
    @classmethod
    def _ascending(cls, years: tuple[int, int]) -> tuple[int, int]:
        if years[0] > years[1]:
            raise InputError(Message("the first year is after the last"))
        return years


class WorkerSettings(SettingsGroup):
    count: int | None = Field(None, ge=1)
    timeout_seconds: float = Field(600, gt=0)
    dask_address: str | None = None
