"""Settings that are well formed, but name a model, station, index or file that there is not."""

from collections.abc import Iterator

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.pipeline.installation import Installation
from hydromon.settings.steps import ForecastSettings
from hydromon.store.database import Connection
from hydromon.store.indices import index_names
from hydromon.store.stations import stations_by_code


def settings_problems(installation: Installation, connection: Connection) -> Iterator[Message]:
    forecast = installation.settings.forecast
    # Their checks take as long to load as all the rest of `status`, so they wait to be needed.
    if forecast.model_fields_set & {"model", "also", "options", "stations"}:
        yield from _model_problems(installation)
    if installation.settings.bulletin.logo:
        yield from _logo_problems(installation)
    known = stations_by_code(connection, forecast.stations)
    for code in sorted(forecast.stations.keys() - known.keys()):
        yield Message("forecast.stations names %(code)s, which is no station", code=repr(code))
    # The usual ones are offered if they are ever fetched, and need not be.
    named = set(forecast.indices) - set(ForecastSettings().indices)
    for name in sorted(named - index_names(connection)):
        yield Message("forecast.indices names %(name)s, which is not stored", name=repr(name))


def _model_problems(installation: Installation) -> Iterator[Message]:
    from hydromon.pipeline.forecasting.recipe import recipe_for

    try:
        for code in [None, *installation.settings.forecast.stations]:
            recipe_for(installation.settings, code)
    except InputError as error:
        yield error.message


def _logo_problems(installation: Installation) -> Iterator[Message]:
    from hydromon.pipeline.publishing.logo import logo_of

    try:
        logo_of(installation)
    except InputError as error:
        yield error.message
