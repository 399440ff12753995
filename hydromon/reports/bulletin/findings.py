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


def _leans(series: Profile, name: str) -> bool:
    return series.lean is not None and series.lean.name == name


def _is_in_drought(series: Profile) -> bool:
    return series.entry.indicators.grades.get(3) in ("S2", "S3", "S4")


def _was_under_q7_10(series: Profile) -> bool:
    days = series.entry.indicators.days_below.get("q7_10")
    return bool(days and days.in_month)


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
    (N_("An alert level was reached at %(stations)s."), lambda one: one.entry.indicators.reached),
    (N_("The last three months were a severe drought, or worse, at %(stations)s."), _is_in_drought),
    (N_("Daily flow fell under Q7,10 at %(stations)s."), _was_under_q7_10),
]
PROSPECTS: Topics = [
    (
        N_("Below normal is more likely than not at %(stations)s."),
        lambda one: _leans(one, "likely_below"),
    ),
    (
        N_("Above normal is more likely than not at %(stations)s."),
        lambda one: _leans(one, "likely_above"),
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
