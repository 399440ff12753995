"""Settings: defaults, then `hydromon.toml` in the home folder, then `HYDROMON_*` variables."""

import os
import tomllib
from pathlib import Path
from typing import Any, Literal
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ConfigDict, Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, PydanticBaseSettingsSource, SettingsConfigDict

from hydromon.errors import InputError
from hydromon.text import decode

SETTINGS_FILE = "hydromon.toml"

Language = Literal["en", "pt-BR"]
ModelOptions = dict[str, dict[str, Any]]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class IngestSettings(Section):
    max_file_mb: int = Field(100, ge=1, le=900)
    max_unzipped_mb: int = Field(500, ge=1)
    max_nesting: int = Field(3, ge=1)
    mean_share: float = Field(0.8, gt=0, le=1)
    sum_share: float = Field(1.0, gt=0, le=1)


class FillSettings(Section):
    longest_gap: int = Field(12, ge=0)


class StationModels(Section):
    model: str | None = None
    also: tuple[str, ...] = ()
    options: ModelOptions = {}


class ForecastSettings(Section):
    model: str = "combined"
    also: tuple[str, ...] = ()
    options: ModelOptions = {}
    retrain_months: int = Field(12, ge=1)
    stations: dict[str, StationModels] = {}


class BulletinSettings(Section):
    issuer: str = "hydromon"
    logo: Path | None = None
    sources: str = ""
    languages: tuple[Language, ...] = Field(("en", "pt-BR"), min_length=1)
    reference_period: tuple[int, int] = (1991, 2020)

    @field_validator("reference_period")
    @classmethod
    def _ascending(cls, years: tuple[int, int]) -> tuple[int, int]:
        if years[0] > years[1]:
            raise ValueError("the first year is after the last")
        return years


class WorkerSettings(Section):
    count: int | None = Field(None, ge=1)
    timeout_seconds: float = Field(600, gt=0)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="HYDROMON_",
        env_nested_delimiter="__",
        env_ignore_empty=True,
        extra="forbid",
        frozen=True,
    )

    database_url: SecretStr | None = None
    time_zone: ZoneInfo = ZoneInfo("America/Sao_Paulo")
    language: Language = "en"
    ingest: IngestSettings = IngestSettings()
    fill: FillSettings = FillSettings()
    forecast: ForecastSettings = ForecastSettings()
    bulletin: BulletinSettings = BulletinSettings()
    workers: WorkerSettings = WorkerSettings()

    @classmethod
    def settings_customise_sources(
        cls,
        settings_cls: type[BaseSettings],
        init_settings: PydanticBaseSettingsSource,
        env_settings: PydanticBaseSettingsSource,
        dotenv_settings: PydanticBaseSettingsSource,
        file_secret_settings: PydanticBaseSettingsSource,
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        return env_settings, init_settings


def home_folder(default: str = "~/hydromon") -> Path:
    return Path(os.environ.get("HYDROMON_HOME") or default).expanduser().absolute()


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(decode(path.read_bytes()))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}") from None


def explain(error: ValidationError) -> str:
    """Name each wrong setting without repeating its value, which may be a secret."""
    return "; ".join(
        f"{'.'.join(map(str, problem['loc']))}: "
        + ("no such setting" if problem["type"] == "extra_forbidden" else problem["msg"])
        for problem in error.errors()
    )


def load_settings(home: Path) -> Settings:
    path = home / SETTINGS_FILE
    written = read_toml(path) if path.is_file() else {}
    try:
        return Settings(**written)
    except ValidationError as error:
        raise InputError(f"{path} or a HYDROMON_ variable: {explain(error)}") from None
    except ValueError as error:
        raise InputError(f"a HYDROMON_ variable: {error}") from None
