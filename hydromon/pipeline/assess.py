"""The check and fill steps: keeping each series' stored flags, fills and summary up to date.

They describe the whole record as it is known. A forecast or bulletin for an earlier month does
not read them: it checks and fills its own cut of the network.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from itertools import groupby

from hydromon import __version__
from hydromon.errors import HydromonError
from hydromon.pipeline.history import as_record, prepare_history
from hydromon.pipeline.neighbourhood import Cut, Neighbourhood, current_network, first_day
from hydromon.pipeline.verify import verify_series
from hydromon.pipeline.work import Work
from hydromon.pipeline.workers import Failure, map_here
from hydromon.reports.bulletin import latest_status
from hydromon.store import assessments
from hydromon.store.assessments import Finding, Summary
from hydromon.store.database import Connection
from hydromon.store.network import Network, load_network
from hydromon.store.revisions import latest_revision, lock_record
from hydromon.store.scores import with_forecasts
from hydromon.store.stations import Series

# Fewer series than this are checked before a worker would have started.
_WORTH_WORKERS = 40


@dataclass(frozen=True)
class Assessment:
    findings: dict[date, Finding]
    summary: Summary


@dataclass(frozen=True)
class Rules:
    longest_gap: int
    reference_period: tuple[int, int]
    version: str = __version__


def assess_revised(
    work: Work, connection: Connection, revised: Sequence[Series]
) -> dict[Series, dict[date, Finding]]:
    """Check, fill and rescore series inside the transaction that revised them."""
    revision = latest_revision(connection)
    findings = {}
    for variable, group in _by_variable(revised):
        network = load_network(connection, variable, revision, work.networks.get(variable))
        for series, result in _assess_each(work, network, group):
            if isinstance(result, Failure):
                raise HydromonError(f"{series.station} could not be checked: {result.reason}")
            _store(work, connection, series, result)
            findings[series] = result.findings
    for series in with_forecasts(connection, revised):
        verify_series(connection, series)
    return findings


def assess_stale(work: Work) -> dict[Series, Failure]:
    """Check and fill again wherever a neighbour's data, or the rules, have changed."""
    failures = {}
    with work.database.snapshot() as connection:
        groups = _by_variable(assessments.series_to_assess(connection, repr(_rules(work))))
        networks = {variable: current_network(work, connection, variable) for variable, _ in groups}
    for variable, group in groups:
        network = networks[variable]
        for series, result in _assess_each(work, network, group):
            if isinstance(result, Failure):
                failures[series] = result
                continue
            with work.database.transaction() as connection:
                lock_record(connection)
                if assessments.assessed_at(connection, series) <= network.revision:
                    _store(work, connection, series, result)
    return failures


def _rules(work: Work) -> Rules:
    return Rules(work.settings.fill.longest_gap, work.settings.bulletin.reference_period)


def _by_variable(series: Sequence[Series]) -> list[tuple[str, list[Series]]]:
    ordered = sorted(series, key=lambda each: (each.variable, each.station))
    return [(name, list(group)) for name, group in groupby(ordered, lambda each: each.variable)]


def _assess_each(
    work: Work, network: Network, group: list[Series]
) -> Iterator[tuple[Series, Assessment | Failure]]:
    cut = Cut(network, [series.station for series in group])
    tasks = ((series, cut.around(series.station)) for series in group)
    assess = partial(_assess, revision=network.revision, rules=_rules(work))
    run = work.workers.map if len(group) >= _WORTH_WORKERS else map_here
    return work.track("Checking", run(assess, tasks), len(group))


def _assess(around: Neighbourhood, revision: int, rules: Rules) -> Assessment:
    history = prepare_history(around, rules.longest_gap)
    record = as_record(around, history)
    status = latest_status(record, around.series.variable, rules.reference_period)
    filled = int((record["origin"] == "filled").sum())
    summary = Summary(
        series=around.series.id,
        revision=revision,
        rules=repr(rules),
        neighbours=list(around.neighbours.columns),
        first_month=first_day(record.index[0]) if len(record) else None,
        last_month=history.last_month,
        last_value=status.value if status else None,
        last_class=status.class_name if status else None,
        percent_of_normal=status.percent_of_normal if status else None,
        months=len(record) - filled,
        fills=filled,
        open_flags=history.open_flags,
    )
    return Assessment(history.findings, summary)


def _store(work: Work, connection: Connection, series: Series, assessment: Assessment) -> None:
    assessments.replace_findings(connection, series, assessment.findings, work.now)
    assessments.save_summary(connection, assessment.summary)
