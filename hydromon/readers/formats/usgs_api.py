"""Daily values from USGS's Water Data API, as CSV or GeoJSON."""

from collections import defaultdict
from collections.abc import Iterator

from hydromon.messages import Message, joined, shortened
from hydromon.readers.cells.coded import coded
from hydromon.readers.cells.grid import Grid, as_text
from hydromon.readers.cells.measures import Measure, agreed_measure, unit_named
from hydromon.readers.cells.numbers import all_converted
from hydromon.readers.formats.documents import fields_of, grid_of, is_json, json_in
from hydromon.readers.formats.records import as_days, entries_in, stations_in
from hydromon.readers.formats.sections import HeadedRows, Headings, sections_of
from hydromon.readers.formats.station_facts import located
from hydromon.readers.formats.usgs_codes import DAILY_STATISTICS, PARAMETERS, site_code, status_of
from hydromon.readers.input_file import InputFile
from hydromon.readers.tables.dated_values import DatedValue, SeriesKey, add_values
from hydromon.station import Station

_NEEDED = ("monitoringlocationid", "parametercode", "time", "value")
_FIELDS = (*_NEEDED, "statisticid", "unitofmeasure", "qualifier", "x", "y")


def read_usgs_json(text: str, file: InputFile) -> Message | None:
    if not is_json(text) or not ("monitoring_location_id" in text or "waterdata.usgs.gov" in text):
        return None
    reply = fields_of(json_in(text, file))
    features, links = (_listed(reply.get(name)) for name in ("features", "links"))
    if any(fields_of(link).get("rel") == "next" for link in links):
        file.note(Message("this is one page of a longer reply; save the next ones too"))
    read_usgs_csv(grid_of(file, list(map(_item, features)), _FIELDS), file)
    return Message("USGS Water Data file")


def read_usgs_csv(grid: Grid, file: InputFile) -> Message | None:
    sections = sections_of(grid, file, _fits)
    entries: dict[SeriesKey, list[DatedValue]] = defaultdict(list)
    others: dict[Message, None] = {}
    for section in sections:
        for (parameter, statistic, unit), part in _by_kind(section):
            if measure := _measure(file, parameter, statistic, unit):
                _gather(part, measure, entries)
            else:
                what = Message("parameter %(parameter)s, statistic %(statistic)s")
                others[what.filled(parameter=parameter, statistic=statistic or "?")] = None
    for other in others:
        file.note(Message("%(what)s was not read", what=other))
    if others and not entries and not file.parsed.problems:
        raise file.nothing(
            Message(
                "this USGS file has no daily %(variable)s, only: %(others)s",
                variable=file.options.variable or Message("mean flow, mean stage or total rain"),
                others=joined("; ", shortened(list(others))),
            )
        )
    for series, dated in entries.items():
        add_values(file, series, dated)
    return Message("USGS Water Data file") if sections else None


def _listed(value: object) -> list[object]:
    return value if isinstance(value, list) else []


def _item(feature: object) -> dict[str, object]:
    parts = fields_of(feature)
    position = _listed(fields_of(parts.get("geometry")).get("coordinates"))
    return fields_of(parts.get("properties")) | dict(zip("xy", position, strict=False))


def _fits(headings: Headings) -> bool:
    return headings.keys() >= {*_NEEDED}


def _by_kind(section: HeadedRows) -> Iterator[tuple[tuple[str, str, str], HeadedRows]]:
    """The rows of each parameter, statistic and unit. Spreadsheets drop the codes' zeros."""
    section = section.without_remarks(section.columns["time"], [section.columns["value"]])
    names = ("parametercode", "statisticid", "unitofmeasure")
    kinds = coded(tuple(as_text(section.cell(row, n)) for n in names) for row in section.rows)
    for (parameter, statistic, unit), places in kinds.groups():
        yield (parameter.zfill(5), statistic and statistic.zfill(5), unit), section.only(places)


def _measure(file: InputFile, parameter: str, statistic: str, unit: str) -> Measure | None:
    variable, usual = PARAMETERS.get(parameter, ("", ""))
    if DAILY_STATISTICS.get(variable) != statistic or file.options.variable not in (None, variable):
        return None
    return Measure(variable, unit_named(unit) or usual)


def _gather(
    section: HeadedRows, measure: Measure, entries: dict[SeriesKey, list[DatedValue]]
) -> None:
    file, columns = section.file, section.columns
    variable, factor = agreed_measure(file, measure, section.rows[0].line)
    section, [found] = entries_in(section, columns["time"], [columns["value"]])
    found["value"] = all_converted(found["value"], factor)
    qualifiers = [as_text(section.cell(row, "qualifier")) for row in section.rows]
    for code, places in stations_in(section, columns["monitoringlocationid"], site_code).items():
        position = (section.cell(section.rows[int(places[0])], axis) for axis in "yx")
        file.parsed.stations[code] = located(Station(code), *position)
        entries[SeriesKey(code, variable)] += [
            day._replace(status=status_of(qualifiers[at], has_value=day.value is not None))
            for at, day in zip(places.tolist(), as_days(found[places]), strict=True)
        ]
