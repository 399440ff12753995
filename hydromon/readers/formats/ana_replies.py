"""Saved replies of ANA's services, JSON or XML. Their items are HidroWeb's rows by other names."""

import json
import re
from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import ParseError

from defusedxml import ElementTree

from hydromon.messages import Message, joined
from hydromon.readers.cells.codes import name_in
from hydromon.readers.cells.grid import Cell, Grid, Row
from hydromon.readers.cells.numbers import number_or_none
from hydromon.readers.cells.text import key, tidy
from hydromon.readers.formats.ana_ratings import read_ratings
from hydromon.readers.formats.hidroweb import read_hidroweb
from hydromon.readers.input_file import InputFile, quoted
from hydromon.station import Station

_MOST_FIELDS = 500
_MARKUP = re.compile(r"<[?!]|<[\w:]{3,}")
_VALUE_FIELD = re.compile("(vazao|cota|chuva)[0-9][0-9]|media|total")


def read_json_reply(text: str, file: InputFile) -> Message | None:
    body = _unfenced(text)
    if not body.startswith(("{", "[{", "[\n", "[ ", "[]")):
        return None
    try:
        reply = json.loads(body, parse_int=str, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        if '"items"' not in body.lower():
            raise file.nothing(Message("this JSON is not a reply of ANA's service")) from None
        cause = Message("the JSON is broken or cut short; save the reply again")
        raise file.refusal(cause, error.lineno) from None
    except RecursionError:
        raise file.nothing(
            Message("this JSON is nested too deep to be a reply of ANA's service")
        ) from None
    fields = _fields(reply) if isinstance(reply, dict) else {"items": reply}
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
    return _read_items(file, [_fields(item) if isinstance(item, dict) else {} for item in items])


def read_xml_reply(text: str, file: InputFile) -> Message | None:
    body = _unfenced(text)
    if not _MARKUP.match(body):
        return None
    if "SerieHistorica" not in body and "<DataTable" not in body:
        raise file.nothing(
            Message(
                "this is a web page or other XML; if it shows a table, save that as CSV or xlsx"
            )
        )
    try:
        root = ElementTree.fromstring(body, forbid_dtd=True)
    except ParseError as error:
        cause = Message("the XML is broken or cut short; save the reply again")
        raise file.refusal(cause, error.position[0]) from None
    except ValueError:
        raise file.refusal(
            Message("the XML declares entities, which no reply of ANA's does")
        ) from None
    items = [
        _fields({_local(field.tag): field.text for field in element})
        for element in root.iter()
        if _local(element.tag) == "SerieHistorica"
    ]
    if not items:
        raise file.nothing(Message("this reply of ANA's service has no values of a monthly series"))
    return _read_items(file, items)


def has_no_values(items: Sequence[Mapping[str, object]]) -> bool:
    """Whether a reply has no items, or only months with every value left empty."""
    fields = (field for item in items for field in _fields(item).items())
    cells = {_cell(value) for name, value in fields if _VALUE_FIELD.fullmatch(name)}
    return not items or cells == {""}


def inventory_station(code: str, item: Mapping[str, object]) -> Station:
    """What an item of ANA's inventory says of its station."""
    cells = {name: _cell(value) for name, value in _fields(item).items()}
    return Station(
        code,
        name=name_in(cells.get("estacaonome", "")),
        river=name_in(cells.get("rionome", "")),
        basin=name_in(cells.get("bacianome", "")),
        state=name_in(cells.get("ufestacao", "")),
        latitude=number_or_none(cells.get("latitude", "")),
        longitude=number_or_none(cells.get("longitude", "")),
        drainage_area_km2=number_or_none(cells.get("areadrenagem", "")) or None,
    )


def _read_items(file: InputFile, items: Sequence[Mapping[str, object]]) -> Message:
    names = dict.fromkeys(name for item in items for name in item)
    # An item may leave out its empty days.
    for prefix in {name[:-2] for name in names if name[-2:].isdigit()}:
        names |= dict.fromkeys(f"{prefix}{day:02}" for day in range(1, 32))
    if 0 < len(names) <= _MOST_FIELDS:
        file.in_items = True
        rows = [
            Row(number, [_cell(item.get(name)) for name in names])
            for number, item in enumerate(items, 1)
        ]
        grid = Grid([Row(0, list(names)), *rows])
        if read_ratings(grid, file) or read_hidroweb(grid, file):
            return Message("reply of ANA's service")
    raise file.nothing(Message("this is not a series of flow, stage or rain from ANA's service"))


def _unfenced(text: str) -> str:
    """The text without the code fence that comes with copying it from a page."""
    body = text.strip()
    return body.partition("\n")[2].rstrip("`").strip() if body.startswith("```") else body


def _fields(item: Mapping[str, object]) -> dict[str, object]:
    return {key(name): value for name, value in item.items()}


def _cell(value: object) -> Cell:
    return "" if value is None else tidy(str(value).encode(errors="replace").decode()).strip()


def _local(tag: str) -> str:
    return tag.rpartition("}")[2]
