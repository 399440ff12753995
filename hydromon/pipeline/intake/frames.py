"""A file as a pandas table, by the rules of ingest but with no database."""

import os
import warnings
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import pandas as pd

from hydromon.messages import joined, shortened
from hydromon.pipeline.intake.parse import parse, read_file
from hydromon.pipeline.record.settle import Said, Settled, settle
from hydromon.readers import Parsed, ReadOptions
from hydromon.readers.options import DateOrder, DecimalMark, KnownStation
from hydromon.readings import Completeness, Reading
from hydromon.settings import Settings
from hydromon.settings.steps import IngestSettings

# It is the caller's own memory, and no operator's settings apply.
_SETTINGS = Settings.model_construct(ingest=IngestSettings(max_file_mb=900, max_unzipped_mb=4096))
_NO_LAST_DAY = date(9000, 1, 1)


def read(
    path: str | os.PathLike[str],
    *,
    station: str | None = None,
    variable: str | None = None,
    unit: str | None = None,
    date_order: DateOrder | None = None,
    decimal: DecimalMark | None = None,
    column: str | int | None = None,
    drainage_area_km2: float | None = None,
    skip_bad_rows: bool = False,
) -> pd.DataFrame:
    """Read a file of any format that hydromon knows: `station`, `variable`, `date`, `value`.

    A row is a day, or else a whole month, dated its first. Timed values are made into days, and
    bad days are left out. The options are those of `hydromon ingest`.
    """
    known = KnownStation(drainage_area_km2=drainage_area_km2)
    named = (None if each is None else str(each) for each in (station, column))
    options = ReadOptions(
        next(named), variable, unit, date_order, decimal, next(named), lambda _: known
    )
    file = Path(path)
    content = read_file(file, _SETTINGS)
    parsed = parse(
        content, file.name, options, _SETTINGS, _NO_LAST_DAY, skip_bad_rows=skip_bad_rows
    )
    if parsed.problems:
        warnings.warn(str(joined("\n", shortened(parsed.problems))), stacklevel=2)
    rows = [
        (*key, *row)
        for key, months in sorted(settle_file(parsed).items())
        for month, settled in months.items()
        for row in _rows(month, settled)
    ]
    rows += [(e.name, "index", *row) for e in parsed.indices for row in sorted(e.values.items())]
    table = pd.DataFrame(rows, columns=["station", "variable", "date", "value"])
    return table.astype({"date": "datetime64[s]", "value": float})


def settle_file(parsed: Parsed) -> dict[tuple[str, str], dict[date, Settled]]:
    """What a file alone makes of each station and variable, flow from its own curves included."""
    readings: dict[tuple[str, str], dict[date, list[Reading]]] = defaultdict(dict)
    for each in parsed.readings:
        readings[each.station, each.variable].setdefault(each.month, []).append(each)
    keys = {*readings, *(each[:2] for each in parsed.timed)}
    keys |= {(each.station, "flow") for each in parsed.ratings if (each.station, "stage") in keys}
    settled: dict[tuple[str, str], dict[date, Settled]] = {}
    for key in sorted(keys, key=lambda key: key[1] != "stage"):
        station, variable = key
        curves = [each for each in parsed.ratings if (each.station, "flow") == key]
        stages = settled.get((station, "stage"), {}) if curves else {}
        said = Said(
            variable,
            readings={month: [group] for month, group in readings[key].items()},
            timed=[each.timed for each in parsed.timed if each[:2] == key],
            stages={month: each.days for month, each in stages.items() if each.days},
            curves=curves,
        )
        settled[key] = settle(said, Completeness())
    return settled


def _rows(month: date, settled: Settled) -> Iterator[tuple[date, float | None]]:
    if any(day.value is not None for day in settled.days):
        yield from (
            (month + timedelta(at), d.value) for at, d in enumerate(settled.days) if d.usable
        )
    elif settled.figure:
        yield month, settled.figure.value
