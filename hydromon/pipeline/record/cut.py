"""Cutting the network at a month. What is made from the cut cannot see anything later."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from hashlib import sha256

import numpy as np

from hydromon import __version__
from hydromon.months import add_months, from_ordinal
from hydromon.pipeline.work import Work
from hydromon.quality import shortlist
from hydromon.quality.checking import CHECKS_VERSION
from hydromon.quality.panel import Mask
from hydromon.stats.series import Floats
from hydromon.store.assessments import Check, stored_checks
from hydromon.store.database import Connection
from hydromon.store.network import Network, Ordinals, load_network
from hydromon.store.observations import Observation
from hydromon.store.revisions import latest_revision
from hydromon.store.stations import Series


@dataclass(frozen=True)
class Neighbourhood:
    """All that is needed to check and fill one series."""

    series: Series
    start: int
    """The ordinal of its first value's month."""
    values: Floats
    """From its first value to its last. Rejected values are gaps."""
    marks: dict[date, Observation]
    borne_out: Ordinals
    neighbours: list[str]
    others: Floats
    """Their values in the same months, a column each."""
    revision: int
    last_check: Check | None

    @property
    def digest(self) -> str:
        """Of all that its check depends on."""
        doubts = sorted((month, mark.quality) for month, mark in self.marks.items())
        borne_out = self.borne_out[self.borne_out < self.start + len(self.values)]
        about = __version__, CHECKS_VERSION, self.series.variable, self.start, self.others.shape
        digest = sha256(repr((about, doubts)).encode())
        for array in (self.values, self.others.T, borne_out):
            digest.update(array.tobytes())
        return digest.hexdigest()[:32]


class Cut:
    """The network up to a month, with neighbours picked for some of its stations."""

    def __init__(
        self,
        network: Network,
        stations: Sequence[str],
        through: date = date.max,
        *,
        neighbours: Mapping[str, list[str]] | None = None,
        exhaustive: bool = False,
    ) -> None:
        """Given each station's `neighbours`, it picks none."""
        self._network = network
        self._through = through
        self._start, self._rows = network.start, network.rows[:, : network.months_through(through)]
        if neighbours is None:
            # Stations and months that have no value yet must not sway the choice of neighbours.
            known = ~np.isnan(self._rows)
            months = network.values.iloc[span_of(np.asarray(known.any(0)))]
            stocked = months.loc[:, np.asarray(known.any(1))]
            codes = set(stocked.columns.tolist())
            asking = [code for code in stations if code in codes]
            neighbours = shortlist(stocked, asking, exhaustive=exhaustive)
        self._picks = neighbours

    def around(self, station: str, last_check: Check | None = None) -> Neighbourhood:
        network = self._network
        own = self._rows[network.places[station]] if station in network.places else np.empty(0)
        span = span_of(~np.isnan(own))
        picks = [code for code in self._picks.get(station, ()) if code in network.places]
        marks = network.marks.get(station, {})
        return Neighbourhood(
            network.series[station],
            self._start + span.start,
            own[span].copy(),
            {month: mark for month, mark in marks.items() if month <= self._through},
            network.borne_out.get(station, np.empty(0, np.int32)),
            picks,
            self._rows[[network.places[code] for code in picks], span].T,
            network.revision,
            last_check,
        )


def current_networks(
    work: Work, connection: Connection, variables: Iterable[str]
) -> dict[str, Network]:
    """Call it only where the latest revision is committed, since the result is remembered."""
    revision, names = latest_revision(connection), sorted(set(variables))
    for name in names:
        work.networks[name] = load_network(connection, name, revision, work.networks.get(name))
    return {name: work.networks[name] for name in names}


def last_checks(
    work: Work, connection: Connection, series: Sequence[Series]
) -> dict[Series, Check | None]:
    """This work's own, or else those that were stored."""
    stored = stored_checks(connection, [each for each in series if each.id not in work.checks])
    return {each: work.checks.get(each.id) or stored.get(each.id) for each in series}


def months_with_values(network: Network, station: str, first: date, last: date) -> list[date]:
    if station not in network.places:
        return []
    skipped = network.months_through(add_months(first, -1))
    span = network.rows[network.places[station], skipped : network.months_through(last)]
    ordinals = network.start + skipped + np.flatnonzero(~np.isnan(span))
    return list(map(from_ordinal, ordinals.tolist()))


def span_of(present: Mask) -> slice:
    positions = np.flatnonzero(present)
    return slice(int(positions[0]), int(positions[-1]) + 1) if len(positions) else slice(0, 0)
