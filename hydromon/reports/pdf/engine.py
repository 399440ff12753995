"""Printing one part, with plutoprint. Only this module needs it to be installed."""

import io
import threading

import plutoprint

from hydromon.reports.pdf.parts import Part

_BASE_URL = "hydromon:/document"
_POINTS, _SHRINKS, _FEW_PAGES = 9.2, (0.95, 0.9), 8
# The engine shares its font caches between documents.
_ENGINE = threading.Lock()


class _NothingOutside(plutoprint.ResourceFetcher):
    """The engine reads `data:` addresses itself; any file or web address comes back empty."""

    def fetch_url(self, url: str) -> plutoprint.ResourceData:
        return plutoprint.ResourceData(b"")


def printed(part: Part) -> bytes:
    output = io.BytesIO()
    with _ENGINE:
        book = _fitted(part.html, part.pages) if part.may_shrink else _laid_out(part.html)
        book.write_to_pdf_stream(output)
    return output.getvalue()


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
