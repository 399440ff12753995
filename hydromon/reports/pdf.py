"""From a self-contained HTML document to an A4 PDF with page numbers, links and bookmarks."""

import html
import io
import re
import threading
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import cast

import plutoprint
from pypdf import PdfReader, PdfWriter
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

PART_MARK = "<!-- part -->"
"""The engine's time grows with the square of a document's length, so a long one is printed in
parts. What stands before the first mark opens every part; each later mark starts a new page.
A mark may say how many pages its part is meant to fill: `<!-- part: 40 pages -->`."""

_BASE_URL = "hydromon:/document"
_INNER_URL = "hydromon:/anchor/"
_HEADING = re.compile(r'<h([234])\b[^>]*?\sid="([\w-]+)"[^>]*>(.*?)</h\1>', re.DOTALL)
_INNER_LINK = re.compile(r'(<a\s[^>]*?href=")#([\w-]+)')
_ID = re.compile(r'\sid="([\w-]+)"')
_TAG = re.compile(r"<[^>]*>")
_MARK = re.compile(r"<!-- part(?:: (\d+) pages)? -->")
_UNNUMBERED = "<style>@page { @bottom-right { content: none } }</style>"
_POINTS, _SHRINKS, _FEW_PAGES = 9.2, (0.95, 0.9), 8
_NUMBER_RIGHT, _NUMBER_BASE, _NUMBER_POINTS = 552.8, 21.5, 7.5
_FOOT = 50
"""Points from the bottom of a page, where its margin begins."""
# The engine shares its font caches between documents.
_ENGINE = threading.Lock()


class _NothingOutside(plutoprint.ResourceFetcher):
    """The engine reads `data:` addresses itself; any file or web address comes back empty."""

    def fetch_url(self, url: str) -> plutoprint.ResourceData:
        return plutoprint.ResourceData(b"")


@dataclass(frozen=True)
class _Place:
    page: IndirectObject
    top: float


def html_to_pdf(document: str, *, created: datetime | None = None) -> bytes:
    """Each h2, h3 and h4 that has an id becomes a bookmark.

    Given `created`, the same document always gives the same bytes.
    """
    headings = _HEADING.findall(document)
    anchors = {anchor for _, anchor, _ in headings}
    anchors |= {anchor for _, anchor in _INNER_LINK.findall(document)}
    writer, places = PdfWriter(), {}
    parts = _parts(document, anchors)
    for part, pages in parts:
        printed = _print(part + _UNNUMBERED, pages, fitted=True) if parts[1:] else _print(part)
        places.update(_append(writer, printed))
    if parts[1:]:
        _number_pages(writer)
    _point_links(writer, places)
    _add_bookmarks(writer, headings, places)
    moment = (created or datetime.now(UTC)).astimezone(UTC)
    writer.add_metadata({"/Creator": "hydromon", "/CreationDate": f"D:{moment:%Y%m%d%H%M%S}Z"})
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def with_cover(pdf: bytes, cover: str) -> bytes:
    """The first page of an HTML document, put before a PDF's own."""
    writer, output = PdfWriter(clone_from=io.BytesIO(pdf)), io.BytesIO()
    writer.insert_page(_print(cover).pages[0], 0)
    writer.write(output)
    return output.getvalue()


def _parts(document: str, anchors: set[str]) -> list[tuple[str, int | None]]:
    # A link may lead to another part, so all are settled once the parts are joined.
    opening, *rest = _MARK.split(_INNER_LINK.sub(rf"\1{_INNER_URL}\2", document))
    parts = []
    for pages, body in list(zip(rest[::2], rest[1::2], strict=True)) or [(None, "")]:
        # The engine records where an element lands only if something links to it.
        own = sorted(anchors & set(_ID.findall(opening + body)))
        links = "".join(f'<a href="#{anchor}"></a>' for anchor in own)
        whole = f'{opening}{body}<div style="display:none">{links}</div>'
        parts.append((whole, int(pages) if pages else None))
    return parts


def _number_pages(writer: PdfWriter) -> None:
    """Afterwards, as no part knows how many pages the others have. Every reader has Helvetica."""
    names = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica"}
    font = DictionaryObject({NameObject(key): NameObject(name) for key, name in names.items()})
    opening, count = _stream(writer, "q"), len(writer.pages)
    for number, page in enumerate(writer.pages, 1):
        text = f"{number} / {count}"
        left = _NUMBER_RIGHT - _NUMBER_POINTS * 0.278 * (2 * len(text) - 3)
        style = f".36 .41 .46 rg /Number {_NUMBER_POINTS} Tf"
        drawn = f"Q BT {style} {left:.1f} {_NUMBER_BASE} Td ({text}) Tj ET"
        streams = [opening, page.raw_get("/Contents"), _stream(writer, drawn)]
        page[NameObject("/Contents")] = ArrayObject(streams)
        resources = cast(DictionaryObject, page["/Resources"])
        fonts = resources.setdefault(NameObject("/Font"), DictionaryObject()).get_object()
        fonts[NameObject("/Number")] = font


def _stream(writer: PdfWriter, operators: str) -> IndirectObject:
    stream = StreamObject()
    stream.set_data(f"\n{operators}\n".encode())
    return writer._add_object(stream)


def _fitted(part: str, pages: int | None) -> plutoprint.Book:
    """In slightly smaller type, if that saves a last page that is nearly empty."""
    book = _laid_out(part)
    count = book.get_page_count()
    if count == 1 or (count <= pages if pages else count > _FEW_PAGES):
        return book
    for shrink in _SHRINKS:
        smaller = _laid_out(f"{part}<style>html {{ font-size: {_POINTS * shrink:.2f}pt }}</style>")
        if smaller.get_page_count() <= (pages or count - 1):
            return smaller
    return smaller if smaller.get_page_count() < count else book


def _laid_out(part: str) -> plutoprint.Book:
    book = plutoprint.Book(plutoprint.PAGE_SIZE_A4)
    book.custom_resource_fetcher = _NothingOutside()
    book.load_html(part.replace("\0", ""), base_url=_BASE_URL)
    return book


def _print(part: str, pages: int | None = None, *, fitted: bool = False) -> PdfReader:
    output = io.BytesIO()
    with _ENGINE:
        (_fitted(part, pages) if fitted else _laid_out(part)).write_to_pdf_stream(output)
    return PdfReader(output)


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
            if not address.startswith(_INNER_URL):
                continue
            del link["/A"]
            if place := places.get(address.removeprefix(_INNER_URL)):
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
