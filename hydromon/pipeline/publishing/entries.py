"""Gathering what a bulletin says about each series, as of the bulletin's month."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import product
from typing import Any, get_args

import numpy as np
import pandas as pd

from hydromon.errors import Failure
from hydromon.levels import Level
from hydromon.months import add_months, as_index, freshness_of
from hydromon.pipeline.forecasting.outlooks import as_table, leading_forecast
from hydromon.pipeline.forecasting.standing import standing_outlooks
from hydromon.pipeline.record.cut import Cut, Neighbourhood
from hydromon.pipeline.record.cut_months import CutMonths, load_cut_months
from hydromon.pipeline.record.history import RECORD_COLUMNS, as_record, prepare_history
from hydromon.pipeline.record.indicators import sound_days
from hydromon.pipeline.record.supplement import Stock
from hydromon.pipeline.work import Work
from hydromon.reports.audit import track_record
from hydromon.reports.audit.days_seen import NONE_SEEN, band_of
from hydromon.reports.bulletin import Entry, Fallback, NoForecast, Skill
from hydromon.reports.bulletin.condition import observed_values
from hydromon.stats.indicators import indicators_of
from hydromon.stats.usual_days import recent_days
from hydromon.store.bulletins import latest_edition
from hydromon.store.database import Connection
from hydromon.store.day_records import NO_DAYS, DayRecord, load_days
from hydromon.store.forecasts import Kind, Outlook, forecasts_in, outlooks_of
from hydromon.store.levels import levels_by_series
from hydromon.store.network import Network
from hydromon.store.scores import scored_pairs
from hydromon.store.seasons import seasons_of
from hydromon.store.stations import Series, stations_by_code


@dataclass(frozen=True)
class _Material:
    """What a worker needs to say how a series stands."""

    around: Neighbourhood
    levels: list[Level]
    days: DayRecord
    next_month: CutMonths | None


@dataclass(frozen=True)
class _Checked:
    last_month: date | None
    fields: dict[str, Any]
    """Of its entry."""


def gather_entries(
    work: Work,
    networks: dict[str, Network],
    stock: Stock,
    series: Sequence[Series],
    month: date,
    day: int,
) -> list[Entry]:
    """A series with no data up to the month did not exist yet, and is left out."""
    with work.database.snapshot() as connection:
        stations = stations_by_code(connection)
        before = latest_edition(connection, add_months(month, -1), None)
        levels = levels_by_series(connection)
    check = partial(_check, longest_gap=work.settings.fill.longest_gap, month=month, day=day)
    arounds = dict(_neighbourhoods(work, networks, series, month))
    entries = {}
    results = work.workers.map(check, _materials(work, arounds, levels, month, day))
    for each, checked in work.track("Gathering", results, len(arounds)):
        entry = Entry(
            station=stations[each.station],
            variable=each.variable,
            record=pd.DataFrame([], as_index([]), RECORD_COLUMNS),
            low_threshold=each.low_threshold,
            high_threshold=each.high_threshold,
            levels=levels.get(each.id, ()),
        )
        if isinstance(checked, Failure):
            entries[each] = replace(entry, no_forecast=NoForecast("failed", checked.detail))
            continue
        with work.database.snapshot() as connection:
            said = _outlook(work, connection, stock, each, checked.last_month, month, day)
            said |= _previous(connection, each, month, before.cut_off_day if before else day)
            said["track_record"] = list(
                _skills(connection, each, said.get("model"), month, said.get("days_seen", 0))
            )
        entries[each] = replace(entry, **checked.fields, **said)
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


def _materials(
    work: Work,
    arounds: dict[Series, Neighbourhood],
    levels: dict[int, list[Level]],
    month: date,
    day: int,
) -> Iterator[tuple[Series, _Material]]:
    for series, around in arounds.items():
        with work.database.snapshot() as connection:
            days = load_days(connection, [series], around.revision, date.min, month).get(series.id)
            cut = (
                days
                and day
                and load_cut_months(connection, series, around.revision, (month, month))
            )
        yield series, _Material(around, levels.get(series.id, []), days or NO_DAYS, cut or None)


def _check(material: _Material, longest_gap: int, month: date, day: int) -> _Checked:
    history = prepare_history(material.around, longest_gap)
    record, variable = as_record(material.around, history), material.around.series.variable
    is_believed = material.next_month and month not in history.disbelieved
    part = material.next_month.after(month, day) if material.next_month and is_believed else NO_DAYS
    days = sound_days(material.days, record, month, part, day)
    fields = {
        "record": record,
        "open_flags": history.open_flags,
        "indicators": indicators_of(
            observed_values(record), days, variable, month, material.levels
        ),
        "recent_days": days and recent_days(days),
    }
    return _Checked(history.last_month, fields)


def _outlook(
    work: Work,
    connection: Connection,
    stock: Stock,
    series: Series,
    origin: date | None,
    month: date,
    day: int,
) -> dict[str, Any]:
    if origin is None or freshness_of(origin, month) == "silent":
        return {"no_forecast": NoForecast("silent")}
    day = day if origin == month else 0
    standing = standing_outlooks(work, connection, stock, series, (origin, origin), day)
    if not standing:
        return {"no_forecast": NoForecast("failed")}
    outlook = max(standing, key=lambda each: (each.kind == "issued", each.id))
    if outlook.lead_model is None:
        last_resort = outlook.failures["climatology"]
        return {"no_forecast": NoForecast(last_resort.cause, last_resort.detail)}
    return outlook_fields(connection, outlook)


def outlook_fields(connection: Connection, outlook: Outlook) -> dict[str, Any]:
    """Of an entry, from an outlook that has a leading model."""
    chosen = outlook.recipe["model"]
    failure = outlook.failures.get(chosen)
    return {
        "forecasts": {f.model: as_table(outlook, f) for f in forecasts_in(connection, [outlook])},
        "seasons": {
            each.months: np.array(each.quantiles) for each in seasons_of(connection, outlook)
        },
        "model": outlook.lead_model,
        "fallback": Fallback(chosen, failure) if failure else None,
        "kind": outlook.kind,
        "days_seen": outlook.days_seen,
    }


def _previous(connection: Connection, series: Series, month: date, day: int) -> dict[str, Any]:
    """The first issued, or else the latest hindcast, of those nearest to last month's cut-off."""
    origin = add_months(month, -1)
    made = [each for each in outlooks_of(connection, series, origin, origin) if each.lead_model]
    if not made:
        return {}
    issued = [each for each in made if each.kind == "issued"]
    outlook = min(issued or made[::-1], key=lambda e: (e.days_seen > day, abs(e.days_seen - day)))
    return {
        "previous": leading_forecast(connection, outlook).iloc[0],
        "previous_kind": outlook.kind,
        "previous_days_seen": outlook.days_seen,
    }


def _skills(
    connection: Connection, series: Series, model: str | None, month: date, days_seen: int
) -> Iterator[Skill]:
    """Forecasts that had seen far more of their month, or far less, are no guide to this one."""
    if model is None:
        return
    sights = dict.fromkeys([NONE_SEEN, band_of(days_seen)])
    models = [model, "climatology"]
    for band, kind in product(sights, get_args(Kind)):
        pairs = scored_pairs(
            connection, [series], kind, last=month, models=models, partly_seen=band
        )
        for lead, count, *figures in track_record(pairs, model).itertuples(index=False):
            skill, lower, upper, coverage = (None if np.isnan(f) else float(f) for f in figures)
            yield Skill(
                kind, int(lead), int(count), skill, lower, upper, coverage, band != NONE_SEEN
            )
