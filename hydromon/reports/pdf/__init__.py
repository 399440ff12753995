"""From a self-contained HTML document to an A4 PDF with page numbers, links and bookmarks.

The engine cannot be installed everywhere. Without it, documents come as HTML alone.
"""

import logging
from datetime import datetime
from importlib.util import find_spec

from hydromon.errors import HydromonError
from hydromon.messages import Message
from hydromon.reports.pdf.parts import PART_MARK, Manuscript, Part

__all__ = [
    "NO_ENGINE",
    "PART_MARK",
    "can_print",
    "document_formats",
    "html_and_pdf",
    "html_to_pdf",
    "print_part",
    "tell_no_engine",
    "with_cover",
]

NO_ENGINE = Message(
    "no PDF can be made here, as its engine (plutoprint) is not installed: open the HTML in a "
    "browser, and print that"
)
log = logging.getLogger(__name__)


def can_print() -> bool:
    return find_spec("plutoprint") is not None


def document_formats() -> tuple[str, ...]:
    return ("html", "pdf") if can_print() else ("html",)


def tell_no_engine() -> None:
    log.warning("Note: %s.", NO_ENGINE)


def html_and_pdf(document: str, *, created: datetime | None = None) -> dict[str, bytes]:
    """By suffix; with no engine, the HTML alone."""
    if not can_print():
        tell_no_engine()
        return {"html": document.encode()}
    return {"html": document.encode(), "pdf": html_to_pdf(document, created=created)}


def html_to_pdf(document: str, *, created: datetime | None = None) -> bytes:
    """Each h2, h3 and h4 that has an id becomes a bookmark.

    Given `created`, the same document always gives the same bytes.
    """
    from hydromon.reports.pdf.binding import bind

    manuscript = Manuscript(document.encode())
    return bind(manuscript, map(print_part, manuscript.parts()), created)


def print_part(part: Part) -> bytes:
    if not can_print():
        raise HydromonError(NO_ENGINE)
    from hydromon.reports.pdf.engine import printed

    return printed(part)


def with_cover(pdf: bytes, cover: str, words: str) -> bytes:
    """The first page of an HTML document, put before a PDF's own; with no engine, its `words`."""
    from hydromon.reports.pdf.binding import after_first_page_of, plain_page

    return after_first_page_of(print_part(Part(cover)) if can_print() else plain_page(words), pdf)
