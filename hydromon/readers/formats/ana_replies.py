"""Saved replies of ANA's services, JSON or XML. Their items are its files' rows by other names."""

import re
from collections.abc import Mapping, Sequence

from hydromon.messages import Message, joined
from hydromon.readers.cells.grid import Cell
from hydromon.readers.formats.ana_ratings import read_ratings
from hydromon.readers.formats.ana_telemetry import read_telemetry
from hydromon.readers.formats.documents import (
    cell_of,
    fields_of,
    grid_of,
    is_json,
    is_markup,
    items_in,
    json_in,
    xml_in,
)
from hydromon.readers.formats.hidroweb import read_hidroweb
from hydromon.readers.input_file import InputFile, NothingToReadError, UnusableError, quoted

_MOST_FIELDS = 500
_VALUE_FIELD = re.compile("(vazao|cota|chuva)[0-9][0-9]|media|total|(vazao|cota|chuva)adotada")
_COMMA = re.compile("-?[0-9]+,[0-9]+")
_MONTHS = "SerieHistorica"
# The service misspells it.
_TELEMETRY = ("DadosHidrometereologicos", "DadosHidrometeorologicos")
_NOT_MEASURED = {"chuva": None, "nivel": None, "vazao": None}


def read_json_reply(text: str, file: InputFile) -> Message | None:
    if not is_json(text):
        return None
    try:
        reply = json_in(text, file)
    except UnusableError as error:
        if isinstance(error, NothingToReadError) or '"items"' in text.lower():
            raise
        raise file.nothing(Message("this JSON is not a reply of ANA's service")) from None
    fields = fields_of(reply) if isinstance(reply, dict) else {"items": reply}
    items = fields.get("items") or []
    if "items" not in fields or not isinstance(items, list):
        raise file.nothing(Message("this JSON is not a series from ANA's service"))
    if not items:
        said = fields.get("message") and Message(
            "and says %(text)s", text=quoted(fields["message"])
        )
        raise file.nothing(
            joined(", ", [Message("this reply of ANA's service has no values"), said])
        )
    return _read_items(file, list(map(fields_of, items)))


def read_xml_reply(text: str, file: InputFile) -> Message | None:
    if not is_markup(text):
        return None
    if not any(mark in text for mark in ("<DataTable", _MONTHS, *_TELEMETRY)):
        raise file.nothing(
            Message(
                "this is a web page or other XML; if it shows a table, save that as CSV or xlsx"
            )
        )
    root = xml_in(text, file)
    items = list(items_in(root, _MONTHS)) or [
        _NOT_MEASURED | item for item in items_in(root, *_TELEMETRY) if "datahora" in item
    ]
    if not items:
        raise file.nothing(Message("this reply of ANA's service has no values"))
    return _read_items(file, items)


def values_in(item: Mapping[str, object]) -> list[Cell]:
    """What an item of a series has measured, empty cells included."""
    return [cell_of(v) for name, v in fields_of(item).items() if _VALUE_FIELD.fullmatch(name)]


def _with_point(value: object) -> object:
    """The service marks no thousands, and one reply may have both commas and points."""
    return value.replace(",", ".") if isinstance(value, str) and _COMMA.fullmatch(value) else value


def _read_items(file: InputFile, items: Sequence[Mapping[str, object]]) -> Message:
    names = dict.fromkeys(name for item in items for name in item)
    # An item may leave out its empty days.
    for prefix in {name[:-2] for name in names if name[-2:].isdigit()}:
        names |= dict.fromkeys(f"{prefix}{day:02}" for day in range(1, 32))
    if 0 < len(names) <= _MOST_FIELDS:
        pointed = [{name: _with_point(value) for name, value in each.items()} for each in items]
        grid = grid_of(file, pointed, names)
        if any(reader(grid, file) for reader in (read_ratings, read_hidroweb, read_telemetry)):
            return Message("reply of ANA's service")
    raise file.nothing(Message("this is not a series of flow, stage or rain from ANA's service"))
