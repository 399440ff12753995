"""From a self-contained HTML document to an A4 PDF with bookmarks."""

import html
import io
import re
import threading
from dataclasses import dataclass
from datetime import UTC, datetime

import plutoprint
from pypdf import PdfWriter
from pypdf.generic import Fit, IndirectObject

# Links within the document need an address to be relative to.
_BASE_URL = "hydromon:/document"
_HEADING = re.compile(r'<h([234])\b[^>]*?\sid="([\w-]+)"[^>]*>(.*?)</h\1>', re.DOTALL)
_TAG = re.compile(r"<[^>]*>")
# The layout engine shares its font caches between documents.
_ENGINE = threading.Lock()


class _NothingOutside(plutoprint.ResourceFetcher):
    """The engine reads `data:` addresses itself; any file or web address comes back empty."""

    def fetch_url(self, url: str) -> plutoprint.ResourceData:
        return plutoprint.ResourceData(b"")


@dataclass(frozen=True)
class _Heading:
    level: int
    anchor: str
    title: str


def html_to_pdf(document: str, *, created: datetime | None = None) -> bytes:
    """Each h2, h3 and h4 that has an id becomes a bookmark.

    Given `created`, the same document always gives the same bytes.
    """
    headings = [
        _Heading(int(level), anchor, " ".join(html.unescape(_TAG.sub("", title)).split()))
        for level, anchor, title in _HEADING.findall(document)
    ]
    # The engine records where an element lands only if something links to it.
    links = "".join(f'<a href="#{heading.anchor}"></a>' for heading in headings)
    writer = PdfWriter(clone_from=_print(f'{document}<div style="display:none">{links}</div>'))
    _add_bookmarks(writer, headings)
    moment = (created or datetime.now(UTC)).astimezone(UTC)
    writer.add_metadata({"/Creator": "hydromon", "/CreationDate": f"D:{moment:%Y%m%d%H%M%S}Z"})
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def _print(document: str) -> io.BytesIO:
    output = io.BytesIO()
    with _ENGINE:
        book = plutoprint.Book(plutoprint.PAGE_SIZE_A4)
        book.custom_resource_fetcher = _NothingOutside()
        book.load_html(document, base_url=_BASE_URL)
        book.write_to_pdf_stream(output)
        book.clear_content()
    return output


def _add_bookmarks(writer: PdfWriter, headings: list[_Heading]) -> None:
    places = writer.named_destinations
    parents: list[tuple[int, IndirectObject]] = []
    for heading in headings:
        if (place := places.get(heading.anchor)) is None:
            continue  # Hidden in print.
        parents = [(level, item) for level, item in parents if level < heading.level]
        item = writer.add_outline_item(
            heading.title,
            place.raw_get("/Page"),
            parent=parents[-1][1] if parents else None,
            fit=Fit.xyz(top=place.top),
            is_open=False,
        )
        parents.append((heading.level, item))
    if headings:
        writer.page_mode = "/UseOutlines"
