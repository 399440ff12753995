"""The train and forecast steps, for one month. Both pass over closed stations."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

from hydromon.batches import batches
from hydromon.errors import Failure
from hydromon.messages import NOTHING, Message, joined
from hydromon.months import SILENT_AFTER, add_months, freshness_of
from hydromon.pipeline.forecasting.modelling import Assignment, model_series
from hydromon.pipeline.forecasting.outlooks import Results, assign, store_fits, store_outlooks
from hydromon.pipeline.forecasting.standing import Asked, standing_outlooks
from hydromon.pipeline.record.cut import Cut, current_networks, months_with_values
from hydromon.pipeline.record.supplement import Stock, current_stock
from hydromon.pipeline.selection import in_service
from hydromon.pipeline.work import Work
from hydromon.store.forecasts import Outlook
from hydromon.store.ledger import Fate
from hydromon.store.network import Network
from hydromon.store.stations import Series, lock_series


@dataclass(frozen=True)
class Outcome:
    """What became of one series."""

    series: Series
    status: Fate
    origin: date | None = None
    """Before the month asked for, if the station is late."""
    detail: Message = NOTHING

    def remark(self, month: date) -> Message:
        """What an operator should hear about it; empty if all went as planned."""
        if self.status not in ("done", "unchanged") or not self.origin or self.origin >= month:
            return self.detail
        late = Message("late, with data to %(month)s", month=f"{self.origin:%Y-%m}")
        return joined("; ", [late, self.detail])


@dataclass(frozen=True)
class _Round:
    """The data of one step, all at one revision, and its cut-off."""

    networks: dict[str, Network]
    stock: Stock
    month: date
    day: int

    def day_for(self, origin: date) -> int:
        """A late station sees nothing after its last month."""
        return self.day if origin == self.month else 0

    def asked(self, origin: date) -> Asked:
        return Asked(origin, origin, self.day_for(origin))


_Finish = Callable[[Results], dict[Series, Outcome]]


def train(
    work: Work, month: date, series: Sequence[Series], *, force: bool = False
) -> list[Outcome]:
    """Fit the models that are due: never fitted, too old, or fitted to data since revised."""
    series = in_service(work.installation, series)
    with work.database.exclusive("forecast"):
        data = _read(work, series, month, 0)
        origins = _last_months(data.networks, series, month)
        outcomes = _model(
            work,
            "Training",
            data,
            origins,
            partial(_trained, work),
            retrain=force,
            trains_only=True,
        )
    return [outcomes.get(each) or _silent(each) for each in series]


def forecast(work: Work, month: date, series: Sequence[Series], day: int = 0) -> list[Outcome]:
    """Forecast each series from its last month of data up to `month`, training where due.

    Those that are not late also see the next month, up to that `day`.
    """
    series = in_service(work.installation, series)
    with work.database.exclusive("forecast"):
        data = _read(work, series, month, day)
        origins = _last_months(data.networks, series, month)
        outcomes: dict[Series, Outcome] = {}
        due = _not_yet_forecast(work, data, origins, outcomes)
        outcomes |= _model(work, "Forecasting", data, due, partial(_forecast, work, data))
    return [outcomes.get(each) or _silent(each) for each in series]


def merged(earlier: list[Outcome], later: list[Outcome]) -> list[Outcome]:
    """Of two cut-offs: the later's, except where only the earlier's did something, or failed."""
    first = {each.series: each for each in earlier if each.status in ("done", "failed")}
    return [
        first[each.series]
        if each.series in first and each.status in ("done", "unchanged")
        else each
        for each in later
    ]


def _read(work: Work, series: Sequence[Series], month: date, day: int) -> _Round:
    with work.database.snapshot() as connection:
        networks = current_networks(work, connection, (each.variable for each in series))
        return _Round(networks, current_stock(work, connection), month, day)


def _last_months(
    networks: dict[str, Network], series: Sequence[Series], month: date
) -> dict[Series, date]:
    oldest = add_months(month, -SILENT_AFTER)
    return {
        each: months[-1]
        for each in series
        if (months := months_with_values(networks[each.variable], each.station, oldest, month))
    }


def _model(
    work: Work,
    phase: str,
    data: _Round,
    origins: dict[Series, date],
    finish: _Finish,
    *,
    retrain: bool = False,
    trains_only: bool = False,
) -> dict[Series, Outcome]:
    """A series whose last values prove bad goes round again, from its last good month."""
    outcomes = {}
    while origins:
        moved = {}
        tasks = (
            (series, replace(each, retrain=retrain, trains_only=trains_only))
            for series, each in _assignments(work, data, origins)
        )
        for batch in batches(
            work.track(phase, work.trainers.map(model_series, tasks), len(origins))
        ):
            ready = []
            for series, result in batch:
                if isinstance(result, Failure):
                    outcomes[series] = Outcome(series, "failed", origins[series], result.detail)
                    continue
                work.checks[series.id] = result[0].check
                if (last := result[0].last_usable) == origins[series]:
                    ready.append((series, result[0]))
                elif last and freshness_of(last, data.month) != "silent":
                    moved[series] = last
                else:
                    why = Message("its recent values are all flagged bad; see `hydromon review`")
                    outcomes[series] = Outcome(series, "silent", detail=why)
            outcomes |= finish(ready)
        origins = moved if trains_only else _not_yet_forecast(work, data, moved, outcomes)
    return outcomes


def _assignments(
    work: Work, data: _Round, origins: dict[Series, date]
) -> Iterator[tuple[Series, Assignment]]:
    groups: dict[tuple[str, date], dict[Series, list[date]]] = {}
    for series, origin in origins.items():
        groups.setdefault((series.variable, origin), {})[series] = [origin]
    for (variable, origin), group in groups.items():
        cuts = {origin: Cut(data.networks[variable], [each.station for each in group], origin)}
        oldest_fit = add_months(origin, 1 - work.settings.forecast.retrain_months)
        yield from assign(work, group, cuts, data.stock, oldest_fit, data.day_for(origin))


def _trained(work: Work, results: Results) -> dict[Series, Outcome]:
    with work.database.transaction() as connection:
        lock_series(connection, dict(results))
        retrained = {series for series, *_ in store_fits(connection, results)}
    return {
        series: Outcome(series, "done" if series in retrained else "unchanged", result.origin)
        if result.fits
        else _unmodelled(series, result.origin, result.failures)
        for series, result in results
    }


def _forecast(work: Work, data: _Round, results: Results) -> dict[Series, Outcome]:
    stored = store_outlooks(work, data.stock.revision, results)
    made = {series: _outcome(series, outlook, "done") for series, outlook in stored}
    return {series: made.get(series) or Outcome(series, "unchanged") for series, _ in results}


def _not_yet_forecast(
    work: Work, data: _Round, origins: dict[Series, date], outcomes: dict[Series, Outcome]
) -> dict[Series, date]:
    """The others are added to `outcomes`."""
    for batch in batches(origins):
        asked = {series: data.asked(origins[series]) for series in batch}
        with work.database.snapshot() as connection:
            standing = standing_outlooks(work, connection, data.stock, asked)
        outcomes |= {s: _outcome(s, made[-1], "unchanged") for s, made in standing.items() if made}
    return {series: origin for series, origin in origins.items() if series not in outcomes}


def _outcome(series: Series, outlook: Outlook, status: Fate) -> Outcome:
    if outlook.lead_model is None:
        return _unmodelled(series, outlook.origin, outlook.failures)
    missing = Message("no %(model)s: %(detail)s")
    reasons = [
        missing.filled(model=model, detail=why.detail) for model, why in outlook.failures.items()
    ]
    if outlook.lead_model != outlook.recipe["model"]:
        reasons.insert(0, Message("fell back to %(model)s", model=outlook.lead_model))
    return Outcome(series, status, outlook.origin, joined("; ", reasons))


def _unmodelled(series: Series, origin: date, failures: dict[str, Failure]) -> Outcome:
    last_resort = failures["climatology"]
    return Outcome(series, last_resort.cause, origin, last_resort.detail)


def _silent(series: Series) -> Outcome:
    why = Message("no value this month or in the %(count)s before", count=SILENT_AFTER)
    return Outcome(series, "silent", detail=why)
