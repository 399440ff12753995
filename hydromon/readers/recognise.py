"""Recognise a file by its content, and hand it to its reader."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import get_args

from hydromon.errors import InputError
from hydromon.messages import Message, joined
from hydromon.readers.cells.codes import station_code
from hydromon.readers.cells.grid import Grid, split
from hydromon.readers.cells.measures import unit_named, variable_called
from hydromon.readers.containers.archives import Member
from hydromon.readers.containers.opening import members_of, text_in
from hydromon.readers.containers.spreadsheets import is_office_file, sheets_in
from hydromon.readers.formats.ana_ratings import read_ratings
from hydromon.readers.formats.ana_replies import read_json_reply, read_xml_reply
from hydromon.readers.formats.ana_telemetry import read_telemetry
from hydromon.readers.formats.cemaden import read_cemaden
from hydromon.readers.formats.dated_table import read_dated_table
from hydromon.readers.formats.fews_pi import read_fews_pi
from hydromon.readers.formats.funceme import check_namesakes, read_funceme
from hydromon.readers.formats.grdc import read_grdc
from hydromon.readers.formats.hidroweb import read_hidroweb
from hydromon.readers.formats.inmet import read_inmet
from hydromon.readers.formats.newave import read_newave_binary, read_newave_sheet, read_newave_text
from hydromon.readers.formats.ocean_indices import read_index_sheet, read_index_text
from hydromon.readers.formats.ons_open_data import read_ons_open_data
from hydromon.readers.formats.usgs import read_rdb
from hydromon.readers.formats.usgs_api import read_usgs_csv, read_usgs_json
from hydromon.readers.formats.waterml import read_waterml
from hydromon.readers.formats.year_table import read_year_table
from hydromon.readers.input_file import InputFile, NothingToReadError, OverLimitError, UnusableError
from hydromon.readers.options import DateOrder, DecimalMark, Limits, ReadOptions
from hydromon.readers.results import Parsed
from hydromon.variables import variable_named

# A reader adds what it finds to its file and returns the format's name, or returns None
# for a file that is not its own. They are tried in order, the most particular first.
BYTE_READERS = (read_newave_binary,)
TEXT_READERS = (
    read_usgs_json,
    read_json_reply,
    read_waterml,
    read_fews_pi,
    read_xml_reply,
    read_index_text,
    read_newave_text,
)
GRID_READERS = (
    read_ratings,
    read_hidroweb,
    read_telemetry,
    read_inmet,
    read_cemaden,
    read_funceme,
    read_ons_open_data,
    read_grdc,
    read_rdb,
    read_usgs_csv,
    read_index_sheet,
    read_newave_sheet,
    read_year_table,
    read_dated_table,
)

_NO_OPTIONS, _USUAL_LIMITS = ReadOptions(), Limits()
_REASONS_SHOWN = 5


def read(
    content: bytes, name: str, options: ReadOptions = _NO_OPTIONS, limits: Limits = _USUAL_LIMITS
) -> Parsed:
    """Read a file of any known format; `name` is only for messages.

    Raises InputError when the file as a whole cannot be used.
    """
    file = InputFile(name, _checked(options))
    members = members_of(content, file, limits)
    if [member.name for member in members] == [name]:
        return _read_member(members[0], file.options)
    return _gathered(file, (partial(_read_member, each, file.options) for each in members))


def _checked(options: ReadOptions) -> ReadOptions:
    """The options in their usual spellings."""
    for option, given, kind in (
        ("--date-order", options.date_order, DateOrder),
        ("--decimal", options.decimal, DecimalMark),
    ):
        if given not in (None, *get_args(kind)):
            raise InputError(
                Message(
                    "%(option)s is %(one)s or %(other)s, not %(given)s",
                    option=option,
                    one=get_args(kind)[0],
                    other=get_args(kind)[1],
                    given=repr(given),
                )
            )
    station, variable, unit = options.station, options.variable, options.unit
    return replace(
        options,
        station=None if station is None else station_code(station),
        variable=variable and variable_named(variable_called(variable) or variable).name,
        unit=unit and unit_named(unit),
    )


def _read_member(member: Member, options: ReadOptions) -> Parsed:
    file = InputFile(member.name, options)
    if member.fault:
        raise file.refusal(member.fault)
    if is_office_file(member.content):
        return _read_workbook(member.content, file)
    for byte_reader in BYTE_READERS:
        if found := byte_reader(member.content, file):
            return file.finish(found)
    text = text_in(member.content, file)
    for reader in TEXT_READERS:
        if found := reader(text, file):
            return file.finish(found)
    return _read_grid(split(text, file), file)


def _read_workbook(content: bytes, file: InputFile) -> Parsed:
    sheets = sheets_in(content, file)
    if len(sheets) == 1:
        return _read_grid(sheets[0], file)
    sources = (InputFile(file.sheet(g.sheet_name), file.options) for g in sheets)
    return _gathered(file, map(partial(partial, _read_grid), sheets, sources))


def _read_grid(grid: Grid, file: InputFile) -> Parsed:
    for reader in GRID_READERS:
        if found := reader(grid, file):
            return file.finish(found)
    raise file.nothing(
        Message(
            "no header of a known format was found; a table needs one such as station,date,value"
        )
    )


def _gathered(file: InputFile, parts: Iterable[Callable[[], Parsed]]) -> Parsed:
    """Read the members of a zip, or the sheets of a workbook, as one file."""
    whole = file.parsed
    for part in parts:
        try:
            parsed = part()
            check_namesakes(file, parsed.stations.values())
            whole.include(parsed)
        except OverLimitError:
            raise
        except NothingToReadError as error:
            whole.skipped.append(error.problem)
        except UnusableError as error:
            whole.problems.append(error.problem)
    if whole.has_values:
        return whole
    if whole.problems:
        raise UnusableError(whole.problems[0])
    heading = Message("nothing in it has values to read")
    raise file.nothing(joined("\n  ", [heading, *whole.skipped[:_REASONS_SHOWN]]))
