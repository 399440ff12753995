"""What the sections of the settings have in common."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

Language = Literal["en", "pt-BR"]


class SettingsGroup(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)
