"""NOAA's ocean indices: a small file each, rewritten every month."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial

from hydromon.readers import ReadOptions
from hydromon.sources.client import Answer
from hydromon.sources.download import Download, Piece
from hydromon.sources.service import Errand, Offer, Service
from hydromon.station import Station
from hydromon.store.bookmarks import Bookmark
from hydromon.store.enrolments import EVERYTHING, Enrolment

INDEX = "index"
"""In place of a variable, since an index is no station's series."""


class OceanIndices(Service):
    name, title, variables = "indices", "NOAA", (INDEX,)
    comes_whole = True

    def decode(self, answer: Answer) -> Answer:
        words = answer.content.split()
        return answer._replace(body=words if words and not words[0].startswith(b"<") else None)

    def offer(self, code: str) -> Offer | None:
        return Offer(Station(code), [INDEX]) if code in self._files else None

    def offers(self, state: str | None, basin: str | None) -> list[Offer]:
        if state is not None or basin is not None:
            return super().offers(state, basin)
        return [Offer(Station(name), [INDEX]) for name in self._files]

    def errands(self, enrolments: Sequence[Enrolment], begun: Collection[str]) -> Iterator[Errand]:
        for name in self._files:
            if any(each.code in (name, EVERYTHING) for each in enrolments):
                yield Errand(name, partial(self._download, name), [(name, INDEX)])

    @property
    def _files(self) -> dict[str, str]:
        return self.occasion.settings.indices.files

    def _download(self, name: str, bookmark: Bookmark) -> Iterator[Download]:
        file = self._files[name]
        answer = self.client.get(f"NOAA {file}", file, route="files")
        whole = Piece("all", ascii(answer.body), answer.content)
        yield Download(f"NOAA {file}", [whole], options=ReadOptions(station=name))
