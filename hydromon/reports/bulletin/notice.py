"""Putting on a published file the notice that it no longer stands."""

import csv
import io
import re
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from hydromon.reports.templating import render
from hydromon.reports.translation import Translator, translator

_BODY = re.compile(rb"<body\b[^>]*>", re.IGNORECASE)


@dataclass(frozen=True)
class Notice:
    month: date
    revision: int
    day: date
    """On which it ceased to stand."""
    why_withdrawn: str | None
    """None if it was replaced."""

    def words(self, t: Translator) -> str:
        said = {"number": self.revision, "month": t.month(self.month), "day": t.date(self.day)}
        if self.why_withdrawn is None:
            return t.gettext(
                "Revision %(number)s of the bulletin for %(month)s was replaced on %(day)s."
                " Read the latest revision instead.",
                **said,
            )
        return t.gettext(
            "Revision %(number)s of the bulletin for %(month)s was withdrawn on %(day)s."
            " Do not rely on it. The reason given: %(why)s",
            why=self.why_withdrawn,
            **said,
        )


def with_notice(
    content: bytes, suffix: str, notice: Notice, language: str, overrides: Path | None
) -> bytes:
    """A banner on a page, a cover before a PDF, and a last column in a table."""
    words = notice.words(translator(language, overrides))
    if suffix == "csv":
        return _with_column(content, words)
    context = {"words": words, "is_withdrawn": notice.why_withdrawn is not None}
    if suffix == "pdf":
        from hydromon.reports.pdf import with_cover

        cover = render("bulletin/cover.html", language, overrides, **context)
        return with_cover(content, cover, words)
    banner = render("bulletin/notice.html", language, overrides, **context).encode()
    at = body.end() if (body := _BODY.search(content)) else 0
    return content[:at] + banner + content[at:]


def _with_column(content: bytes, words: str) -> bytes:
    output = io.BytesIO()
    rows = csv.reader(io.TextIOWrapper(io.BytesIO(content), "utf-8", newline=""))
    with io.TextIOWrapper(output, "utf-8", newline="", write_through=True) as text:
        table = csv.writer(text)
        table.writerow([*next(rows), "notice"])
        table.writerows([*row, words] for row in rows)
        return output.getvalue()
