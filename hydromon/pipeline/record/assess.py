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
from hydromon.errors import Failure, HydromonError
from hydromon.messages import Message
from hydromon.months import month_of
from hydromon.pipeline.record.cut import Cut, Neighbourhood, current_networks
from hydromon.pipeline.record.history import as_record, prepare_history
from hydromon.pipeline.work import Check, Work
from hydromon.reports.bulletin import latest_condition
from hydromon.store import assessments
from hydromon.store.assessments import Finding, SeriesSummary
from hydromon.store.database import Connection
from hydromon.store.network import Network, load_network
from hydromon.store.revisions import latest_revision, lock_record
from hydromon.store.stations import Series
from hydromon.workers.mapping import map_here

# Fewer series than this are checked before a worker would have started.
_WORTH_WORKERS = 40


@dataclass(frozen=True)
class Assessment:
    findings: dict[date, Finding]
    summary: SeriesSummary
    check: Check | None


@dataclass(frozen=True)
class Rules:
    longest_gap: int
    reference_period: tuple[int, int]
    version: str = __version__
    method: int = 2
    """Raised when the checks or the summary change, so that stored ones are made again."""


def assess_revised(
    work: Work, connection: Connection, revised: Sequence[Series]
) -> dict[Series, dict[date, Finding]]:
    """Check and fill series inside the transaction that revised them."""
    revision = latest_revision(connection)
    findings = {}
    for variable, group in _by_variable(revised):
        network = load_network(connection, variable, revision, work.networks.get(variable))
        for series, result in _assess_each(work, network, group):
            if isinstance(result, Failure):
                raise HydromonError(
                    Message(
                        "%(station)s could not be checked: %(reason)s",
                        station=series.station,
                        reason=result.detail,
                    )
                )
            _store(work, connection, series, result)
            findings[series] = result.findings
    return findings


def assess_stale(work: Work) -> dict[Series, Failure]:
    """Check and fill again wherever a neighbour's data, or the rules, have changed."""
    failures = {}
    with work.database.snapshot() as connection:
        groups = _by_variable(assessments.series_to_assess(connection, repr(rules_of(work))))
        networks = current_networks(work, connection, dict(groups))
    for variable, group in groups:
        network = networks[variable]
        for series, result in _assess_each(work, network, group):
            if isinstance(result, Failure):
                failures[series] = result
                continue
            work.checks[series.id] = result.check
            with work.database.transaction() as connection:
                lock_record(connection)
                if assessments.assessed_at(connection, series) <= network.revision:
                    _store(work, connection, series, result)
    return failures


def rules_of(work: Work) -> Rules:
    return Rules(work.settings.fill.longest_gap, work.settings.bulletin.reference_period)


def _by_variable(series: Sequence[Series]) -> list[tuple[str, list[Series]]]:
    ordered = sorted(series, key=lambda each: (each.variable, each.station))
    return [(name, list(group)) for name, group in groupby(ordered, lambda each: each.variable)]


def _assess_each(
    work: Work, network: Network, group: list[Series]
) -> Iterator[tuple[Series, Assessment | Failure]]:
    cut = Cut(network, [series.station for series in group])
    tasks = ((series, cut.around(series.station, work.checks.get(series.id))) for series in group)
    assess = partial(_assess, revision=network.revision, rules=rules_of(work))
    run = work.workers.map if len(group) >= _WORTH_WORKERS else map_here
    return work.track("Checking", run(assess, tasks), len(group))


def _assess(around: Neighbourhood, revision: int, rules: Rules) -> Assessment:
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
        revision=revision,
        rules=repr(rules),
        neighbours=list(around.neighbours.columns),
        first_month=month_of(record.index[0]) if len(record) else None,
        last_month=month_of(reported.index[-1]) if len(reported) else None,
        last_value=None if last is None else float(last["value"]),
        last_quality=None if last is None else last["quality"],
        last_class=condition.class_name if condition else None,
        percent_of_normal=condition.percent_of_normal if condition else None,
        months=len(record) - filled,
        fills=filled,
        open_flags=history.open_flags,
    )
    return Assessment(history.findings, summary, history.check)


def _store(work: Work, connection: Connection, series: Series, assessment: Assessment) -> None:
    assessments.replace_findings(connection, series, assessment.findings, work.now)
    assessments.save_summary(connection, assessment.summary)
