"""INMET's rain: automatic stations' yearly files, and BDMEP's old and new downloads."""

import re
from dataclasses import replace

import numpy as np

from hydromon.messages import Message
from hydromon.readers.cells.clocks import NO_CLOCK
from hydromon.readers.cells.coded import Indices
from hydromon.readers.cells.codes import agreed_station, code_in, name_in
from hydromon.readers.cells.grid import Grid, as_text
from hydromon.readers.cells.measures import Measure, agreed_measure
from hydromon.readers.cells.numbers import is_number
from hydromon.readers.cells.text import key
from hydromon.readers.formats.records import add_logged, as_days, entries_in, stations_in
from hydromon.readers.formats.sections import HeadedRows, Headings, sections_of
from hydromon.readers.formats.station_facts import located
from hydromon.readers.input_file import BadCellError, InputFile
from hydromon.readers.tables.dated_values import SeriesKey, add_values
from hydromon.station import Station

# Accented letters are optional: the files of some years have `?` in their place.
_DATE = re.compile("data(medicao|yyyymmdd)?")
_HOUR = re.compile("hora(utc|medicao)?")
_RAIN = re.compile("precipita[ca]*ototal(?P<step>hora?rio|dia?rio|mensal)(aut)?(mm)?")
_FACTS = {
    "code": "codigo(wmo|estacao)",
    "name": "nome|esta[ca]*o",
    "state": "uf",
    "latitude": "latitude(graus)?",
    "longitude": "longitude(graus)?",
}
_OLD_HEADINGS = {"estacao", "data", "hora"}
_OLD_STEPS = {"precipitacao": "diario", "precipitacaototal": "mensal"}
_OLD_NAME = re.compile(r"(?P<name>.*) - (?P<state>[A-Z]{2}) +\(OMM: *(?P<code>\d+)\)")
_OLD_HOURS = {"0", "0000", "1200", "1800"}


def read_inmet(grid: Grid, file: InputFile) -> Message | None:
    sections = sections_of(grid, file, _fits)
    if not sections or not all(map(_is_inmets, sections)):
        return None
    for section in sections:
        _add_rain(section)
    return Message("INMET file")


def _fits(headings: Headings) -> bool:
    """An hour under a heading that is not INMET's makes it an operator's own table."""
    hours = [name for name in headings if name.startswith("hora")]
    if hours and not any(map(_HOUR.fullmatch, hours)):
        return False
    return any(map(_DATE.fullmatch, headings)) and _rain_in(headings) is not None


def _rain_in(headings: Headings) -> tuple[int, str] | None:
    """The column of rain, and the time that each of its values covers."""
    for name, column in headings.items():
        if found := _RAIN.fullmatch(name):
            return column, found["step"]
        if name in _OLD_STEPS and headings.keys() >= _OLD_HEADINGS:
            return column, _OLD_STEPS[name]
    return None


def _is_inmets(section: HeadedRows) -> bool:
    """The old BDMEP's headings might be anyone's, but not its hours, with rain only at noon."""
    if any(map(_RAIN.fullmatch, section.columns)) or "bdmep" in "".join(map(key, section.preamble)):
        return True
    rain = section.columns.get("precipitacao")
    if rain is None:
        return "numdiasprecipitacao" in section.columns
    rows = section.without_remarks(section.columns["data"], [rain]).rows
    hours = ((as_text(section.cell(row, "hora")), is_number(row.at(rain))) for row in rows)
    return all(hour == "1200" if wet else hour in _OLD_HOURS for hour, wet in hours)


def _add_rain(section: HeadedRows) -> None:
    file = section.file
    agreed_measure(file, Measure("rain", "mm"), section.header.line)
    rain, step = _rain_in(section.columns) or (0, "")
    date, hour = (
        next((at for name, at in section.columns.items() if pattern.fullmatch(name)), None)
        for pattern in (_DATE, _HOUR)
    )
    described = _station(section.preamble)
    hourly = step.startswith("hor")
    section, [entries] = entries_in(section, date or 0, [rain], hour if hourly else None)
    if hourly and hour is not None:
        hourless = (entries["second"] == NO_CLOCK) & ~np.isnan(entries["value"])
        for line in entries["line"][hourless].tolist():
            file.problem(line, Message("the hour is missing"))
        entries["value"][hourless] = np.nan
    for code, places in _stations(section, described).items():
        if described.code in ("", code):
            file.parsed.stations[code] = replace(described, code=code)
        if hourly:
            add_logged(file, SeriesKey(code, "rain"), entries[places], in_utc=True)
        else:
            days = as_days(entries[places])
            add_values(file, SeriesKey(code, "rain"), days, monthly=step == "mensal")


def _stations(section: HeadedRows, described: Station) -> dict[str, Indices]:
    if "estacao" in section.columns:
        return stations_in(section, section.columns["estacao"])
    try:
        stated = code_in(described.code) if described.code else None
    except BadCellError as error:
        raise section.file.refusal(error, section.header.line) from None
    return {agreed_station(section.file, stated, section.header.line): np.arange(len(section.rows))}


def _station(preamble: list[str]) -> Station:
    """What the `key: value` lines say. Its code is empty if they give none."""
    said = dict.fromkeys(_FACTS, "")
    for line in preamble:
        label, _, value = line.partition(":")
        for fact, pattern in _FACTS.items():
            if re.fullmatch(pattern, key(label)):
                said[fact] = value.strip()
    if old := _OLD_NAME.match(said["name"]):
        said |= old.groupdict()
    station = Station(said["code"], name_in(said["name"]), state=name_in(said["state"]))
    return located(station, said["latitude"], said["longitude"])
