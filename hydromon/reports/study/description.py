"""The record itself, and how its values are distributed."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from hydromon.reports.palette import ACCENT, INK, WARNING
from hydromon.reports.study import drawing
from hydromon.reports.study.section import Section, Table
from hydromon.reports.study.subject import Subject
from hydromon.reports.translation import Translator
from hydromon.stats.classes import exceeded

_LOW_FLOWS = (90, 95)


def record(subject: Subject, t: Translator) -> Section:
    series = subject.series
    lowest, highest = series.index[[int(series.argmin()), int(series.argmax())]]
    headline = t.gettext("The monthly mean is %(mean)s.", mean=subject.amount(t, series.mean()))
    if np.ptp(subject.observations):
        headline += " " + t.gettext(
            "Values range from %(low)s (%(low_month)s) to %(high)s (%(high_month)s).",
            low=subject.amount(t, series.min()),
            low_month=t.month(lowest),
            high=subject.amount(t, series.max()),
            high_month=t.month(highest),
        )
    draw = partial(_draw_record, subject=subject, t=t)
    hydrograph = drawing.panel(t, t.gettext("Monthly values"), draw, wide=True, height=1.9)
    return Section(headline, charts={"series": hydrograph}, table=_statistics(subject, t))


def _statistics(subject: Subject, t: Translator) -> Table:
    values = pd.Series(subject.observations)
    mean, spread, varies = values.mean(), values.std(), np.ptp(subject.observations) > 0
    cells = {
        t.gettext("Mean"): t.number(mean),
        t.gettext("Standard deviation"): t.number(spread),
        t.gettext("Minimum"): t.number(values.min()),
        t.gettext("Lower quartile"): t.number(exceeded(subject.observations, 75)),
        t.gettext("Median"): t.number(values.median()),
        t.gettext("Upper quartile"): t.number(exceeded(subject.observations, 25)),
        t.gettext("Maximum"): t.number(values.max()),
    }
    if varies:
        if not subject.variable.signed:
            cells[t.gettext("Coefficient of variation")] = t.percent(spread / mean)
        skewness, kurtosis = values.agg(["skew", "kurt"])
        cells[t.gettext("Skewness")] = t.number(skewness, 2)
        cells[t.gettext("Excess kurtosis")] = t.number(kurtosis, 2)
    return Table(list(cells), [list(cells.values())])


def _draw_record(axes: Axes, subject: Subject, t: Translator) -> None:
    values = subject.record.values
    drawing.line_with_gaps(axes, subject.time, values, ACCENT, t.origin("observed"))
    drawing.shade_gaps(axes, subject)
    if subject.fill_count:
        label = t.origin("filled")
        axes.plot(subject.time, subject.fills, "o", ms=2.5, mfc="white", mec=WARNING, label=label)
        drawing.legend_above(axes)
    drawing.year_axis(axes, subject)
    axes.set_ylabel(subject.variable.unit)
    if not subject.variable.signed:
        axes.set_ylim(bottom=0)


def distribution(subject: Subject, t: Translator) -> Section:
    subject.require(t, 12)
    flow = subject.variable.name == "flow"
    duration = t.gettext("Flow-duration curve") if flow else t.gettext("Duration curve")
    charts = {
        "histogram": drawing.panel(
            t, t.gettext("Histogram"), partial(_draw_histogram, subject=subject, t=t)
        ),
        "duration": drawing.panel(t, duration, partial(_draw_duration, subject=subject, t=t)),
    }
    return Section(" ".join(_low_readings(subject, t)), charts=charts)


def _low_readings(subject: Subject, t: Translator) -> Iterator[str]:
    lows = {f"q{percent}": exceeded(subject.observations, percent) for percent in _LOW_FLOWS}
    amounts = {name: subject.amount(t, low) for name, low in lows.items()}
    if subject.variable.name == "flow":
        yield t.gettext(
            "Monthly flow is at least %(q90)s in 90%% of months (Q90), and %(q95)s in 95%% (Q95).",
            **amounts,
        )
    elif lows["q90"] > subject.variable.lower:
        yield t.gettext(
            "The value is at least %(q90)s in 90%% of months, and %(q95)s in 95%%.", **amounts
        )
    if dry := np.mean(subject.observations == subject.variable.lower):
        yield t.gettext("%(share)s of months have a value of zero.", share=t.percent(dry, 1))


def _draw_histogram(axes: Axes, subject: Subject, t: Translator) -> None:
    values = subject.observations
    counts, edges = np.histogram(values, min(30, int(np.sqrt(len(values))) + 2))
    axes.bar(edges[:-1], counts / len(values), 0.92 * np.diff(edges), align="edge", color=ACCENT)
    drawing.percent_axis(axes, t)
    axes.locator_params(axis="x", nbins=6)
    axes.set(xlabel=subject.variable.unit, ylabel=t.gettext("Share of months"))


def _draw_duration(axes: Axes, subject: Subject, t: Translator) -> None:
    values = np.sort(subject.observations)[::-1]
    axes.plot(100 * np.arange(1, len(values) + 1) / (len(values) + 1), values, color=ACCENT)
    for percent, marker, colour in zip(_LOW_FLOWS, "os", (WARNING, INK), strict=True):
        low = exceeded(values, percent)
        name = f"Q{percent}" if subject.variable.name == "flow" else f"{percent}%"
        axes.plot(percent, low, marker, color=colour, label=f"{name}: {subject.amount(t, low)}")
    if not subject.variable.signed and 0 < 10 * values[-1] < values[0]:
        axes.set_yscale("log")
    axes.legend(loc="upper right")
    axes.set(xlim=(0, 100), xlabel=t.gettext("Time equalled or exceeded (%%)"))
    axes.set_ylabel(subject.variable.unit)
