"""Binding printed parts into one PDF, with page numbers, links and bookmarks."""

import html
import io
import re
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import cast

from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.generic import (
    ArrayObject,
    DictionaryObject,
    Fit,
    FloatObject,
    IndirectObject,
    NameObject,
    NullObject,
    StreamObject,
)

from hydromon.reports.pdf.parts import INNER_URL, Manuscript

_TAG = re.compile(r"<[^>]*>")
_NUMBER_RIGHT, _NUMBER_BASE, _NUMBER_POINTS = 552.8, 21.5, 7.5
_A4 = 595, 842
_FOOT = 50
"""Points from the bottom of a page, where its margin begins."""


@dataclass(frozen=True)
class _Place:
    page: IndirectObject
    top: float


def bind(manuscript: Manuscript, printed: Iterable[bytes], created: datetime | None) -> bytes:
    """`printed` has its parts, in order."""
    writer, places = PdfWriter(), {}
    for part in printed:
        with PdfReader(io.BytesIO(part)) as reader:
            places.update(_append(writer, reader))
        writer.reset_translation()  # Or it keeps every part that it has read.
    if manuscript.part_count > 1:
        _number_pages(writer)
    _point_links(writer, places)
    _add_bookmarks(writer, manuscript.headings, places)
    moment = (created or datetime.now(UTC)).astimezone(UTC)
    writer.add_metadata({"/Creator": "hydromon", "/CreationDate": f"D:{moment:%Y%m%d%H%M%S}Z"})
    return _written(writer)


def after_first_page_of(cover: bytes, pdf: bytes) -> bytes:
    with PdfReader(io.BytesIO(pdf)) as reader:
        writer = PdfWriter(reader, incremental=True)
        writer.insert_page(PdfReader(io.BytesIO(cover)).pages[0], 0)
        return _written(writer)


def plain_page(words: str) -> bytes:
    """A PDF that needs no engine: a paragraph, in Helvetica."""
    writer = PdfWriter()
    page = writer.add_blank_page(*_A4)
    lines = (line.encode("cp1252", "replace").hex() for line in textwrap.wrap(words, 60))
    shown = " ".join(f"<{line}> '" for line in lines)
    page[NameObject("/Contents")] = _stream(
        writer, f"BT /Helvetica 15 Tf 21 TL 60 740 Td {shown} ET"
    )
    _add_helvetica(page)
    return _written(writer)


def _written(writer: PdfWriter) -> bytes:
    output = io.BytesIO()
    writer.write(output)
    # They point back at the writer, so would stay in memory until the next full collection.
    writer._objects.clear()
    return output.getvalue()


def _number_pages(writer: PdfWriter) -> None:
    """Afterwards, as no part knows how many pages the others have."""
    opening, count = _stream(writer, "q"), len(writer.pages)
    for number, page in enumerate(writer.pages, 1):
        text = f"{number} / {count}"
        left = _NUMBER_RIGHT - _NUMBER_POINTS * 0.278 * (2 * len(text) - 3)
        style = f".36 .41 .46 rg /Helvetica {_NUMBER_POINTS} Tf"
        drawn = f"Q BT {style} {left:.1f} {_NUMBER_BASE} Td ({text}) Tj ET"
        streams = [opening, page.raw_get("/Contents"), _stream(writer, drawn)]
        page[NameObject("/Contents")] = ArrayObject(streams)
        _add_helvetica(page)


def _add_helvetica(page: PageObject) -> None:
    """Every reader has it."""
    names = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica"}
    names["/Encoding"] = "/WinAnsiEncoding"
    font = DictionaryObject({NameObject(key): NameObject(name) for key, name in names.items()})
    resources = cast(DictionaryObject, page["/Resources"])
    fonts = resources.setdefault(NameObject("/Font"), DictionaryObject()).get_object()
    fonts[NameObject("/Helvetica")] = font


def _stream(writer: PdfWriter, operators: str) -> IndirectObject:
    stream = StreamObject()
    stream.set_data(f"\n{operators}\n".encode())
    return writer._add_object(stream)


def _append(writer: PdfWriter, part: PdfReader) -> dict[str, _Place]:
    """Add a part's pages and title, and say where its anchors now are."""
    pages = [cast(IndirectObject, writer.add_page(page).indirect_reference) for page in part.pages]
    if part.metadata and part.metadata.title:
        writer.add_metadata({"/Title": part.metadata.title})
    places = {}
    for anchor, place in part.named_destinations.items():
        number, top = part.get_destination_page_number(place) or 0, float(place.top or 0)
        # By rounding, what opens a page can be recorded at the foot of the page before.
        if top < _FOOT and number + 1 < len(pages):
            number, top = number + 1, float(part.pages[number + 1].mediabox.top)
        places[anchor] = _Place(pages[number], top)
    return places


def _point_links(writer: PdfWriter, places: dict[str, _Place]) -> None:
    for page in writer.pages:
        for annotation in page.annotations or ():
            link = cast(DictionaryObject, annotation.get_object())
            address = str(link.get("/A", {}).get("/URI", ""))
            if not address.startswith(INNER_URL):
                continue
            del link["/A"]
            if place := places.get(address.removeprefix(INNER_URL)):
                view = [NameObject("/XYZ"), NullObject(), FloatObject(place.top), NullObject()]
                link[NameObject("/Dest")] = ArrayObject([place.page, *view])


def _add_bookmarks(
    writer: PdfWriter, headings: list[tuple[str, str, str]], places: dict[str, _Place]
) -> None:
    parents: list[tuple[str, IndirectObject]] = []
    for level, anchor, title in headings:
        if anchor not in places:
            continue  # Hidden in print.
        parents = [parent for parent in parents if parent[0] < level]
        item = writer.add_outline_item(
            title=" ".join(html.unescape(_TAG.sub("", title)).split()),
            page_number=places[anchor].page,
            parent=parents[-1][1] if parents else None,
            fit=Fit.xyz(top=places[anchor].top),
            is_open=False,
        )
        parents.append((level, item))
        writer.page_mode = "/UseOutlines"
