"""Settings for running unattended."""

from typing import Literal

from hydromon.settings.section import Section


class ScheduleSettings(Section):
    pass


class MailSettings(Section):
    pass


class LogSettings(Section):
    format: Literal["text", "json"] = "text"
