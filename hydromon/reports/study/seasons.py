"""The yearly cycle: month by month, and as harmonics."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from hydromon.models.harmonic import complete_years
from hydromon.reports.palette import ACCENT, INK, RULE, WARNING
from hydromon.reports.study import drawing
from hydromon.reports.study.section import Conclusion, Section, Table
from hydromon.reports.study.subject import Subject
from hydromon.reports.translation import Translator
from hydromon.stats.harmonics import CLOSE, JOINT, Band, mean_band, variance_band
from hydromon.stats.series import Floats

# With fewer years the bands are so wide that any river passes for one with no seasons.
_MONTHS_FOR_BANDS = 96


def months(subject: Subject, t: Translator) -> Section:
    subject.require(t, 24)
    table = pd.DataFrame(subject.years)
    means = table.mean().to_numpy()
    high, low = int(np.nanargmax(means)), int(np.nanargmin(means))
    headline = t.gettext(
        "On average the year peaks in %(high_month)s (%(high)s) and is lowest in %(low_month)s "
        "(%(low)s).",
        high_month=t.month_name(high + 1),
        high=subject.amount(t, means[high]),
        low_month=t.month_name(low + 1),
        low=subject.amount(t, means[low]),
    )
    statistics = {
        t.gettext("Mean"): table.mean(),
        t.gettext("Standard deviation"): table.std(),
        t.gettext("Minimum"): table.min(),
        t.gettext("Median"): table.median(),
        t.gettext("Maximum"): table.max(),
        t.gettext("Years"): table.count(),
    }
    rows = [[name, *map(t.number, row)] for name, row in statistics.items()]
    headings = [subject.variable.unit, *(t.month_name(month, "short") for month in range(1, 13))]
    draw = partial(_draw_subseries, subject=subject, means=means, t=t)
    subseries = drawing.panel(t, t.gettext("Monthly subseries"), draw, wide=True, height=2.5)
    return Section(headline, charts={"subseries": subseries}, table=Table(headings, rows))


def _draw_subseries(axes: Axes, subject: Subject, means: Floats, t: Translator) -> None:
    across = np.linspace(-0.42, 0.42, len(subject.years))
    for month, values in enumerate(subject.years.T):
        drawing.line_with_gaps(axes, month + across, values, ACCENT)
    middles = np.arange(12)
    axes.hlines(means, middles - 0.45, middles + 0.45, WARNING, label=t.gettext("Mean"), zorder=3)
    drawing.legend_above(axes)
    drawing.month_axis(axes, t)
    axes.set_ylabel(subject.variable.unit)


def harmonics(subject: Subject, t: Translator) -> Section:
    subject.require(t, _MONTHS_FOR_BANDS)
    years = complete_years(subject.scaled, subject.record.start)
    means = mean_band(years, JOINT), mean_band(years, CLOSE)
    variances = variance_band(years, JOINT), variance_band(years, CLOSE)
    draw_mean = partial(_draw_band, bands=means, t=t, restore=subject.transform.inverse)
    draw_variance = partial(_draw_band, bands=variances, t=t, restore=np.asarray)
    mean_title = t.gettext("Monthly mean, as %(unit)s", unit=subject.variable.unit)
    charts = {
        "mean": drawing.panel(t, mean_title, draw_mean, height=2.3),
        "variance": drawing.panel(t, t.gettext("Monthly variance"), draw_variance, height=2.3),
    }
    steady_mean, steady_variance = means[0].is_constant(), variances[0].is_constant()
    verdicts = [
        Conclusion(
            t.gettext("Constancy of the mean"),
            t.gettext("One mean could fit every month: the seasons are weak beside the noise.")
            if steady_mean
            else t.gettext("No single mean fits every month: the seasons are real."),
        ),
        Conclusion(t.gettext("Harmonics of the mean"), _band_reading(t, means[1])),
        Conclusion(
            t.gettext("Constancy of the variance"),
            t.gettext("One variance would fit every month.")
            if steady_variance
            else t.gettext("Some months vary more from year to year than others."),
        ),
        Conclusion(t.gettext("Harmonics of the variance"), _band_reading(t, variances[1])),
    ]
    return Section(charts=charts, verdicts=verdicts)


def _band_reading(t: Translator, band: Band) -> str:
    kept = band.harmonics()
    if not kept:
        return t.gettext("A constant stays inside the band: no harmonic is needed.")
    return t.ngettext(
        "The band test keeps one harmonic. Cycles a year: %(cycles)s.",
        "The band test keeps %(num)s harmonics. Cycles a year, strongest first: %(cycles)s.",
        len(kept),
        cycles=t.join(map(str, kept)),
    )


def _draw_band(
    axes: Axes, bands: tuple[Band, Band], t: Translator, restore: Callable[[Floats], Floats]
) -> None:
    for band, colour in zip(bands, (RULE, drawing.PALE), strict=True):
        axes.fill_between(range(12), restore(band.lower), restore(band.upper), color=colour, lw=0)
    close = bands[1]
    axes.plot(restore(close.fourier.curve(close.harmonics())), color=WARNING)
    axes.plot(restore(close.estimate), "o", color=INK, markersize=2.5)
    drawing.month_axis(axes, t)
