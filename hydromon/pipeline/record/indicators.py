"""The indicators of stored series, and the days that they and the charts are made from."""

from collections.abc import Generator, Iterator, Sequence
from datetime import date

import numpy as np
import pandas as pd

from hydromon.months import as_index, days_in, month_of
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.record.cut_days import usable_days
from hydromon.pipeline.record.exports import Row
from hydromon.pipeline.record.history import RECORD_COLUMNS
from hydromon.pipeline.record.settle.month import FALSE_DAY, SUSPECT_DAY
from hydromon.reports.bulletin.condition import observed_values
from hydromon.stats.indicators import INDEX_NAMES, Daily, Indicators, indicators_of
from hydromon.store.database import Connection
from hydromon.store.day_records import NO_DAYS, DayRecord, load_days
from hydromon.store.levels import levels_of
from hydromon.store.record import MonthlyValue, record_of
from hydromon.store.revisions import latest_revision
from hydromon.store.stations import Series
from hydromon.variables import VARIABLES

INDICATOR_HEADER = ("station", "variable", "month", "indicator", "value", "unit", "label")


def as_frame(record: Sequence[MonthlyValue]) -> pd.DataFrame:
    rows = [[getattr(row, name) for name in RECORD_COLUMNS] for row in record]
    return pd.DataFrame(rows, as_index(row.month for row in record), RECORD_COLUMNS)


def sound_days(
    stored: DayRecord, record: pd.DataFrame, month: date, part: DayRecord = NO_DAYS, day: int = 0
) -> Daily | None:
    """To the month's end, then so many days of `part`. A month in doubt takes its days with it."""
    if stored.first > month:
        return None
    values = usable_days(stored, part, stored.first, month, day)
    # Unless that doubt is of some of its days, which are left out already.
    doubted = (record["quality"] != "good") & ~record["test"].isin([FALSE_DAY, SUSPECT_DAY])
    for each in map(month_of, record.index[doubted]):
        if stored.first <= each <= month:
            values[(each - stored.first).days :][: days_in(each)] = np.nan
    return None if np.isnan(values).all() else Daily(stored.first, values)


def stored_days(
    connection: Connection, series: Series, record: pd.DataFrame, month: date
) -> Daily | None:
    found = load_days(connection, [series], latest_revision(connection), date.min, month)
    return sound_days(found.get(series.id, NO_DAYS), record, month)


def stored_indicators(
    connection: Connection, series: Series, record: pd.DataFrame, month: date
) -> Indicators:
    days, levels = stored_days(connection, series, record, month), levels_of(connection, series)
    return indicators_of(observed_values(record), days, series.variable, month, levels)


def indicator_rows(
    installation: Installation, series: Sequence[Series], through: date
) -> Generator[Row]:
    """Of each series' last month up to `through`."""
    with installation.database.snapshot() as connection:
        for each in series:
            record = [row for row in record_of(connection, each) if row.month <= through]
            if month := next((e.month for e in reversed(record) if e.origin == "observed"), None):
                found = stored_indicators(connection, each, as_frame(record), month)
                about = (each.station, each.variable, f"{month:%Y-%m}")
                yield from ((*about, *row) for row in _rows(found, each.variable))


def _rows(found: Indicators, variable: str) -> Iterator[Row]:
    unit = VARIABLES[variable].unit
    counts = [(f"days_below_{name}", count, "") for name, count in found.days_below.items()]
    counts += [("days_at_level", count, level.name) for level, count in found.days_at.items()]
    yield from ((name, value, unit, "") for name, value in found.low_flows.items())
    for scale, index in found.indices.items():
        yield f"{INDEX_NAMES[variable]}{scale}", index, "", found.grades[scale] or ""
    yield from ((f"level_{each.side}", each.value, unit, each.name) for each in found.days_at)
    yield from (("level_reached", each.value, unit, each.name) for each in found.reached)
    for name, count, label in counts:
        spans = zip((name, f"{name}_12m"), count, strict=True)
        yield from ((span, days, "days", label) for span, days in spans if days is not None)
