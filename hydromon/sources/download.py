"""A reply cut into days or months, so that only what the service has not said before is stored."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from typing import Any, NamedTuple

from hydromon.readers import ReadOptions


class Piece(NamedTuple):
    """A row or an item of a reply."""

    period: str
    """Its day or month. A reply must hold all the pieces of each period that it has."""
    gist: str
    """What it says, without what may change to no effect, such as the time of the last edit."""
    raw: Any
    has_values: bool = True


@dataclass(frozen=True)
class Download:
    name: str
    pieces: Sequence[Piece] = field(default=(), repr=False)
    write: Callable[[list[Any]], bytes] = b"".join
    """Makes a file that the readers know from some pieces' `raw`."""
    options: ReadOptions = field(default_factory=ReadOptions)
    forget_before: str = ""
    """No earlier period will be asked for again, so its digest need not be kept."""

    @property
    def last_period(self) -> str | None:
        return max((each.period for each in self.pieces if each.has_values), default=None)

    def digests(self) -> dict[str, str]:
        """Of each period that has values. The order of its pieces does not count."""
        periods: dict[str, list[Piece]] = defaultdict(list)
        for piece in self.pieces:
            periods[piece.period].append(piece)
        return {
            period: sha256(ascii(sorted(e.gist for e in pieces)).encode()).hexdigest()[:12]
            for period, pieces in periods.items()
            if any(each.has_values for each in pieces)
        }

    def excerpt(self, periods: Collection[str]) -> bytes:
        return self.write([each.raw for each in self.pieces if each.period in periods])


NO_DOWNLOAD = Download("")
"""It only has the bookmark saved."""


def gist_of(item: Mapping[str, Any], *, without: Collection[str]) -> str:
    return ascii(sorted((name, str(item[name])) for name in item if name.lower() not in without))


def json_file(document: Mapping[str, Any]) -> bytes:
    return json.dumps(document, separators=(",", ":")).encode()
