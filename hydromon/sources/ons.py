"""ONS's open data: each reservoir's natural flow by day, in a file a year."""

import csv
from collections.abc import Collection, Iterator, Sequence
from datetime import timedelta
from functools import cached_property, partial
from hashlib import sha256
from typing import NamedTuple

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.readers.cells.codes import name_in
from hydromon.readers.cells.numbers import is_blank
from hydromon.readers.cells.text import key, text_of
from hydromon.sources.basins import basin_named
from hydromon.sources.client import Answer
from hydromon.sources.download import Download, Piece
from hydromon.sources.service import Errand, Offer, Service
from hydromon.sources.sweeps import is_sweep_due
from hydromon.station import Station
from hydromon.store.bookmarks import Bookmark
from hydromon.store.enrolments import EVERYTHING, Enrolment

_COLUMNS = ("idreservatorio", "dininstante", "valvazaonatural", "nomreservatorio", "nombacia")
# The store behind it answers 403 for a file that it does not have.
_ABSENT, _UNCHANGED = (403, 404), 304
_DAYS_TO_START_A_YEAR = 7


class _Line(NamedTuple):
    text: str
    code: str
    day: str
    flow: str
    name: str
    basin: str


class Ons(Service):
    name, title, variables = "ons", "ONS", ("flow",)
    comes_whole = True

    @staticmethod
    def spelt(code: str) -> str:
        return code.strip().upper()

    def decode(self, answer: Answer) -> Answer:
        header, *texts = (text_of(answer.content) or "").strip().split("\n")
        names = list(map(key, _cells(header)))
        if not {*_COLUMNS[:3]} <= {*names}:
            return answer
        places = [names.index(name) if name in names else len(names) for name in _COLUMNS]
        rows = ((text, _cells(text) + [""] * (len(names) + 1)) for text in texts if text.strip())
        lines = [_Line(text, *(cells[at].strip() for at in places)) for text, cells in rows]
        return answer._replace(body=(header, lines))

    def offer(self, code: str) -> Offer | None:
        return self._reservoirs.get(code)

    def offers(self, state: str | None, basin: str | None) -> list[Offer]:
        if state is not None:
            raise InputError(Message("ONS's files name no state: use --basin"))
        found = list(self._reservoirs.values())
        names = {each.station.basin: each.station.basin for each in found if each.station.basin}
        chosen = None if basin is None else basin_named(basin, names)
        return [each for each in found if chosen in (None, each.station.basin)]

    def errands(self, enrolments: Sequence[Enrolment], begun: Collection[str]) -> Iterator[Errand]:
        """A first fetch settles how far back the later ones go."""
        occasion, codes = self.occasion, {each.code for each in enrolments}
        years = [*map(int, begun), *([occasion.since.year] if occasion.since else [])]
        first = min(years, default=occasion.settings.ons.first_year)
        for year in range(first, occasion.today.year + 1):
            yield Errand(str(year), partial(self._year, year, codes))

    @cached_property
    def _reservoirs(self) -> dict[str, Offer]:
        """Those with a natural flow in the latest file."""
        year = self.occasion.today.year
        if (answer := self._ask(year)).status in _ABSENT:
            answer = self._ask(year - 1)
        lines = (each for each in answer.body[1] if each.code and not is_blank(each.flow))
        latest = {self.spelt(each.code): each for each in lines}
        return {
            code: Offer(Station(code, name_in(each.name), basin=name_in(each.basin)), ["flow"])
            for code, each in sorted(latest.items())
        }

    def _year(self, year: int, codes: set[str], bookmark: Bookmark) -> Iterator[Download]:
        choice = (
            "all" if EVERYTHING in codes else sha256(ascii(sorted(codes)).encode()).hexdigest()[:8]
        )
        chosen, _, version = bookmark.tag.partition(" ")
        is_old = year < self.occasion.today.year - 1
        if is_old and chosen == choice and not is_sweep_due(bookmark, self.occasion):
            return
        answer = self._ask(year, version if chosen == choice and not self.occasion.since else "")
        bookmark.swept_on = self.occasion.today
        if answer.status == _UNCHANGED:
            return
        bookmark.tag = f"{choice} {answer.version}"
        if answer.status in _ABSENT:
            if year < self.occasion.today.year:
                yield Download("", remark=Message("ONS has no file for %(year)s", year=year))
            return
        header, lines = answer.body
        pieces = [
            Piece(e.day[:10], f"{e.code} {e.flow}", e.text, not is_blank(e.flow))
            for e in lines
            if EVERYTHING in codes or self.spelt(e.code) in codes
        ]
        yield Download(
            f"ONS {year}", pieces, lambda texts: "\n".join([header, *texts, ""]).encode()
        )

    def _ask(self, year: int, version: str = "") -> Answer:
        """Only the file that should hold the latest days must be there."""
        latest = (self.occasion.today - timedelta(_DAYS_TO_START_A_YEAR)).year
        return self.client.get(
            f"ONS {year}",
            f"DADOS_HIDROLOGICOS_RES_{year}.csv",
            headers={"If-None-Match": version} if version else {},
            route="files",
            also=(_UNCHANGED,) * bool(version) + _ABSENT * (year != latest),
        )


def _cells(text: str) -> list[str]:
    quoted = '"' in text and len(text) < csv.field_size_limit()
    return next(csv.reader([text], delimiter=";")) if quoted else text.split(";")
