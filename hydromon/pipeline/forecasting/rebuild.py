"""What a stored outlook was made from, read again as it stood at the outlook's data revision."""

from dataclasses import dataclass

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


def rebuild(
    connection: Connection,
    series: Series,
    outlook: Outlook,
    networks: dict[tuple[str, int], Network] | None = None,
) -> Rebuilt:
    """`networks` remembers what is read, by variable and revision, for a caller that has many."""
    read = {} if networks is None else networks
    revision = outlook.revision
    for variable in [series.variable, *["rain"] * bool(outlook.gauges)]:
        if (variable, revision) not in read:
            read[variable, revision] = load_network(connection, variable, revision)
    network, is_of_release_1 = read[series.variable, revision], not outlook.tempered
    cut = Cut(network, [series.station], outlook.origin, exhaustive=is_of_release_1)
    around = cut.around(series.station)
    history = model_history(around, outlook.recipe["longest_gap"], temper=outlook.tempered)
    supplement = Supplement()
    if outlook.days_digest is not None:
        indices = ocean_indices(connection, revision, outlook.indices)
        gauges = {series.station: outlook.gauges}
        stock = Stock(revision, gauges, read.get(("rain", revision)), indices)
        stock = stock.cut_after(outlook.origin, outlook.origin, outlook.days_seen)
        supplement = stock.supplement(connection, series, add_months(outlook.origin, 1))
    seen = Seen(gauges=outlook.gauges, indices=outlook.indices)
    knowledge = Knowledge(history, series.variable, supplement, seen)
    return Rebuilt(around, history, knowledge.for_forecast(outlook.days_seen))
