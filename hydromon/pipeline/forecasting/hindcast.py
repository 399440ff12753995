"""The hindcast step: replaying past origins through the code that issues forecasts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from hydromon.batches import batches
from hydromon.errors import Failure, InputError
from hydromon.messages import Message
from hydromon.months import month_range
from hydromon.pipeline.forecasting.modelling import Assignment, Modelled, model_series
from hydromon.pipeline.forecasting.outlooks import assign, kind_at, store_outlooks
from hydromon.pipeline.forecasting.standing import Asked, standing_outlooks
from hydromon.pipeline.forecasting.verify import verify
from hydromon.pipeline.record.cut import Cut, current_networks, months_with_values
from hydromon.pipeline.record.supplement import Stock, current_stock
from hydromon.pipeline.selection import select_month
from hydromon.pipeline.work import Work, no_progress
from hydromon.store.network import Network
from hydromon.store.stations import Series

_Pending = dict[Series, list[date]]
_Replayed = tuple[Series, list[Modelled] | Failure]
_BLOCKS_AT_ONCE = 6


@dataclass
class HindcastReport:
    made: int = 0
    """This and the next three count origins, over all the series."""
    already_made: int = 0
    without_data: int = 0
    too_short: int = 0
    pairs_scored: int = 0
    failures: dict[Series, Failure] = field(default_factory=dict)

    @property
    def message(self) -> Message:
        return Message(
            "Origins: %(made)s forecast, %(already_made)s already done, %(without_data)s with no "
            "data, %(too_short)s with too short a record. Pairs scored: %(pairs_scored)s.",
            **{name: count for name, count in vars(self).items() if name != "failures"},
        )


def check_origins(work: Work, first: date, last: date) -> None:
    if first > last:
        raise InputError(
            Message(
                "the first origin, %(first)s, is after the last, %(last)s",
                first=f"{first:%Y-%m}",
                last=f"{last:%Y-%m}",
            )
        )
    select_month(work, last)


def hindcast(
    work: Work, first: date, last: date, series: Sequence[Series], day: int = 0
) -> HindcastReport:
    """Forecast from each month of the span, both ends included, then verify.

    Each forecast sees up to that `day` of its first month.

    Origins go in blocks of one retraining period, each trained afresh and stored at once. So
    blocks run in any order, and a hindcast that was stopped resumes to the same numbers.
    """
    check_origins(work, first, last)
    report = HindcastReport()
    with work.database.exclusive("hindcast"):
        for variable in sorted({each.variable for each in series}):
            group = [each for each in series if each.variable == variable]
            _replay(work, month_range(first, last), group, day, report)
    report.pairs_scored += verify(work, series)
    return report


def _replay(
    work: Work, months: list[date], group: list[Series], day: int, report: HindcastReport
) -> None:
    pending: _Pending = {}
    with work.database.snapshot() as connection:
        [network] = current_networks(work, connection, [group[0].variable]).values()
        stock, span = current_stock(work, connection), Asked(months[0], months[-1], day)
        for batch in batches(group):
            found = standing_outlooks(work, connection, stock, dict.fromkeys(batch, span))
            for series, standing in found.items():
                possible = months_with_values(network, series.station, span.first, span.last)
                done = {e.origin for e in standing if e.kind == kind_at(work, e.origin)}
                pending[series] = [origin for origin in possible if origin not in done]
                report.without_data += len(months) - len(possible)
                report.already_made += len(done)
    blocks = _blocks(months, pending, work.settings.forecast.retrain_months)
    results = work.trainers.map(model_series, _assignments(work, network, stock, blocks, day))
    tracked = work.track("Hindcasting", results, sum(map(len, blocks.values())))
    for finished in batches(tracked, min(len(group), _BLOCKS_AT_ONCE)):
        _store(work, stock.revision, finished, report)


def _store(work: Work, revision: int, blocks: list[_Replayed], report: HindcastReport) -> None:
    report.failures |= {each: found for each, found in blocks if isinstance(found, Failure)}
    made = [(each, e) for each, found in blocks if not isinstance(found, Failure) for e in found]
    usable = [(series, each) for series, each in made if each.last_usable == each.origin]
    stored = store_outlooks(work, revision, usable)
    report.made += sum(outlook.lead_model is not None for _, outlook in stored)
    report.too_short += sum(outlook.lead_model is None for _, outlook in stored)
    report.without_data += len(made) - len(usable)
    # Now, while the workers are busy, and not afterwards with their cores idle.
    report.pairs_scored += verify(replace(work, progress=no_progress), list(dict(usable)))


def _blocks(months: list[date], pending: _Pending, length: int) -> dict[date, _Pending]:
    """The pending origins of each block, by the block's first month."""
    start_of = {month: months[index - index % length] for index, month in enumerate(months)}
    blocks: dict[date, _Pending] = {start: {} for start in months[::length]}
    for series, origins in pending.items():
        for origin in origins:
            blocks[start_of[origin]].setdefault(series, []).append(origin)
    return blocks


def _assignments(
    work: Work, network: Network, stock: Stock, blocks: dict[date, _Pending], day: int
) -> Iterator[tuple[Series, Assignment]]:
    for start, pending in blocks.items():
        stations = [series.station for series in pending]
        cuts = {month: Cut(network, stations, month) for month in set().union(*pending.values())}
        if pending:
            yield from assign(work, pending, cuts, stock, start, day)
