"""Cutting the network at a month. What is made from the cut cannot see anything later."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from hydromon.months import as_index, as_period, month_of
from hydromon.pipeline.work import Check, Work
from hydromon.quality import shortlist
from hydromon.store.database import Connection
from hydromon.store.network import Network, Ordinals, load_network
from hydromon.store.observations import Observation
from hydromon.store.revisions import latest_revision
from hydromon.store.stations import Series


@dataclass(frozen=True)
class Neighbourhood:
    """All that is needed to check and fill one series."""

    series: Series
    values: pd.Series
    """From its first value to its last. Rejected values are gaps."""
    marks: dict[date, Observation]
    borne_out: Ordinals
    neighbours: pd.DataFrame
    revision: int
    last_check: Check | None

    @property
    def basis(self) -> tuple[object, ...]:
        """The tests read only the series' own months, so these settle all that they see."""
        return self.revision, len(self.values), *self.neighbours.columns


class Cut:
    """The network up to a month, with neighbours picked for some of its stations."""

    def __init__(self, network: Network, stations: Sequence[str], through: date = date.max) -> None:
        self._network = network
        self._through = through
        values = network.values if through == date.max else network.values.loc[: as_period(through)]
        # Stations and months that have no value yet must not sway the choice of neighbours.
        known = values.notna()
        self._values = values.loc[:, known.any()].iloc[_span(known.any(axis=1))]
        self._picks = shortlist(self._values, [code for code in stations if code in self._values])

    def around(self, station: str, last_check: Check | None = None) -> Neighbourhood:
        if station in self._picks:
            own = self._values[station]
            own = own.iloc[_span(own.notna())]
        else:
            own = pd.Series(index=as_index([]), dtype=float)
        marks = self._network.marks.get(station, {})
        return Neighbourhood(
            self._network.series[station],
            own,
            {month: mark for month, mark in marks.items() if month <= self._through},
            self._network.borne_out.get(station, np.empty(0, np.int32)),
            self._values[self._picks.get(station, [])],
            self._network.revision,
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


def months_with_values(network: Network, station: str, first: date, last: date) -> list[date]:
    if station not in network.values:
        return []
    span = network.values[station].loc[as_period(first) : as_period(last)]
    return [month_of(month) for month in span.dropna().index]


def _span(present: pd.Series) -> slice:
    positions = np.flatnonzero(present)
    return slice(positions[0], positions[-1] + 1) if len(positions) else slice(0)
