"""Cutting an HTML document into the parts that are printed one by one."""

import re
from collections.abc import Iterator
from typing import NamedTuple

PART_MARK = "<!-- part -->"
"""The engine's time grows with the square of a document's length, so a long one is printed in
parts. What stands before the first mark opens every part; each later mark starts a new page.
A mark may say how many pages its part is meant to fill: `<!-- part: 40 pages -->`."""

INNER_URL = "hydromon:/anchor/"
_HEADING = re.compile(rb'<h([234])\b[^>]*?\sid="([\w-]+)"[^>]*>(.*?)</h\1>', re.DOTALL)
_INNER_LINK = re.compile(rb'(<a\s[^>]*?href=")#([\w-]+)')
_ID = re.compile(rb'\sid="([\w-]+)"')
_MARK = re.compile(rb"<!-- part(?:: (\d+) pages)? -->")
_UNNUMBERED = "<style>@page { @bottom-right { content: none } }</style>"


class Part(NamedTuple):
    html: str
    pages: int | None = None
    may_shrink: bool = False


class Manuscript:
    """A document in UTF-8, of which only a part at a time is copied."""

    def __init__(self, document: bytes) -> None:
        self._document = document
        self._marks = list(_MARK.finditer(document))
        self.part_count = max(len(self._marks), 1)
        self.headings = [
            (level.decode(), anchor.decode(), title.decode())
            for level, anchor, title in _HEADING.findall(document)
        ]

    def parts(self) -> Iterator[Part]:
        document, marks = self._document, self._marks
        anchors = {anchor.encode() for _, anchor, _ in self.headings}
        anchors |= {anchor for _, anchor in _INNER_LINK.findall(document)}
        opening, *stops = [*(mark.start() for mark in marks), len(document)]
        bodies = ((m[1], document[m.end() : stop]) for m, stop in zip(marks, stops, strict=True))
        for pages, body in bodies if marks else [(b"", b"")]:
            # A link may lead to another part, so all are settled once the parts are joined.
            whole = _INNER_LINK.sub(rf"\1{INNER_URL}\2".encode(), document[:opening] + body)
            # The engine records where an element lands only if something links to it.
            own = sorted(anchors & set(_ID.findall(whole)))
            links = "".join(f'<a href="#{anchor.decode()}"></a>' for anchor in own)
            html = f'{whole.decode()}<div style="display:none">{links}</div>'
            if self.part_count > 1:
                yield Part(html + _UNNUMBERED, int(pages) if pages else None, may_shrink=True)
            else:
                yield Part(html)
