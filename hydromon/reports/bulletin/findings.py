"""What earns a station a mention in the summary. A new finding is one row here."""

from collections.abc import Callable, Sequence

from hydromon.reports.bulletin.profile import Profile
from hydromon.reports.bulletin.track_record import best_record, is_skilful, verdict_of
from hydromon.reports.translation import N_

LIKELY = 0.5

Topics = Sequence[tuple[str, Callable[[Profile], object]]]
"""A sentence about `%(stations)s`, and the test that puts a station in it."""


def _is_class(series: Profile, name: str) -> bool:
    return series.current is not None and series.current.class_name == name


def _is_record(series: Profile, end: str) -> bool:
    rank = series.current.rank if series.current else None
    return rank is not None and not rank.tied and getattr(rank, end) == 1


def _has_crossed(series: Profile, name: str) -> bool:
    status = series.current
    limits = [limit for limit in series.limits if limit.name == name]
    return status is not None and any(limit.crossed_by(status.value) for limit in limits)


def _stays(series: Profile, side: slice) -> bool:
    odds = [outlook.probabilities for outlook in series.ahead[:3]]
    return len(odds) == 3 and all(each is not None and each[side].sum() > LIKELY for each in odds)


def _will_cross(series: Profile, name: str) -> bool:
    return any(
        limit.name == name and chance > LIKELY
        for outlook in series.ahead[:3]
        for limit, chance in zip(series.limits, outlook.chances, strict=True)
    )


def _lacks_skill(series: Profile) -> bool:
    rows = best_record(series.entry) if series.outlooks else []
    return any(row.lead == 1 and verdict_of(row) != "few" and not is_skilful(row) for row in rows)


EXTREMES: Topics = [
    (N_("It was much below normal at %(stations)s."), lambda one: _is_class(one, "much_below")),
    (N_("It was much above normal at %(stations)s."), lambda one: _is_class(one, "much_above")),
]
RECORDS: Topics = [
    (N_("A record low for the month at %(stations)s."), lambda one: _is_record(one, "lowest")),
    (N_("A record high for the month at %(stations)s."), lambda one: _is_record(one, "highest")),
    (N_("Under the low threshold at %(stations)s."), lambda one: _has_crossed(one, "low")),
    (N_("Over the high threshold at %(stations)s."), lambda one: _has_crossed(one, "high")),
]
PROSPECTS: Topics = [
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
DOUBTS: Topics = [
    (N_("Data are late at %(stations)s."), lambda one: one.months_late and not one.silent),
    (N_("No data for over a year, and no forecast, at %(stations)s."), lambda one: one.silent),
    (N_("There is no forecast for %(stations)s."), lambda one: not (one.outlooks or one.silent)),
    (
        N_("This month's value is suspect at %(stations)s, and counts for nothing above."),
        lambda one: one.doubt == "suspect",
    ),
    (N_("This month's value was rejected at %(stations)s."), lambda one: one.doubt == "bad"),
    (N_("Forecasts one month ahead have no proven skill at %(stations)s."), _lacks_skill),
]
