"""The first page's sentences: what is unusual now, what is likely next, what to distrust."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from hydromon.reports.bulletin.findings import DOUBTS, EXTREMES, PROSPECTS, RECORDS, Topics
from hydromon.reports.bulletin.profile import Profile
from hydromon.reports.bulletin.track_record import verdict_of
from hydromon.reports.bulletin.wording import Wording
from hydromon.reports.templating import sentence_case
from hydromon.stats.classes import CLASSES
from hydromon.variables import VARIABLES

_FEWEST_FOR_A_BAR = 5

Profiles = Sequence[Profile]


@dataclass(frozen=True)
class Paragraph:
    text: str
    tally: Mapping[str, int] | None = None
    """How many stations are in each class, where there are enough for a bar."""


@dataclass(frozen=True)
class Summary:
    now: list[Paragraph]
    ahead: list[Paragraph]
    cautions: list[Paragraph]


def summarise(network: Profiles, month: pd.Period, words: Wording) -> Summary:
    t = words.t
    groups = [[one for one in network if one.entry.variable == name] for name in VARIABLES]
    observed = [found for group in groups if (found := [one for one in group if one.current])]
    forecast = [found for group in groups if (found := [one for one in group if one.ahead])]
    nothing_now = t.gettext("No station has a sound value for %(month)s.", month=t.month(month))
    nothing_ahead = t.gettext("There is no forecast this month.")
    all_well = t.gettext("Every station reported on time and has a forecast.")
    cautions = " ".join(_cautions(network, words)) or all_well
    ahead = [_ahead(group, words) for group in forecast] or [Paragraph(nothing_ahead)]
    if part_seen := words.part_seen(network):
        ahead.append(Paragraph(part_seen))
    return Summary(
        [_now(group, words) for group in observed] or [Paragraph(nothing_now)],
        ahead,
        [Paragraph(cautions)],
    )


def _now(group: Profiles, words: Wording) -> Paragraph:
    t, variable = words.t, words.t.variable(group[0].entry.variable)
    statuses = [one.status for one in group if one.status]
    classes = [status.class_name for status in statuses]
    if len(group) == 1:
        said = t.gettext(
            "%(variable)s at %(station)s was %(value)s: %(standing)s.",
            variable=variable,
            station=words.station(group[0]),
            value=words.measure(group[0], statuses[0].value),
            standing=t.class_name(classes[0]),
        )
    else:
        tally = _in_words(classes, words)
        said = t.gettext("%(variable)s was %(tally)s.", variable=variable, tally=tally)
    found = _findings(group, RECORDS if len(group) == 1 else [*EXTREMES, *RECORDS], words)
    return Paragraph(" ".join([sentence_case(said), *found]), _tally(classes))


def _ahead(group: Profiles, words: Wording) -> Paragraph:
    t, first = words.t, group[0].ahead[0]
    values = {"variable": t.variable(group[0].entry.variable), "month": t.month(first.month)}
    classes = [one.ahead[0].class_name for one in group]
    if len(group) == 1:
        said = t.gettext(
            "In %(month)s, %(variable)s at %(station)s is forecast at about %(value)s"
            " (80%% range: %(span)s): %(standing)s.",
            station=words.station(group[0]),
            value=words.measure(group[0], first.median),
            span=words.span(group[0], first.at(10), first.at(90)),
            standing=t.class_name(first.class_name),
            **values,
        )
    else:
        said = t.gettext(
            "In %(month)s, the median forecast of %(variable)s is %(tally)s.",
            tally=_in_words(classes, words),
            **values,
        )
    return Paragraph(
        " ".join([said, *_leaning(group, words), *_findings(group, PROSPECTS, words)]),
        _tally(classes),
    )


def _leaning(group: Profiles, words: Wording) -> Iterator[str]:
    t, first = words.t, group[0].month + 1
    leans, months = [one.lean for one in group if one.lean], t.months(first, first + 2)
    sides = Counter(each.name.rpartition("_")[2] for each in leans)
    if len(leans) == len(group) == 1:
        yield t.gettext("Over %(months)s: %(lean)s.", months=months, lean=words.lean(leans[0]))
    elif leans:
        yield t.gettext(
            "Over %(months)s, the odds lean below normal at %(below)s, above at %(above)s, and"
            " neither way at %(neither)s.",
            months=months,
            below=t.number(sides["below"]),
            above=t.number(sides["above"]),
            neither=t.number(sides["lean"]),
        )


def _cautions(network: Profiles, words: Wording) -> Iterator[str]:
    t = words.t
    yield from _findings(network, DOUBTS, words)
    if flags := sum(one.entry.open_flags for one in network):
        yield t.ngettext(
            "%(num)s flagged value awaits review.", "%(num)s flagged values await review.", flags
        )
    forecast = [one for one in network if one.outlooks]
    if forecast and not any(map(_is_judged, forecast)):
        few = t.gettext("Too few past forecasts have been checked to say how good these are.")
        yield f"{few} {words.enough_pairs()}"
    hindcasts = [one for one in forecast if one.entry.kind == "hindcast"]
    if any(one.entry.days_seen for one in hindcasts):
        yield t.gettext(
            "This bulletin has hindcasts: forecasts made after the fact, from data up to their"
            " last day seen only."
        )
    elif hindcasts:
        yield t.gettext(
            "This bulletin has hindcasts: forecasts made after the fact, from data up to their"
            " starting month only."
        )


def _tally(classes: Sequence[str | None]) -> dict[str, int] | None:
    counts = {name: classes.count(name) for name in CLASSES if name in classes}
    return counts if sum(counts.values()) >= _FEWEST_FOR_A_BAR else None


def _in_words(classes: Sequence[str | None], words: Wording) -> str:
    """Normal at 6 of 10 stations, below normal at 3 and above normal at 1."""
    t = words.t
    sides = Counter(name and name.removeprefix("much_") for name in classes)
    # The commonest comes first, but what is not ranked always last.
    first, *rest = sorted(sides, key=lambda side: (side is None, -sides[side], side))
    opening = t.gettext(
        "%(standing)s at %(count)s of %(total)s stations",
        standing=t.class_name(first),
        count=t.number(sides[first]),
        total=t.number(len(classes)),
    )
    others = [
        t.gettext(
            "%(standing)s at %(count)s", standing=t.class_name(side), count=t.number(sides[side])
        )
        for side in rest
    ]
    return t.join([opening, *others])


def _findings(network: Profiles, findings: Topics, words: Wording) -> Iterator[str]:
    for sentence, applies in findings:
        if found := [series for series in network if applies(series)]:
            yield words.t.gettext(sentence, stations=words.stations(found, network))


def _is_judged(series: Profile) -> bool:
    usable = (
        row for row in series.entry.track_record if series.entry.days_seen or not row.partly_seen
    )
    return any(verdict_of(row) != "few" for row in usable)
