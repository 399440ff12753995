"""Gathering what a bulletin says about each series, as of the bulletin's month."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import product
from typing import Any, get_args

import numpy as np
import pandas as pd

from hydromon.batches import batches
from hydromon.errors import Failure
from hydromon.levels import Level
from hydromon.months import add_months, as_index, freshness_of
from hydromon.pipeline.forecasting.outlooks import as_table
from hydromon.pipeline.forecasting.standing import Asked, standing_outlooks
from hydromon.pipeline.record.cut import Cut, Neighbourhood, last_checks
from hydromon.pipeline.record.cut_months import CutMonths, load_cut_months
from hydromon.pipeline.record.history import RECORD_COLUMNS, as_record, prepare_history
from hydromon.pipeline.record.indicators import sound_days
from hydromon.pipeline.record.supplement import Stock
from hydromon.pipeline.work import Work
from hydromon.reports.audit.days_seen import NONE_SEEN, band_of
from hydromon.reports.audit.track import TRACK_NUMBERS, track_record
from hydromon.reports.bulletin import Entry, Fallback, NoForecast, Skill
from hydromon.reports.bulletin.condition import observed_values
from hydromon.stats.indicators import indicators_of
from hydromon.stats.usual_days import recent_days
from hydromon.store.bulletins import latest_edition
from hydromon.store.database import Connection
from hydromon.store.day_records import NO_DAYS, DayRecord, load_days
from hydromon.store.forecasts import Kind, Outlook, forecasts_in, outlooks_within
from hydromon.store.levels import levels_by_series
from hydromon.store.network import Network
from hydromon.store.scores import PairFilter, pair_columns
from hydromon.store.seasons import seasons_in
from hydromon.store.stations import Series, stations_by_code

_ORIGINS_JUDGED = 120
_NO_RECORD = pd.DataFrame([], as_index([]), RECORD_COLUMNS)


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
    entries = {}
    results = work.workers.map(check, _materials(work, networks, series, levels, month, day))
    for batch in batches(work.track("Gathering", results, len(series))):
        checked = {each: found for each, found in batch if isinstance(found, _Checked)}
        with work.database.snapshot() as connection:
            origins = {each: found.last_month for each, found in checked.items()}
            said = _outlooks(work, connection, stock, origins, month, day)
            previous = _previous(connection, checked, month, before.cut_off_day if before else day)
            skills = _skills(connection, said, month)
        for each, found in batch:
            entry = Entry(
                station=stations[each.station],
                variable=each.variable,
                record=_NO_RECORD,
                low_threshold=each.low_threshold,
                high_threshold=each.high_threshold,
                levels=levels.get(each.id, ()),
            )
            if isinstance(found, Failure):
                entries[each] = replace(entry, no_forecast=NoForecast("failed", found.detail))
            elif len(found.fields["record"]):
                fields = found.fields | said[each] | previous.get(each, {})
                entries[each] = replace(entry, **fields, track_record=skills[each])
    return [entries[each] for each in series if each in entries]


def _materials(
    work: Work,
    networks: dict[str, Network],
    series: Sequence[Series],
    levels: dict[int, list[Level]],
    month: date,
    day: int,
) -> Iterator[tuple[Series, _Material]]:
    for variable, network in networks.items():
        group = [each for each in series if each.variable == variable]
        cut = Cut(network, [each.station for each in group], month)
        for batch in batches(group):
            with work.database.snapshot() as connection:
                checks = last_checks(work, connection, batch)
                days = load_days(connection, batch, network.revision, date.min, month)
                parts = {
                    each: load_cut_months(connection, each, network.revision, (month, month))
                    for each in batch
                    if day and each.id in days
                }
            for each in batch:
                around, own = cut.around(each.station, checks[each]), days.get(each.id, NO_DAYS)
                yield each, _Material(around, levels.get(each.id, []), own, parts.get(each))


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


def _outlooks(
    work: Work,
    connection: Connection,
    stock: Stock,
    origins: Mapping[Series, date | None],
    month: date,
    day: int,
) -> dict[Series, dict[str, Any]]:
    said: dict[Series, dict[str, Any]] = {e: {"no_forecast": NoForecast("silent")} for e in origins}
    asked = {
        each: Asked(origin, origin, day if origin == month else 0)
        for each, origin in origins.items()
        if origin and freshness_of(origin, month) != "silent"
    }
    led = {}
    for each, standing in standing_outlooks(work, connection, stock, asked).items():
        outlook = max(standing, key=lambda one: (one.kind == "issued", one.id), default=None)
        if outlook is None:
            said[each] = {"no_forecast": NoForecast("failed")}
        elif outlook.lead_model is None:
            last_resort = outlook.failures["climatology"]
            said[each] = {"no_forecast": NoForecast(last_resort.cause, last_resort.detail)}
        else:
            led[each] = outlook
    return said | dict(zip(led, outlook_fields(connection, list(led.values())), strict=True))


def outlook_fields(connection: Connection, outlooks: Sequence[Outlook]) -> Iterator[dict[str, Any]]:
    """Of an entry, from each outlook, which has a leading model."""
    forecasts, seasons = forecasts_in(connection, outlooks), seasons_in(connection, outlooks)
    for outlook in outlooks:
        chosen, own = outlook.recipe["model"], (f for f in forecasts if f.outlook == outlook.id)
        failure = outlook.failures.get(chosen)
        yield {
            "forecasts": {each.model: as_table(outlook.origin, each.table) for each in own},
            "seasons": {each.months: np.array(each.quantiles) for each in seasons[outlook.id]},
            "model": outlook.lead_model,
            "fallback": Fallback(chosen, failure) if failure else None,
            "kind": outlook.kind,
            "days_seen": outlook.days_seen,
        }


def _previous(
    connection: Connection, series: Iterable[Series], month: date, day: int
) -> dict[Series, dict[str, Any]]:
    """The first issued, or else the latest hindcast, of those nearest to last month's cut-off."""
    origin, chosen = add_months(month, -1), {}
    for each, stored in outlooks_within(
        connection, dict.fromkeys(series, (origin, origin))
    ).items():
        made = [one for one in stored if one.lead_model]
        if rivals := [one for one in made if one.kind == "issued"] or made[::-1]:
            chosen[each] = min(rivals, key=lambda e: (e.days_seen > day, abs(e.days_seen - day)))
    tables = {(f.outlook, f.model): f.table for f in forecasts_in(connection, chosen.values())}
    return {
        each: {
            "previous": as_table(origin, tables[outlook.id or 0, outlook.lead_model or ""]).iloc[0],
            "previous_kind": outlook.kind,
            "previous_days_seen": outlook.days_seen,
        }
        for each, outlook in chosen.items()
    }


def _skills(
    connection: Connection, said: Mapping[Series, Mapping[str, Any]], month: date
) -> dict[Series, list[Skill]]:
    """Forecasts that had seen far more of their month, or far less, are no guide to this one."""
    skills: dict[Series, list[Skill]] = {each: [] for each in said}
    asking = defaultdict(list)
    for each, fields in said.items():
        if model := fields.get("model"):
            for band in dict.fromkeys([NONE_SEEN, band_of(fields["days_seen"])]):
                asking[model, band].append(each)
    for ((model, band), series), kind in product(asking.items(), get_args(Kind)):
        models = [model, "climatology"]
        wanted = PairFilter(kind, band, last=month, models=models, origins=_ORIGINS_JUDGED)
        for each, pairs in pair_columns(connection, series, wanted, TRACK_NUMBERS).items():
            for lead, count, *figures in track_record(pairs, model):
                skill, lower, upper, coverage = (None if np.isnan(f) else float(f) for f in figures)
                skills[each].append(
                    Skill(kind, lead, count, skill, lower, upper, coverage, band != NONE_SEEN)
                )
    return skills
