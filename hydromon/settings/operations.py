"""Settings for running unattended."""

import re
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, SecretStr, field_validator, model_validator
from pydantic_settings import NoDecode

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.settings.group import SettingsGroup

_WORD = r"[A-Za-z0-9#$&'*+/=^_{}~-]+"
_ADDRESS = re.compile(rf"{_WORD}(\.{_WORD})*@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*")
_LONGEST_ADDRESS = 254
_LONGEST_WAIT_MINUTES = 24 * 60


def mail_address(text: str) -> str:
    """One bare address, with nothing in it that could end a header or a command."""
    address = text.strip()
    if len(address) > _LONGEST_ADDRESS or not _ADDRESS.fullmatch(address):
        raise InputError(
            Message("%(text)s is not an e-mail address, such as ana@example.org", text=repr(text))
        )
    return address


Address = Annotated[str, AfterValidator(mail_address)]


class ScheduleSettings(SettingsGroup):
    bulletin_day: int = Field(10, ge=1, le=28)
    reissue_days: tuple[Annotated[int, Field(ge=2, le=28)], ...] = (10, 20)
    attempts: int = Field(10, ge=1, le=1000)
    retry_minutes: float = Field(1, ge=0)
    keep_backups: int = Field(14, ge=1)
    tick_seconds: float = Field(30, gt=0, le=3600)
    settle_seconds: float = Field(2, ge=0, le=600)
    stalled_hours: float = Field(26, gt=0, le=10_000)
    fetch_minutes: float = Field(5, gt=0)
    quiet_days: int = Field(3, ge=1, le=30)
    late_share: float = Field(0, ge=0, le=1)
    least_reported: float = Field(0.5, ge=0, le=1)
    wait_for_approval: bool = False

    def wait_after(self, attempt: int) -> timedelta:
        """The wait doubles with each failure, up to a day."""
        minutes = self.retry_minutes * 2.0 ** (attempt - 1)
        return timedelta(minutes=min(minutes, _LONGEST_WAIT_MINUTES))


class MailSettings(SettingsGroup):
    host: str | None = None
    port: int | None = Field(None, ge=1, le=65535)
    security: Literal["starttls", "tls", "none"] = "starttls"
    ca_file: Path | None = None
    username: str | None = None
    password: SecretStr | None = None
    sender: Address | None = None
    operators: Annotated[tuple[Address, ...], NoDecode] = ()
    ehlo_name: str | None = Field(None, pattern=r"^[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)+$")
    timeout_seconds: float = Field(60, gt=0)
    max_attachment_mb: float = Field(15, ge=0)

    @field_validator("operators", mode="before")
    @classmethod
    def _listed(cls, value: object) -> object:
        """A variable may hold a JSON list, or addresses with commas between."""
        return re.findall(r'[^\s,;"\[\]]+', value) if isinstance(value, str) else value

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.host and not self.sender:
            raise InputError(Message("with a host, set the sender's address too"))
        if self.username and self.security == "none":
            raise InputError(
                Message('a password is never sent without TLS: set security to "starttls"')
            )
        return self


class LogSettings(SettingsGroup):
    format: Literal["text", "json"] = "text"
