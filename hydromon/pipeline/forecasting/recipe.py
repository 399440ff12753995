"""Which models a station gets: its settings, checked, in the form that forecasts record."""

from collections.abc import Collection
from dataclasses import dataclass

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.models.registry import DAY_MODELS, check_options
from hydromon.settings import SETTINGS_FILE, Settings
from hydromon.settings.steps import ModelOptions, StationModels

HORIZON = 12
# Trained and audited everywhere, whatever the chosen model. Climatology is the reference.
ALWAYS = ("sarima", "ssa", "climatology")
FALLBACKS = ("combined", "sarima", "climatology")


@dataclass(frozen=True)
class Recipe:
    model: str
    models: ModelOptions
    longest_gap: int

    @property
    def reads_days(self) -> bool:
        return any(name in DAY_MODELS for name in self.models)

    def leader(self, among: Collection[str]) -> str | None:
        """The chosen model, or else the first of its fallbacks."""
        return next((name for name in (self.model, *FALLBACKS) if name in among), None)


def recipe_for(settings: Settings, station: str | None) -> Recipe:
    """With no station, that of any which has no settings of its own."""
    general = settings.forecast
    own = general.stations.get(station or "", StationModels())
    model = own.model or general.model
    options = general.options | own.options
    try:
        for name, given in options.items():
            check_options(name, given)
        names = (model, *general.also, *own.also, *ALWAYS)
        models = {name: check_options(name, options.get(name, {})) for name in names}
    except InputError as error:
        raise InputError(
            Message(
                "%(settings_file)s, forecast settings of %(station)s: %(error)s",
                settings_file=SETTINGS_FILE,
                station=station or Message("all stations"),
                error=error,
            )
        ) from None
    return Recipe(model, models, settings.fill.longest_gap)
