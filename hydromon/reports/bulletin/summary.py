"""The first page's sentences: what is unusual now, what is likely next, what to distrust."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from hydromon.reports.bulletin.assessment import Assessment
from hydromon.reports.bulletin.track_record import best_record, is_skilful, verdict_of
from hydromon.reports.bulletin.wording import Wording
from hydromon.reports.templating import sentence_case
from hydromon.reports.translation import N_
from hydromon.variables import VARIABLES

LIKELY = 0.5
_BELOW, _NORMAL, _ABOVE = ("much_below", "below"), ("normal",), ("above", "much_above")

Network = Sequence[Assessment]
Findings = Sequence[tuple[str, Callable[[Assessment], object]]]
"""A sentence about `%(stations)s`, and the test that puts a station in it."""


@dataclass(frozen=True)
class Summary:
    """Paragraphs."""

    now: list[str]
    ahead: list[str]
    cautions: list[str]


def summarise(network: Network, month: pd.Period, words: Wording) -> Summary:
    t = words.t
    groups = [[one for one in network if one.entry.variable == name] for name in VARIABLES]
    now = [text for group in groups if (text := " ".join(_now(group, words)))]
    ahead = [text for group in groups if (text := " ".join(_ahead(group, words)))]
    cautions = list(_cautions(network, words))
    return Summary(
        now or [t.gettext("No station has an observation for %(month)s.", month=t.month(month))],
        ahead or [t.gettext("There is no forecast this month.")],
        cautions or [t.gettext("Every station reported on time and has a forecast.")],
    )


def _now(group: Network, words: Wording) -> Iterator[str]:
    t = words.t
    current = [(one, one.current) for one in group if one.current]
    if not current:
        return
    variable = t.variable(group[0].entry.variable)
    classes = [status.class_name for _, status in current]
    if len(current) == 1:
        series, status = current[0]
        said = t.gettext(
            "%(variable)s at %(station)s was %(value)s: %(standing)s.",
            variable=variable,
            station=words.station(series),
            value=words.measure(series, status.value),
            standing=t.class_name(status.class_name),
        )
    elif any(classes):
        said = t.gettext(
            "%(variable)s was %(tally)s.", variable=variable, tally=_tally(classes, words)
        )
    else:
        said = t.gettext("The records of %(variable)s are too short to rank.", variable=variable)
    yield sentence_case(said)
    yield from _findings(group, _RECORDS if len(current) == 1 else _EXTREMES + _RECORDS, words)


def _ahead(group: Network, words: Wording) -> Iterator[str]:
    t = words.t
    forecast = [one for one in group if one.ahead]
    if not forecast:
        return
    first = forecast[0].ahead[0]
    values = {"variable": t.variable(group[0].entry.variable), "month": t.month(first.month)}
    classes = [one.ahead[0].class_name for one in forecast]
    if len(forecast) == 1:
        yield t.gettext(
            "In %(month)s, %(variable)s at %(station)s is forecast at about %(value)s"
            " (80%% range: %(span)s): %(standing)s.",
            station=words.station(forecast[0]),
            value=words.measure(forecast[0], first.median),
            span=words.span(forecast[0], first.at(10), first.at(90)),
            standing=t.class_name(first.class_name),
            **values,
        )
    elif any(classes):
        yield t.gettext(
            "In %(month)s, the median forecast of %(variable)s is %(tally)s.",
            tally=_tally(classes, words),
            **values,
        )
    else:
        yield t.gettext("The records of %(variable)s are too short to rank.", **values)
    yield from _findings(forecast, _PROSPECTS, words)


def _cautions(network: Network, words: Wording) -> Iterator[str]:
    t = words.t
    yield from _findings(network, _DOUBTS, words)
    if flags := sum(one.entry.open_flags for one in network):
        yield t.ngettext(
            "%(num)s flagged value awaits review.", "%(num)s flagged values await review.", flags
        )
    forecast = [one for one in network if one.outlooks]
    if forecast and not any(map(_is_judged, forecast)):
        yield t.gettext("Too few past forecasts have been checked to say how good these are.")
    if any(one.entry.kind == "hindcast" for one in forecast):
        yield t.gettext(
            "This bulletin has hindcasts: forecasts made after the fact, from data up to their"
            " starting month only."
        )


def _tally(classes: Sequence[str | None], words: Wording) -> str:
    """Normal at 6 stations, below normal at 3 and above normal at 1."""
    t = words.t
    counts = {
        standing: sum(name in side for name in classes)
        for standing, side in (("below", _BELOW), ("normal", _NORMAL), ("above", _ABOVE))
    }
    (first, most), *rest = sorted(counts.items(), key=lambda item: -item[1])
    parts = [
        t.gettext(
            "%(standing)s at %(count)s of %(total)s stations",
            standing=t.class_name(first),
            count=t.number(most),
            total=t.number(len(classes)),
        )
    ]
    parts += [
        t.gettext("%(standing)s at %(count)s", standing=t.class_name(name), count=t.number(count))
        for name, count in [*rest, (None, classes.count(None))]
        if count
    ]
    return t.join(parts)


def _findings(network: Network, findings: Findings, words: Wording) -> Iterator[str]:
    for sentence, applies in findings:
        if found := [series for series in network if applies(series)]:
            yield words.t.gettext(sentence, stations=words.stations(found))


def _is_class(series: Assessment, name: str) -> bool:
    return series.current is not None and series.current.class_name == name


def _is_record(series: Assessment, end: str) -> bool:
    rank = series.current.rank if series.current else None
    return rank is not None and not rank.tied and getattr(rank, end) == 1


def _has_crossed(series: Assessment, name: str) -> bool:
    status = series.current
    limits = [limit for limit in series.limits if limit.name == name]
    return status is not None and any(limit.crossed_by(status.value) for limit in limits)


def _stays(series: Assessment, side: slice) -> bool:
    odds = [outlook.probabilities for outlook in series.ahead[:3]]
    return len(odds) == 3 and all(each is not None and each[side].sum() > LIKELY for each in odds)


def _will_cross(series: Assessment, name: str) -> bool:
    return any(
        limit.name == name and chance > LIKELY
        for outlook in series.ahead[:3]
        for limit, chance in zip(series.limits, outlook.chances, strict=True)
    )


def _is_judged(series: Assessment) -> bool:
    return any(verdict_of(row) != "few" for row in series.entry.track_record)


def _lacks_skill(series: Assessment) -> bool:
    """At the shortest lead, where skill is at its best."""
    rows = best_record(series.entry)[:1] if series.outlooks else []
    return any(verdict_of(row) != "few" and not is_skilful(row) for row in rows)


def _is_suspect(series: Assessment) -> bool:
    return series.month in series.past and series.past[series.month].state == "suspect"


_EXTREMES = [
    (N_("It was much below normal at %(stations)s."), lambda one: _is_class(one, "much_below")),
    (N_("It was much above normal at %(stations)s."), lambda one: _is_class(one, "much_above")),
]
_RECORDS = [
    (N_("A record low for the month at %(stations)s."), lambda one: _is_record(one, "lowest")),
    (N_("A record high for the month at %(stations)s."), lambda one: _is_record(one, "highest")),
    (N_("Under the low threshold at %(stations)s."), lambda one: _has_crossed(one, "low")),
    (N_("Over the high threshold at %(stations)s."), lambda one: _has_crossed(one, "high")),
]
_PROSPECTS: Findings = [
    (
        N_(
            "Below normal is more likely than not in each of the next three months at %(stations)s."
        ),
        lambda one: _stays(one, slice(0, 2)),
    ),
    (
        N_(
            "Above normal is more likely than not in each of the next three months at %(stations)s."
        ),
        lambda one: _stays(one, slice(3, 5)),
    ),
    (
        N_("Flow under Q90 is likely within three months at %(stations)s."),
        lambda one: _will_cross(one, "Q90"),
    ),
    (
        N_("A value under the low threshold is likely within three months at %(stations)s."),
        lambda one: _will_cross(one, "low"),
    ),
    (
        N_("A value over the high threshold is likely within three months at %(stations)s."),
        lambda one: _will_cross(one, "high"),
    ),
]
_DOUBTS: Findings = [
    (N_("Data are late at %(stations)s."), lambda one: one.months_late and not one.silent),
    (N_("No data for over a year, and no forecast, at %(stations)s."), lambda one: one.silent),
    (N_("There is no forecast for %(stations)s."), lambda one: not (one.outlooks or one.silent)),
    (N_("This month's value is suspect at %(stations)s."), _is_suspect),
    (N_("Forecasts have no proven skill at %(stations)s."), _lacks_skill),
]
