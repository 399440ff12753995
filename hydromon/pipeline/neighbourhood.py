"""Cutting the network at a month. What is made from the cut cannot see anything later."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from hydromon.pipeline.work import Work
from hydromon.quality import shortlist
from hydromon.store.database import Connection
from hydromon.store.network import Network, load_network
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
    neighbours: pd.DataFrame


class Cut:
    """The network up to a month, with neighbours picked for some of its stations."""

    def __init__(self, network: Network, stations: Sequence[str], through: date = date.max) -> None:
        self._network = network
        self._through = through
        values = network.values if through == date.max else network.values.loc[: period(through)]
        # Stations and months that have no value yet must not sway the choice of neighbours.
        known = values.notna()
        self._values = values.loc[:, known.any()].iloc[_span(known.any(axis=1))]
        self._picks = shortlist(self._values, [code for code in stations if code in self._values])

    def around(self, station: str) -> Neighbourhood:
        if station in self._picks:
            own = self._values[station]
            own = own.iloc[_span(own.notna())]
        else:
            own = pd.Series(index=pd.PeriodIndex([], freq="M"), dtype=float)
        marks = self._network.marks.get(station, {})
        return Neighbourhood(
            self._network.series[station],
            own,
            {month: mark for month, mark in marks.items() if month <= self._through},
            self._values[self._picks.get(station, [])],
        )


def current_network(work: Work, connection: Connection, variable: str) -> Network:
    """Call it only where the latest revision is committed, since the result is remembered."""
    earlier = work.networks.get(variable)
    work.networks[variable] = load_network(
        connection, variable, latest_revision(connection), earlier
    )
    return work.networks[variable]


def months_with_values(network: Network, station: str, first: date, last: date) -> list[date]:
    if station not in network.values:
        return []
    span = network.values[station].loc[period(first) : period(last)]
    return [first_day(month) for month in span.dropna().index]


def period(month: date) -> pd.Period:
    return pd.Period(year=month.year, month=month.month, freq="M")


def first_day(month: pd.Period) -> date:
    return date(month.year, month.month, 1)


def _span(present: pd.Series) -> slice:
    positions = np.flatnonzero(present)
    return slice(positions[0], positions[-1] + 1) if len(positions) else slice(0)
