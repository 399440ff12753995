"""The train and forecast steps, for one month."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from hydromon.errors import Failure
from hydromon.messages import NOTHING, Message, joined
from hydromon.months import SILENT_AFTER, add_months, freshness_of
from hydromon.pipeline.forecasting.modelling import Assignment, Modelled, model_series
from hydromon.pipeline.forecasting.outlooks import (
    assign,
    standing_outlooks,
    store_fits,
    store_outlooks,
)
from hydromon.pipeline.record.cut import Cut, current_networks, months_with_values
from hydromon.pipeline.work import Work
from hydromon.store.forecasts import Outlook
from hydromon.store.ledger import Fate
from hydromon.store.network import Network
from hydromon.store.stations import Series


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


_Finish = Callable[[Series, int, Modelled], Outcome]


def train(
    work: Work, month: date, series: Sequence[Series], *, force: bool = False
) -> list[Outcome]:
    """Fit the models that are due: never fitted, too old, or fitted to data since revised."""
    with work.database.exclusive("forecast"):
        with work.database.snapshot() as connection:
            networks = current_networks(work, connection, (each.variable for each in series))
        origins = _last_months(networks, series, month)
        outcomes = _model(
            work, "Training", networks, origins, month, partial(_trained, work), force
        )
    return [outcomes.get(each) or _silent(each) for each in series]


def forecast(work: Work, month: date, series: Sequence[Series]) -> list[Outcome]:
    """Forecast each series from its last month of data up to `month`, training where due."""
    with work.database.exclusive("forecast"):
        with work.database.snapshot() as connection:
            networks = current_networks(work, connection, (each.variable for each in series))
        origins = _last_months(networks, series, month)
        outcomes = {
            each: outcome
            for each, origin in origins.items()
            if (outcome := _already_forecast(work, each, origin))
        }
        due = {each: origin for each, origin in origins.items() if each not in outcomes}
        outcomes |= _model(work, "Forecasting", networks, due, month, partial(_forecast, work))
    return [outcomes.get(each) or _silent(each) for each in series]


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
    networks: dict[str, Network],
    origins: dict[Series, date],
    month: date,
    finish: _Finish,
    retrain: bool = False,
) -> dict[Series, Outcome]:
    """A series whose last values prove bad goes round again, from its last good month."""
    outcomes = {}
    while origins:
        moved = {}
        results = work.trainers.map(model_series, _assignments(work, networks, origins, retrain))
        for series, result in work.track(phase, results, len(origins)):
            if isinstance(result, Failure):
                outcomes[series] = Outcome(series, "failed", origins[series], result.detail)
                continue
            work.checks[series.id] = result[0].check
            if (last := result[0].last_usable) == origins[series]:
                outcomes[series] = finish(series, networks[series.variable].revision, result[0])
            elif last and freshness_of(last, month) != "silent":
                moved[series] = last
            else:
                why = Message("its recent values are all flagged bad; see `hydromon review`")
                outcomes[series] = Outcome(series, "silent", detail=why)
        origins = moved
    return outcomes


def _assignments(
    work: Work, networks: dict[str, Network], origins: dict[Series, date], retrain: bool
) -> Iterator[tuple[Series, Assignment]]:
    groups: dict[tuple[str, date], list[Series]] = {}
    for series, origin in origins.items():
        groups.setdefault((series.variable, origin), []).append(series)
    for (variable, origin), group in groups.items():
        network = networks[variable]
        cuts = {origin: Cut(network, [series.station for series in group], origin)}
        oldest_fit = add_months(origin, 1 - work.settings.forecast.retrain_months)
        for series in group:
            yield series, assign(work, series, cuts, network.revision, oldest_fit, retrain=retrain)


def _trained(work: Work, series: Series, revision: int, result: Modelled) -> Outcome:
    with work.database.transaction() as connection:
        stored = store_fits(connection, series, [result])
    if not result.fits:
        return _unmodelled(series, result.origin, result.failures)
    return Outcome(series, "done" if stored else "unchanged", result.origin)


def _forecast(work: Work, series: Series, revision: int, result: Modelled) -> Outcome:
    if outcome := _already_forecast(work, series, result.origin):
        return outcome
    stored = store_outlooks(work, series, revision, [result])
    return _outcome(series, stored[0], "done") if stored else Outcome(series, "unchanged")


def _already_forecast(work: Work, series: Series, origin: date) -> Outcome | None:
    with work.database.snapshot() as connection:
        standing = standing_outlooks(work, connection, series, origin, origin)
    return _outcome(series, standing[-1], "unchanged") if standing else None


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
