"""Recognise a file by its content, and hand it to its reader."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import get_args

from hydromon.errors import InputError
from hydromon.readers.ana_replies import read_json_reply, read_xml_reply
from hydromon.readers.archives import Member, Unzipper
from hydromon.readers.codes import station_code
from hydromon.readers.grdc import read_grdc
from hydromon.readers.grid import Grid, split
from hydromon.readers.hidroweb import read_hidroweb
from hydromon.readers.measures import unit_named, variable_called
from hydromon.readers.options import DateOrder, DecimalMark, Limits, ReadOptions, megabytes
from hydromon.readers.results import Parsed, Skipped
from hydromon.readers.source import NothingToReadError, OverLimitError, Source, UnusableError
from hydromon.readers.spreadsheets import is_office_file, sheets_in
from hydromon.readers.tables import read_dated_table
from hydromon.readers.text import decode
from hydromon.readers.usgs import read_rdb
from hydromon.readers.year_tables import read_year_table
from hydromon.variables import variable_named

# A reader adds what it finds to its source and returns the format's name, or returns None
# for a file that is not its own. They are tried in order, the most particular first.
TEXT_READERS = (read_json_reply, read_xml_reply)
GRID_READERS = (read_hidroweb, read_grdc, read_rdb, read_year_table, read_dated_table)

_NO_OPTIONS, _USUAL_LIMITS = ReadOptions(), Limits()
_REASONS_SHOWN = 5


def read(
    content: bytes, name: str, options: ReadOptions = _NO_OPTIONS, limits: Limits = _USUAL_LIMITS
) -> Parsed:
    """Read a file of any known format; `name` is only for messages.

    Raises InputError when the file as a whole cannot be used.
    """
    source = Source(name, _checked(options))
    members = _members(content, source, limits)
    if [member.name for member in members] == [name]:
        return _read_member(members[0], source.options)
    return _gathered(source, (partial(_read_member, each, source.options) for each in members))


def grids_in(content: bytes, source: Source) -> list[Grid]:
    """The cells of a text file, or of each sheet of a workbook."""
    members = _members(content, source, _USUAL_LIMITS)
    if len(members) != 1 or members[0].fault:
        raise source.refusal("this is a zip, or a damaged workbook; give the table itself")
    if is_office_file(members[0].content):
        return sheets_in(members[0].content, source)
    return [split(_text_in(members[0].content, source), source)]


def _checked(options: ReadOptions) -> ReadOptions:
    """The options in their usual spellings."""
    for option, given, kind in (
        ("--date-order", options.date_order, DateOrder),
        ("--decimal", options.decimal, DecimalMark),
    ):
        if given not in (None, *get_args(kind)):
            raise InputError(f"{option} is {' or '.join(get_args(kind))}, not {given!r}")
    station, variable, unit = options.station, options.variable, options.unit
    return replace(
        options,
        station=None if station is None else station_code(station),
        variable=variable and variable_named(variable_called(variable) or variable).name,
        unit=unit and unit_named(unit),
    )


def _members(content: bytes, source: Source, limits: Limits) -> list[Member]:
    """Unzip everything before reading anything, so that a refusal comes quickly."""
    if len(content) > limits.max_file_bytes:
        most = megabytes(limits.max_file_bytes)
        raise source.over_limit(f"the file is over the limit of {most}; split it")
    return list(Unzipper(source, limits).members(source.name, content))


def _read_member(member: Member, options: ReadOptions) -> Parsed:
    source = Source(member.name, options)
    if member.fault:
        raise source.refusal(member.fault)
    if is_office_file(member.content):
        return _read_workbook(member.content, source)
    text = _text_in(member.content, source)
    for reader in TEXT_READERS:
        if found := reader(text, source):
            return source.finish(found)
    return _read_grid(split(text, source), source)


def _text_in(content: bytes, source: Source) -> str:
    text = decode(content)
    if text is None or text.startswith("%PDF"):
        raise source.nothing("this is not text, a spreadsheet (xlsx, xls, ods) or a zip")
    if not text.strip():
        raise source.nothing("the file is empty")
    return text


def _read_workbook(content: bytes, source: Source) -> Parsed:
    sheets = sheets_in(content, source)
    if len(sheets) == 1:
        return _read_grid(sheets[0], source)
    sources = (Source(f"{source.name}, sheet {g.sheet_name!r}", source.options) for g in sheets)
    return _gathered(source, map(partial(partial, _read_grid), sheets, sources))


def _read_grid(grid: Grid, source: Source) -> Parsed:
    for reader in GRID_READERS:
        if found := reader(grid, source):
            return source.finish(found)
    raise source.nothing(
        "no header of a known format was found; a table needs one such as station,date,value"
    )


def _gathered(source: Source, parts: Iterable[Callable[[], Parsed]]) -> Parsed:
    """Read the members of a zip, or the sheets of a workbook, as one file."""
    whole = source.parsed
    for part in parts:
        try:
            whole.include(part())
        except OverLimitError:
            raise
        except NothingToReadError as error:
            whole.skipped.append(Skipped(error.problem.file, error.problem.cause))
        except UnusableError as error:
            whole.problems.append(error.problem)
    if whole.readings:
        return whole
    if whole.problems:
        raise UnusableError(whole.problems[0])
    reasons = "".join(f"\n  {each}" for each in whole.skipped[:_REASONS_SHOWN])
    raise source.nothing(f"nothing in it has values to read{reasons}")
