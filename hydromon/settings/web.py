"""Settings of the console and the API."""

from pydantic import Field

from hydromon.settings.group import SettingsGroup


class WebSettings(SettingsGroup):
    public_bulletins: bool = False
    session_hours: int = Field(12, ge=1, le=24 * 366)
    login_attempts: int = Field(5, ge=1)
    lockout_minutes: int = Field(15, ge=1, le=24 * 60)
    secure_cookies: bool = True
    trusted_proxies: tuple[str, ...] = ("127.0.0.1", "::1")
