"""Time series in Delft-FEWS's Published Interface, PI-XML."""

import re
from collections.abc import Iterator
from itertools import count
from xml.etree.ElementTree import Element

from hydromon.messages import Message
from hydromon.readers.cells.codes import name_in
from hydromon.readers.cells.numbers import number_or_none
from hydromon.readers.formats.documents import is_markup, text_at, xml_in
from hydromon.readers.formats.exchanged import Event, Exchanged, add_exchanged
from hydromon.readers.formats.parameters import OTHER, unit_of, variable_of
from hydromon.readers.formats.station_facts import located
from hydromon.readers.input_file import InputFile, quoted
from hydromon.readings import BAD, SUSPECT
from hydromon.station import Station

_ROOT = re.compile(r"<(?:\w+:)?TimeSeries[\s>]")
# Flags 0 to 2 are reliable, whether original, corrected or filled in.
_DOUBTS = dict.fromkeys("345", SUSPECT) | dict.fromkeys("678", BAD)
_MISSING = "9"


def read_fews_pi(text: str, file: InputFile) -> Message | None:
    if not is_markup(text) or not _ROOT.search(text[:5000]):
        return None
    root = xml_in(text, file)
    zone, numbers = _zone(root, file), count(1)
    add_exchanged(file, [_series(each, zone, numbers) for each in root.iterfind("series")])
    return Message("PI-XML file")


def _zone(root: Element, file: InputFile) -> str:
    """The offset as it follows a time; empty where the file gives none, or only a zone's name."""
    written = text_at(root, "timeZone")
    if not written:
        return ""
    hours = number_or_none(written)
    if hours is None or abs(hours) > 14:
        cause = Message("the time zone %(cell)s is not a number of hours", cell=quoted(written))
        raise file.refusal(cause)
    minutes = round(abs(hours) * 60)
    return f"{'-' if hours < 0 else '+'}{minutes // 60:02}:{minutes % 60:02}"


def _series(series: Element, zone: str, numbers: Iterator[int]) -> Exchanged:
    def said(name: str) -> str:
        return text_at(series, f"header/{name}")

    qualifiers = [each.text or "" for each in series.iterfind("header/qualifierId")]
    names = [said("parameterId"), *qualifiers]
    variable = variable_of([*names, said("parameterName")], unit_of(said("units")))
    if series.find("header/forecastDate") is not None or said("ensembleId"):
        variable = OTHER
    station = Station(said("locationId"), name_in(said("stationName")))
    events = [
        _event(next(numbers), each, zone, said("missVal")) for each in series.iterfind("event")
    ]
    return Exchanged(
        located(station, said("lat"), said("lon")),
        " ".join(names),
        variable,
        said("units"),
        events,
        closing=said("type") in ("accumulative", "mean"),
    )


def _event(number: int, event: Element, zone: str, missing: str) -> Event:
    date, time, value, flag = (event.get(n, "").strip() for n in ("date", "time", "value", "flag"))
    if flag == _MISSING or value == "NaN" or number_or_none(value) in _codes(missing):
        value = ""
    return Event(number, f"{date} {time}{zone}" if time else date, value, _DOUBTS.get(flag, ""))


def _codes(missing: str) -> set[float]:
    code = number_or_none(missing)
    return set() if code is None else {code}
