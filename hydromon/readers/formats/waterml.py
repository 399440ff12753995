"""WaterML 2 time series, alone or inside a service's reply."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from hydromon.messages import Message
from hydromon.readers.cells.codes import name_in
from hydromon.readers.formats import usgs_codes
from hydromon.readers.formats.documents import is_markup, text_at, xml_in
from hydromon.readers.formats.exchanged import Event, Exchanged, add_exchanged
from hydromon.readers.formats.parameters import OTHER, unit_of, variable_of
from hydromon.readers.formats.station_facts import located
from hydromon.readers.input_file import InputFile
from hydromon.readings import BAD, SUSPECT
from hydromon.station import Station

_QUALITIES = {"suspect": SUSPECT, "poor": BAD}
# Australia's Bureau of Meteorology: compromised, and not of release quality
_BOM_QUALIFIERS = {"90": SUSPECT, "210": BAD}
_USGS_SITE = re.compile(r"USGS[.:-]([0-9]{8,15})\b")
_SPACING = re.compile(r"P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?)?")


def read_waterml(text: str, file: InputFile) -> Message | None:
    if not is_markup(text) or "opengis.net/waterml/2" not in text:
        return None
    root = xml_in(text, file)
    points = {each.get("id", ""): each for each in root.iter("MonitoringPoint")}
    observations = {
        series: observation
        for observation in root.iter("OM_Observation")
        for series in observation.iter("MeasurementTimeseries")
    }
    numbers, offered = count(1), []
    for series in root.iter("MeasurementTimeseries"):
        observation = observations.get(series, series)
        offered.append(_series(observation, series, _station(observation, points), numbers))
    add_exchanged(file, offered)
    return Message("WaterML 2 file")


def _said(element: Element, path: str, *attributes: str) -> str:
    """The first of these attributes that the element at a path has."""
    found = element.find(path)
    values = () if found is None else (found.get(name, "").strip() for name in attributes)
    return next(filter(None, values), "")


def _tail(address: str) -> str:
    """The name that ends a link or a URN."""
    return unquote(re.split("[/#=:]", address.rstrip("/"))[-1])


def _station(observation: Element, points: dict[str, Element]) -> Station:
    link = _said(observation, "featureOfInterest", "href")
    point = observation.find("featureOfInterest/*")
    if point is None:
        point = points.get(_tail(link), Element(""))
    code = _tail(text_at(point, "identifier") or link or point.get("id", ""))
    if site := _USGS_SITE.search(f"{code} {observation.get('id')}"):
        code = site[1]
    name = text_at(point, "name") or _said(observation, "featureOfInterest", "title")
    # Other systems put the axes in another order, or count in metres.
    system = _said(point, ".//pos", "srsName") or _said(point, ".//Point", "srsName")
    position = text_at(point, ".//pos").split() if system.endswith(("4326", "4269")) else []
    return located(Station(code, name_in(name)), *[*position, "", ""][:2])


def _series(
    observation: Element, series: Element, station: Station, numbers: Iterator[int]
) -> Exchanged:
    usual = next(series.iterfind("defaultPointMetadata/*"), Element(""))
    unit = _unit(usual) or _unit(series)
    kind = _tail(_said(usual, "interpolationType", "href"))
    link = _said(observation, "observedProperty", "href")
    title = _said(observation, "observedProperty", "title") or _tail(link)
    variable = variable_of([title, _tail(link), kind], unit_of(unit))
    if "parmCd=" in link:
        variable = _usgs_variable(observation, _tail(link))
    # A day's maximum is often told from its mean only by the name of the procedure.
    elif re.search(
        r"max|minim|(?<![\d ])min\b", _tail(_said(observation, "procedure", "href")), re.I
    ):
        variable = OTHER
    pairs = list(series.iterfind("point/MeasurementTVP"))
    stamps = _equidistant(series, len(pairs))
    events = [
        _event(next(numbers), pair, stamps[at] if stamps else "", usual, unit)
        for at, pair in enumerate(pairs)
    ]
    return Exchanged(
        station,
        title,
        variable,
        unit,
        events,
        closing=kind.lower() in ("averageprec", "totalprec"),
        accumulated=text_at(series, "metadata//cumulative") in ("true", "1"),
    )


def _unit(metadata: Element) -> str:
    return _said(metadata, ".//uom", "code", "title", "uom") or _said(metadata, ".//value", "uom")


def _usgs_variable(observation: Element, parameter: str) -> str:
    variable, _ = usgs_codes.PARAMETERS.get(parameter, (OTHER, ""))
    links = (each.get("href", "") for each in observation.iterfind("procedure//parameter"))
    statistics = {_tail(link) for link in links if "statCd=" in link}
    suitable = {usgs_codes.DAILY_STATISTICS.get(variable), *usgs_codes.INSTANTANEOUS}
    return variable if statistics <= suitable else OTHER


def _equidistant(series: Element, length: int) -> list[str]:
    """The times of points that have only a start and a spacing; none if those cannot be read."""
    start = text_at(series, "metadata//baseTime")
    spacing = _SPACING.fullmatch(text_at(series, "metadata//spacing"))
    if not spacing:
        return []
    days, hours, minutes, seconds = (int(part or 0) for part in spacing.groups())
    try:
        step = timedelta(days, seconds, minutes=minutes, hours=hours)
        first = datetime.fromisoformat(start)
        return [(first + at * step).isoformat() for at in range(length)]
    except (ValueError, OverflowError):
        return []


def _event(number: int, pair: Element, stamp: str, usual: Element, unit: str) -> Event:
    value = text_at(pair, "value")
    own = next(pair.iterfind("metadata/*"), usual)
    quality = _quality(own) or _quality(usual)
    if quality == "missing" or _said(pair, "value", "nil") in ("true", "1"):
        value = ""
    # With its unit beside it the value is no number, so its item is reported.
    if value and (other := _unit(pair)) and unit_of(other) != unit_of(unit):
        value = f"{value} {other}"
    status = _QUALITIES.get(quality) or _qualified(usual if own.find("qualifier") is None else own)
    if own.find("censoredReason") is not None:
        status = status or SUSPECT
    return Event(number, text_at(pair, "time") or stamp, value, status)


def _quality(metadata: Element) -> str:
    return _tail(_said(metadata, "quality", "href", "title")).lower()


def _qualified(metadata: Element) -> str:
    """The doubt, if any, in the qualifiers of the providers whose codes are known."""
    link = _said(metadata, "qualifier", "href")
    if "bom.gov.au" in link:
        return _BOM_QUALIFIERS.get(_tail(link), "")
    categories = metadata.iterfind("qualifier/Category")
    codes = [text_at(each, "value") for each in categories if "usgs" in each.get("definition", "")]
    return usgs_codes.status_of(":".join(codes))
