"""A reply cut into days or months, so that only what the service has not said before is stored."""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from typing import Any, NamedTuple

from hydromon.messages import Message
from hydromon.readers import ReadOptions
from hydromon.store.fingerprints import PIECE_BYTES


class Piece(NamedTuple):
    """A row or an item of a reply."""

    period: str
    """Its day or month. A reply must hold all the pieces of each period that it has."""
    gist: str
    """What it says, without what may change to no effect, such as the time of the last edit."""
    raw: Any
    has_values: bool = True

    @property
    def digest(self) -> bytes:
        return sha256(self.gist.encode(errors="replace")).digest()[:PIECE_BYTES]


@dataclass(frozen=True)
class Download:
    name: str
    pieces: Sequence[Piece] = field(default=(), repr=False)
    write: Callable[[list[Any]], bytes] = b"".join
    """Makes a file that the readers know from some pieces' `raw`."""
    options: ReadOptions = field(default_factory=ReadOptions)
    in_whole_periods: bool = False
    """Whether a piece cannot be read without the others of its period."""
    remark: Message | None = None

    @property
    def last_period(self) -> str | None:
        return max((each.period for each in self.pieces if each.has_values), default=None)

    def digests(self) -> dict[str, frozenset[bytes]]:
        """Of the pieces of each period that has values."""
        periods: dict[str, set[bytes]] = {e.period: set() for e in self.pieces if e.has_values}
        for each in self.pieces:
            if each.period in periods:
                periods[each.period].add(each.digest)
        return {period: frozenset(digests) for period, digests in periods.items()}

    def news(self, unheard: Mapping[str, Collection[bytes]]) -> list[Piece]:
        """The pieces to store, given the digests that are new to each period."""
        return [
            each
            for each in self.pieces
            if unheard.get(each.period)
            and (self.in_whole_periods or (each.has_values and each.digest in unheard[each.period]))
        ]


NO_DOWNLOAD = Download("")
"""It only has the bookmark saved."""


def gist_of(item: Mapping[str, Any], *, without: Collection[str]) -> str:
    return ascii(sorted((name, str(item[name])) for name in item if name.lower() not in without))


def json_file(document: Mapping[str, Any]) -> bytes:
    return json.dumps(document, separators=(",", ":")).encode()
