"""Settings: defaults, then `hydromon.toml` in the home folder, then `HYDROMON_*` variables."""

import os
import tomllib
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from pydantic import SecretStr, ValidationError
from pydantic_settings import BaseSettings, PydanticBaseSettingsSource, SettingsConfigDict

from hydromon.errors import InputError
from hydromon.messages import Message, joined
from hydromon.settings.group import Language
from hydromon.settings.operations import LogSettings, MailSettings, ScheduleSettings
from hydromon.settings.services import AnaSettings, IndexSettings, OnsSettings, UsgsSettings
from hydromon.settings.steps import (
    BulletinSettings,
    FillSettings,
    ForecastSettings,
    IngestSettings,
    WorkerSettings,
)
from hydromon.settings.web import WebSettings
from hydromon.text import decode

SETTINGS_FILE = "hydromon.toml"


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
    ana: AnaSettings = AnaSettings()
    ons: OnsSettings = OnsSettings()
    usgs: UsgsSettings = UsgsSettings()
    indices: IndexSettings = IndexSettings()
    schedule: ScheduleSettings = ScheduleSettings()
    mail: MailSettings = MailSettings()
    log: LogSettings = LogSettings()
    web: WebSettings = WebSettings()

    @property
    def usual_language(self) -> Language:
        """Of bulletins: the installation's own, if they are made in it."""
        published = self.bulletin.languages
        return self.language if self.language in published else published[0]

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
        raise InputError(joined(": ", [path, error])) from None


def wrong_settings(error: ValidationError) -> Message:
    """Name each wrong setting without repeating its value, which may be a secret."""
    problems = []
    for problem in error.errors():
        cause = problem.get("ctx", {}).get("error") or problem["msg"]
        if problem["type"] == "extra_forbidden":
            cause = Message("no such setting")
        problems.append(joined(": ", [".".join(map(str, problem["loc"])), cause]))
    return joined("; ", problems)


def load_settings(home: Path) -> Settings:
    path = home / SETTINGS_FILE
    written = read_toml(path) if path.is_file() else {}
    try:
        return Settings(**written)
    except ValidationError as error:
        raise InputError(
            Message(
                "%(path)s or a HYDROMON_ variable: %(error)s",
                path=path,
                error=wrong_settings(error),
            )
        ) from None
    except ValueError as error:
        raise InputError(Message("a HYDROMON_ variable: %(error)s", error=error)) from None
