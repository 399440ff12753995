"""What a stored outlook was made from, read again as it stood at the outlook's data revision."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from hydromon.models import Known
from hydromon.months import add_months
from hydromon.pipeline.record.cut import Cut, Neighbourhood
from hydromon.pipeline.record.history import History, model_history
from hydromon.pipeline.record.known import Knowledge
from hydromon.pipeline.record.supplement import Seen, Stock, Supplement, ocean_indices
from hydromon.store.database import Connection
from hydromon.store.forecasts import Outlook
from hydromon.store.network import Network, load_network
from hydromon.store.stations import Series


@dataclass(frozen=True)
class Rebuilt:
    around: Neighbourhood
    history: History
    known: Known


@dataclass
class Rebuilder:
    """It remembers what it reads and picks, for a caller that has many outlooks."""

    stations: Sequence[str]
    """All that will be asked about."""
    _networks: dict[tuple[str, int], Network] = field(default_factory=dict)
    _cuts: dict[tuple[str, int, date, bool], Cut] = field(default_factory=dict)

    def history(
        self, connection: Connection, series: Series, outlook: Outlook
    ) -> tuple[Neighbourhood, History]:
        key = series.variable, outlook.revision, outlook.origin, outlook.tempered
        if key not in self._cuts:
            network = self._network(connection, series.variable, outlook.revision)
            is_of_release_1 = not outlook.tempered
            self._cuts[key] = Cut(
                network, self.stations, outlook.origin, exhaustive=is_of_release_1
            )
        around = self._cuts[key].around(series.station)
        return around, model_history(around, outlook.recipe["longest_gap"], temper=outlook.tempered)

    def rebuild(self, connection: Connection, series: Series, outlook: Outlook) -> Rebuilt:
        around, history = self.history(connection, series, outlook)
        revision, supplement = outlook.revision, Supplement()
        if outlook.days_digest is not None:
            indices = ocean_indices(connection, revision, outlook.indices)
            rain = self._network(connection, "rain", revision) if outlook.gauges else None
            stock = Stock(revision, {series.station: outlook.gauges}, rain, indices)
            stock = stock.cut_after(outlook.origin, outlook.origin, outlook.days_seen)
            supplement = stock.supplement(connection, series, add_months(outlook.origin, 1))
        seen = Seen(gauges=outlook.gauges, indices=outlook.indices)
        knowledge = Knowledge(history, series.variable, supplement, seen)
        return Rebuilt(around, history, knowledge.for_forecast(outlook.days_seen))

    def _network(self, connection: Connection, variable: str, revision: int) -> Network:
        if (variable, revision) not in self._networks:
            self._networks[variable, revision] = load_network(connection, variable, revision)
        return self._networks[variable, revision]
