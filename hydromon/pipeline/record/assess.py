"""The check and fill steps: keeping each series' stored flags, fills and summary up to date.

They describe the whole record as it is known. A forecast or bulletin for an earlier month does
not read them: it checks and fills its own cut of the network.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import groupby

from hydromon import __version__
from hydromon.batches import batches
from hydromon.errors import Failure, HydromonError
from hydromon.messages import Message
from hydromon.months import month_of
from hydromon.pipeline.record.cut import Cut, Neighbourhood, current_networks, last_checks
from hydromon.pipeline.record.history import as_record, prepare_history
from hydromon.pipeline.work import Work
from hydromon.quality.checking import CHECKS_VERSION
from hydromon.quality.neighbours import LARGE_NETWORK
from hydromon.reports.bulletin import latest_condition
from hydromon.store import assessments
from hydromon.store.assessments import Check, Finding, SeriesSummary
from hydromon.store.database import Connection
from hydromon.store.network import load_network
from hydromon.store.revisions import latest_revision, lock_record
from hydromon.store.stations import Series, count_series
from hydromon.workers.mapping import map_here
from hydromon.workers.process_pool import is_warm

# Fewer series than this are checked before a worker would have started.
_WORTH_WORKERS, _WORTH_WARM_WORKERS = 150, 20


@dataclass(frozen=True)
class Assessment:
    findings: dict[date, Finding]
    summary: SeriesSummary


@dataclass(frozen=True)
class Rules:
    longest_gap: int
    reference_period: tuple[int, int]
    version: str = __version__
    method: int = CHECKS_VERSION
    picks_neighbours: bool = True


def assess_revised(
    work: Work, connection: Connection, revised: Sequence[Series]
) -> dict[Series, dict[date, Finding]]:
    """Check and fill series inside the transaction that made the latest revision.

    One whose months are as they were keeps its findings: most days of a feed change none.
    """
    revision, last = latest_revision(connection), assessments.last_assessed(connection, revised)
    due = {each for each in revised if each.id not in last or last[each.id].is_revised}
    findings = assessments.current_findings(connection, set(revised) - due)
    for variable, group in _by_variable(due):
        kept = {e.station: last[e.id].neighbours for e in group if e.id in last}
        if len(kept) == len(group) and count_series(connection, variable) > LARGE_NETWORK:
            # Picking reads the whole network, which a file for each station cannot afford.
            # Under these rules they are stale, so the month's round picks again.
            rules = replace(rules_of(work), picks_neighbours=False)
            network = load_network(
                connection, variable, revision, None, set(kept).union(*kept.values())
            )
            cut = Cut(network, [], neighbours=kept)
        else:
            # The revision before is committed, so it can be remembered for a batch's next file.
            earlier = load_network(connection, variable, revision - 1, work.networks.get(variable))
            work.networks[variable], rules = earlier, rules_of(work)
            network = load_network(connection, variable, revision, earlier)
            cut = Cut(network, [series.station for series in group])
        for batch in batches(_assess_each(work, cut, group, rules, {})):
            made = {series: _required(series, result) for series, result in batch}
            _store(work, connection, made)
            findings |= {series: each.findings for series, each in made.items()}
    return findings


def assess_stale(work: Work) -> dict[Series, Failure]:
    """Check and fill again wherever a neighbour's data, or the rules, have changed."""
    failures: dict[Series, Failure] = {}
    rules = rules_of(work)
    with work.database.snapshot() as connection:
        stale = assessments.series_to_assess(connection, repr(rules))
        networks = current_networks(work, connection, (each.variable for each in stale))
        checks = last_checks(work, connection, stale)
    for variable, group in _by_variable(stale):
        network = networks[variable]
        cut = Cut(network, [series.station for series in group])
        for batch in batches(_assess_each(work, cut, group, rules, checks)):
            failures |= {series: each for series, each in batch if isinstance(each, Failure)}
            made = {series: each for series, each in batch if isinstance(each, Assessment)}
            work.checks.update({s.id: each.summary.last_check for s, each in made.items()})
            with work.database.transaction() as connection:
                lock_record(connection)
                last = assessments.last_assessed(connection, made)
                fresh = (each for each in made if last[each.id].revision <= network.revision)
                _store(work, connection, {each: made[each] for each in fresh})
    return failures


def rules_of(work: Work) -> Rules:
    return Rules(work.settings.fill.longest_gap, work.settings.bulletin.reference_period)


def _by_variable(series: Iterable[Series]) -> list[tuple[str, list[Series]]]:
    ordered = sorted(series, key=lambda each: (each.variable, each.station))
    return [(name, list(group)) for name, group in groupby(ordered, lambda each: each.variable)]


def _assess_each(
    work: Work, cut: Cut, group: list[Series], rules: Rules, checks: Mapping[Series, Check | None]
) -> Iterator[tuple[Series, Assessment | Failure]]:
    tasks = ((series, cut.around(series.station, checks.get(series))) for series in group)
    enough = _WORTH_WARM_WORKERS if is_warm() else _WORTH_WORKERS
    run = work.workers.map if len(group) >= enough else map_here
    return work.track("Checking", run(partial(_assess, rules=rules), tasks), len(group))


def _required(series: Series, result: Assessment | Failure) -> Assessment:
    if isinstance(result, Failure):
        said = Message("%(station)s could not be checked: %(reason)s")
        raise HydromonError(said.filled(station=series.station, reason=result.detail))
    return result


def _assess(around: Neighbourhood, rules: Rules) -> Assessment:
    history = prepare_history(around, rules.longest_gap)
    record = as_record(around, history)
    reported = record[record["origin"] == "observed"]
    last = reported.iloc[-1] if len(reported) else None
    condition = None
    if last is not None and last["quality"] == "good":
        condition = latest_condition(record, around.series.variable, rules.reference_period)
    filled = int((record["origin"] == "filled").sum())
    summary = SeriesSummary(
        series=around.series.id,
        revision=around.revision,
        rules=repr(rules),
        neighbours=around.neighbours,
        first_month=month_of(record.index[0]) if len(record) else None,
        last_month=month_of(reported.index[-1]) if len(reported) else None,
        last_value=None if last is None else float(last["value"]),
        last_quality=None if last is None else last["quality"],
        last_class=condition.class_name if condition else None,
        percent_of_normal=condition.percent_of_normal if condition else None,
        months=len(record) - filled,
        fills=filled,
        open_flags=history.open_flags,
        last_check=history.check,
    )
    return Assessment(history.findings, summary)


def _store(work: Work, connection: Connection, made: Mapping[Series, Assessment]) -> None:
    findings = {series: each.findings for series, each in made.items()}
    assessments.replace_findings(connection, findings, work.now)
    assessments.save_summaries(connection, (each.summary for each in made.values()))
