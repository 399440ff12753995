"""How long the record remembers, and at which periods it swings."""

from functools import partial

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from hydromon.reports.palette import ACCENT
from hydromon.reports.study import drawing
from hydromon.reports.study.section import Section
from hydromon.reports.study.subject import Subject
from hydromon.reports.translation import Translator
from hydromon.stats.correlation import autocorrelations, partial_autocorrelations, periodogram
from hydromon.stats.series import Floats
from hydromon.stats.significance import usable_sample

_LAGS = 36
_PERIODS = (2, 3, 4, 6, 12, 24, 60, 120, 240, 600)


def analyse(subject: Subject, t: Translator) -> Section:
    subject.require(t, 36, dense=True)
    values, anomalies = subject.record.values, subject.anomalies
    count = len(usable_sample(anomalies.round(6), 36))
    lags = min(_LAGS, count // 3)
    persistence = autocorrelations(anomalies, lags)
    correlograms = {
        "acf": (t.gettext("Autocorrelation (ACF) of the values"), autocorrelations(values, lags)),
        "pacf": (
            t.gettext("Partial autocorrelation (PACF) of the values"),
            partial_autocorrelations(values, lags),
        ),
        "anomaly_acf": (t.gettext("ACF of the anomalies"), persistence),
        "anomaly_pacf": (
            t.gettext("PACF of the anomalies"),
            partial_autocorrelations(anomalies, lags),
        ),
    }
    charts = {key: drawing.correlogram(t, *shown, count) for key, shown in correlograms.items()}
    # Whole years put the yearly cycle on one frequency, instead of smearing it over several.
    frequencies, shares = periodogram(subject.years.ravel())
    draw = partial(_draw_periodogram, periods=1 / frequencies, shares=shares, t=t)
    charts["periodogram"] = drawing.panel(t, t.gettext("Periodogram"), draw, wide=True, height=1.5)
    peak = t.gettext(
        "The periodogram peaks at %(period)s months, with %(share)s of the variance.",
        period=t.exact(round(1 / frequencies[shares.argmax()], 1)),
        share=t.percent(shares.max()),
    )
    return Section(_persistence_reading(t, persistence, count), [peak], charts)


def _persistence_reading(t: Translator, correlations: Floats, count: int) -> str:
    lasting = int(np.cumprod(correlations > 1.96 / np.sqrt(count)).sum())
    first = t.number(correlations[0], 2)
    if not lasting:
        return t.gettext(
            "An unusual month says little about the next (correlation %(r)s).", r=first
        )
    if lasting == len(correlations):
        return t.gettext(
            "An unusual month tends to be followed by another (correlation %(r)s), and the trace "
            "lasts over %(months)s months: the level drifts slowly.",
            r=first,
            months=lasting,
        )
    return t.ngettext(
        "An unusual month tends to be followed by another (correlation %(r)s), and the trace "
        "is gone after that.",
        "An unusual month tends to be followed by another (correlation %(r)s), and the trace "
        "lasts about %(num)s months.",
        lasting,
        r=first,
    )


def _draw_periodogram(axes: Axes, periods: Floats, shares: Floats, t: Translator) -> None:
    axes.plot(periods, np.maximum(shares, 1e-5), color=ACCENT, linewidth=0.7)
    axes.set(xscale="log", yscale="log", xlabel=t.gettext("Period, in months"))
    axes.set_xticks([period for period in _PERIODS if period <= periods[0]])
    axes.xaxis.set_major_formatter(ticker.FormatStrFormatter("%d"))
    axes.minorticks_off()
    axes.set(ylim=(1e-5, 1), yticks=[1e-4, 1e-2, 1], ylabel=t.gettext("Share of variance"))
    drawing.percent_axis(axes, t)
