"""JSON and XML, as services reply with them."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import ElementTree

from hydromon.messages import Message
from hydromon.readers.cells.grid import Cell, Grid, Row
from hydromon.readers.cells.text import key, tidy
from hydromon.readers.input_file import InputFile

_OPENING = 2000
_MARKUP = re.compile(r"<[?!]|<[\w:]{3,}")


def is_json(text: str) -> bool:
    return _unfenced(text[:_OPENING]).startswith(("{", "[{", "[\n", "[ ", "[]"))


def is_markup(text: str) -> bool:
    return _MARKUP.match(_unfenced(text[:_OPENING])) is not None


def json_in(text: str, file: InputFile) -> Any:
    """The document, with its numbers left as they are written."""
    try:
        return json.loads(_unfenced(text), parse_int=str, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        cause = Message("the JSON is broken or cut short; save the reply again")
        raise file.refusal(cause, error.lineno) from None
    except RecursionError:
        raise file.nothing(Message("this JSON is nested too deep to be a series")) from None


def xml_in(text: str, file: InputFile) -> Element:
    """The document, with no namespace on any name: versions of a format differ in those."""
    try:
        root: Element = ElementTree.fromstring(_unfenced(text), forbid_dtd=True)
    except ParseError as error:
        cause = Message("the XML is broken or cut short; save the reply again")
        raise file.refusal(cause, error.position[0]) from None
    except ValueError:
        raise file.refusal(Message("the XML declares entities, which no series needs")) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        for name in [name for name in element.keys() if "}" in name]:  # noqa: SIM118
            element.set(name.rpartition("}")[2], element.attrib.pop(name))
    return root


def text_at(element: Element, path: str) -> str:
    return tidy(element.findtext(path) or "").strip()


def fields_of(item: object) -> dict[str, object]:
    """An object's fields by their keys; none for anything else."""
    return {key(name): value for name, value in item.items()} if isinstance(item, Mapping) else {}


def items_in(root: Element, *tags: str) -> Iterator[dict[str, object]]:
    for element in root.iter():
        if element.tag in tags:
            yield fields_of({field.tag: field.text for field in element})


def cell_of(value: object) -> Cell:
    return "" if value is None else tidy(str(value).encode(errors="replace").decode()).strip()


def grid_of(file: InputFile, items: Sequence[Mapping[str, object]], names: Iterable[str]) -> Grid:
    """A reply's items as rows, under the names of their fields."""
    file.in_items = True
    header = list(names)
    rows = (
        Row(number, [cell_of(item.get(name)) for name in header])
        for number, item in enumerate(items, 1)
    )
    return Grid([Row(0, [*header]), *(row for row in rows if any(row.cells))])


def _unfenced(text: str) -> str:
    """The text without the code fence that comes with copying it from a page."""
    body = text.strip()
    return body.partition("\n")[2].rstrip("`").strip() if body.startswith("```") else body
