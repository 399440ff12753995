"""The public's front page: the latest bulletin's first page, and the archive."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from hydromon.reports.templating import render


@dataclass(frozen=True)
class Listed:
    """One edition."""

    month: date
    basin: str | None
    revision: int
    issued_on: date
    links: Mapping[str, Mapping[str, str]]
    """By language, then by format."""

    def links_in(self, language: str) -> Mapping[str, str]:
        return self.links.get(language) or next(iter(self.links.values()))


@dataclass(frozen=True)
class FrontPage:
    issuer: str
    logo: str | None
    """As a data URL."""
    editions: Sequence[Listed]
    """The one that leads comes first."""
    summary: str
    """Its first page, as HTML. Release 1.0 kept none."""
    languages: Mapping[str, str]
    """The address of this page in each."""
    login: str | None


def render_front_page(page: FrontPage, language: str, overrides: Path | None) -> str:
    return render("public/front.html", language, overrides, **vars(page))
