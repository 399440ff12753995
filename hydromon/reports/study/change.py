"""Whether the record has a trend, a break or a wandering level."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from hydromon.errors import InputError
from hydromon.reports.palette import ACCENT, INK, WARNING
from hydromon.reports.study import drawing
from hydromon.reports.study.section import Conclusion, Section, judge, untested, verdict
from hydromon.reports.study.subject import Subject
from hydromon.reports.translation import Translator
from hydromon.stats import stationarity
from hydromon.stats.anomalies import Seasonality
from hydromon.stats.series import Floats
from hydromon.stats.stationarity import Break, Trend

_MIN_MONTHS = 60
_MONTHS_FOR_A_YEAR = 9


def analyse(subject: Subject, t: Translator) -> Section:
    subject.require(t, _MIN_MONTHS)
    annual = annual_values(subject)
    trend = stationarity.seasonal_mann_kendall(subject.years)
    trend_verdict = verdict(
        t, t.gettext("Seasonal Mann-Kendall"), trend, _trend_reading(subject, t, trend)
    )
    try:
        shift = stationarity.pettitt(annual)
        shift_verdict = verdict(t, "Pettitt", shift, _break_reading(subject, t, annual, shift))
    except InputError:
        shift, shift_verdict = None, untested(t, "Pettitt")
    summed = subject.variable.aggregation == "sum"
    title = t.gettext("Annual totals") if summed else t.gettext("Annual means")
    draw = partial(_draw_annual, subject=subject, t=t, annual=annual, trend=trend, shift=shift)
    charts = {"annual": drawing.panel(t, title, draw, wide=True)}
    return Section(
        f"{trend_verdict.reading} {shift_verdict.reading if shift else ''}".strip(),
        charts=charts if np.isfinite(annual).any() else {},
        verdicts=[trend_verdict, shift_verdict, *_stationarity_verdicts(subject, t)],
    )


def annual_values(subject: Subject) -> Floats:
    """Each year's mean or total. A few missing months count as normal; more leave NaN."""
    missing = np.isnan(subject.years)
    normals = Seasonality.estimate(subject.record.values, subject.record.start)
    means = np.where(missing, normals.mean, subject.years).mean(axis=1)
    enough = (~missing).sum(axis=1) >= _MONTHS_FOR_A_YEAR
    return np.where(enough, means * _months_added(subject), np.nan)


def _months_added(subject: Subject) -> int:
    return 12 if subject.variable.aggregation == "sum" else 1


def _trend_reading(subject: Subject, t: Translator, trend: Trend) -> str:
    if not trend.rejects:
        return t.gettext("There is no clear rise or fall over the years.")
    if not trend.slope:
        if trend.statistic > 0:
            return t.gettext(
                "Values rise over the years, but most do not change: Sen's slope is 0."
            )
        return t.gettext("Values fall over the years, but most do not change: Sen's slope is 0.")
    rate = subject.amount(t, 10 * abs(trend.slope))
    if trend.slope > 0:
        return t.gettext("Monthly values rise by about %(rate)s a decade (Sen's slope).", rate=rate)
    return t.gettext("Monthly values fall by about %(rate)s a decade (Sen's slope).", rate=rate)


def _levels(annual: Floats, shift: Break) -> list[float]:
    return [float(np.nanmean(part)) for part in np.split(annual, [shift.position])]


def _break_reading(subject: Subject, t: Translator, annual: Floats, shift: Break) -> str:
    if not shift.rejects:
        return t.gettext("There is no clear step in the annual values.")
    before, after = _levels(annual, shift)
    return t.gettext(
        "The annual level changes around %(year)s, from %(before)s to %(after)s.",
        year=int(subject.year_numbers[shift.position]),
        before=subject.amount(t, before),
        after=subject.amount(t, after),
    )


def _stationarity_verdicts(subject: Subject, t: Translator) -> list[Conclusion]:
    return [
        judge(
            t,
            t.gettext("Augmented Dickey-Fuller"),
            partial(stationarity.adf, subject.anomalies),
            rejected=t.gettext("Anomalies die away: the series is not a random walk."),
            kept=t.gettext("Anomalies may never die away: a random walk cannot be ruled out."),
        ),
        judge(
            t,
            "KPSS",
            partial(stationarity.kpss, subject.anomalies),
            rejected=t.gettext("The level is not steady: old years may mislead about the present."),
            kept=t.gettext("The record is consistent with one steady level."),
            p_range=stationarity.KPSS_P_RANGE,
        ),
    ]


def _draw_annual(
    axes: Axes, subject: Subject, t: Translator, annual: Floats, trend: Trend, shift: Break | None
) -> None:
    years = subject.year_numbers + 0.5
    axes.plot(years, annual, "o-", color=ACCENT, linewidth=0.7, markersize=2.5)
    if trend.rejects and trend.slope and np.isfinite(annual).any():
        line = trend.slope * _months_added(subject) * years
        line += np.nanmedian(annual - line)
        axes.plot(years, line, "--", color=INK, linewidth=1, label=t.gettext("Sen's slope"))
    if shift and shift.rejects:
        levels = _levels(annual, shift)
        edges = years[0], years[shift.position] - 0.5, years[-1]
        axes.hlines(levels, edges[:2], edges[1:], WARNING, label=t.gettext("Before and after"))
    if axes.get_legend_handles_labels()[0]:
        drawing.legend_above(axes)
    drawing.year_axis(axes, subject)
    axes.set_ylabel(subject.variable.unit)
