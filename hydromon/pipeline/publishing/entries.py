"""Gathering what a bulletin says about each series, as of the bulletin's month."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import Any, get_args

import numpy as np
import pandas as pd

from hydromon.errors import Failure
from hydromon.months import add_months, as_index, freshness_of
from hydromon.pipeline.forecasting.outlooks import as_table, standing_outlooks
from hydromon.pipeline.record.cut import Cut, Neighbourhood
from hydromon.pipeline.record.history import RECORD_COLUMNS, as_record, prepare_history
from hydromon.pipeline.work import Work
from hydromon.reports.audit import track_record
from hydromon.reports.bulletin import Entry, Fallback, NoForecast, Skill
from hydromon.store.database import Connection
from hydromon.store.forecasts import Kind, forecasts_in, outlooks_of
from hydromon.store.network import Network
from hydromon.store.scores import scored_pairs
from hydromon.store.stations import Series, stations_by_code


@dataclass(frozen=True)
class _Checked:
    record: pd.DataFrame
    last_month: date | None
    open_flags: int


def gather_entries(
    work: Work, networks: dict[str, Network], series: Sequence[Series], month: date
) -> list[Entry]:
    """A series with no data up to the month did not exist yet, and is left out."""
    with work.database.snapshot() as connection:
        stations = stations_by_code(connection)
    check = partial(_check, longest_gap=work.settings.fill.longest_gap)
    arounds = dict(_neighbourhoods(work, networks, series, month))
    entries = {}
    results = work.workers.map(check, arounds.items())
    for each, checked in work.track("Gathering", results, len(arounds)):
        entry = Entry(
            station=stations[each.station],
            variable=each.variable,
            record=pd.DataFrame([], as_index([]), RECORD_COLUMNS),
            low_threshold=each.low_threshold,
            high_threshold=each.high_threshold,
        )
        if isinstance(checked, Failure):
            entries[each] = replace(entry, no_forecast=NoForecast("failed", checked.detail))
            continue
        with work.database.snapshot() as connection:
            said = _outlook(work, connection, each, checked.last_month, month)
            said |= _previous(connection, each, month)
            said["track_record"] = list(_skills(connection, each, said.get("model"), month))
        entries[each] = replace(entry, record=checked.record, open_flags=checked.open_flags, **said)
    return [entries[each] for each in series if each in entries]


def _neighbourhoods(
    work: Work, networks: dict[str, Network], series: Sequence[Series], month: date
) -> Iterator[tuple[Series, Neighbourhood]]:
    for variable, network in networks.items():
        group = [each for each in series if each.variable == variable]
        cut = Cut(network, [each.station for each in group], month)
        for each in group:
            around = cut.around(each.station, work.checks.get(each.id))
            if len(around.values) or around.marks:
                yield each, around


def _check(around: Neighbourhood, longest_gap: int) -> _Checked:
    history = prepare_history(around, longest_gap)
    return _Checked(as_record(around, history), history.last_month, history.open_flags)


def _outlook(
    work: Work, connection: Connection, series: Series, origin: date | None, month: date
) -> dict[str, Any]:
    if origin is None or freshness_of(origin, month) == "silent":
        return {"no_forecast": NoForecast("silent")}
    standing = standing_outlooks(work, connection, series, origin, origin)
    if not standing:
        return {"no_forecast": NoForecast("failed")}
    outlook = max(standing, key=lambda each: (each.kind == "issued", each.id))
    chosen = outlook.recipe["model"]
    failure = outlook.failures.get(chosen)
    if outlook.lead_model is None:
        last_resort = outlook.failures["climatology"]
        return {"no_forecast": NoForecast(last_resort.cause, last_resort.detail)}
    return {
        "forecasts": {f.model: as_table(outlook, f) for f in forecasts_in(connection, [outlook])},
        "model": outlook.lead_model,
        "fallback": Fallback(chosen, failure) if failure else None,
        "kind": outlook.kind,
    }


def _previous(connection: Connection, series: Series, month: date) -> dict[str, Any]:
    """The forecast that an audit would count: the first issued, or else the latest hindcast."""
    origin = add_months(month, -1)
    made = [each for each in outlooks_of(connection, series, origin, origin) if each.lead_model]
    if not made:
        return {}
    outlook = next((each for each in made if each.kind == "issued"), made[-1])
    [lead] = [f for f in forecasts_in(connection, [outlook]) if f.model == outlook.lead_model]
    return {"previous": as_table(outlook, lead).iloc[0], "previous_kind": outlook.kind}


def _skills(
    connection: Connection, series: Series, model: str | None, month: date
) -> Iterator[Skill]:
    if model is None:
        return
    for kind in get_args(Kind):
        pairs = scored_pairs(connection, [series], kind, last=month, models=[model, "climatology"])
        for lead, count, *figures in track_record(pairs, model).itertuples(index=False):
            known = (None if np.isnan(figure) else float(figure) for figure in figures)
            yield Skill(kind, int(lead), int(count), *known)
