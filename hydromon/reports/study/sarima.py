"""The SARIMA model chosen for the whole record, and whether its residuals are noise."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hydromon.models.sarima import fit_sarima
from hydromon.reports.palette import ACCENT, INK, RULE
from hydromon.reports.study import drawing
from hydromon.reports.study.section import Conclusion, Section, Table, judge, p_text
from hydromon.reports.study.subject import Subject
from hydromon.reports.translation import Translator
from hydromon.stats import residuals as checks
from hydromon.stats.anomalies import by_year
from hydromon.stats.correlation import autocorrelations
from hydromon.stats.portmanteau import box_pierce, ljung_box
from hydromon.stats.series import Floats
from hydromon.stats.significance import usable_sample
from hydromon.stats.special import ndtr, ndtri

_LAGS = 24
_MOST_POINTS = 200


def analyse(subject: Subject, t: Translator) -> Section:
    subject.require(t, 48)
    model = fit_sarima(subject.record)
    summary, residuals = model.summary(), model.residuals(subject.record)
    known = usable_sample(residuals.round(3), _LAGS + 2)
    chosen = t.gettext(
        "Of %(tried)s models tried, SARIMA%(orders)s has the lowest AICc, %(aicc)s.",
        tried=summary["models_tried"],
        orders="({},{},{})({},{},{})".format(*summary["order"], *summary["seasonal_order"]),
        aicc=t.number(summary["aicc"], 1),
    )
    remarks = [chosen]
    if np.isnan(model.fit.standard_errors).any():
        remarks.append(
            t.gettext("Other coefficients would fit as well, so these have no standard errors.")
        )
    draw_cumulative = partial(_draw_cumulative, residuals=residuals, t=t)
    draw_normal = partial(_draw_normal_plot, residuals=known, t=t)
    correlations = autocorrelations(residuals, _LAGS)
    charts = {
        "acf": drawing.correlogram(t, t.gettext("ACF of the residuals"), correlations, len(known)),
        "cumulative": drawing.panel(t, t.gettext("Cumulative periodogram"), draw_cumulative),
        "normal": drawing.panel(t, t.gettext("Residuals against the normal"), draw_normal),
    }
    verdicts = [
        *_independence(t, residuals, len(model.fit.model.coefficients)),
        *_distribution(t, residuals, subject.record.start),
    ]
    return Section("", remarks, charts, _coefficients(t, summary), verdicts)


def _coefficients(t: Translator, summary: dict[str, Any]) -> Table:
    rows = []
    for name, value in summary["coefficients"].items():
        error = summary["standard_errors"][name]
        label = t.gettext("Mean") if name == "mean" else name.upper()
        p_value = p_text(t, 2 * ndtr(-abs(value) / error))
        rows.append([label, t.number(value, 3), t.number(error, 3), p_value])
    headings = t.gettext("Coefficient"), t.gettext("Estimate"), t.gettext("Standard error"), "p"
    return Table(headings, rows)


def _independence(t: Translator, residuals: Floats, coefficients: int) -> list[Conclusion]:
    portmanteau = {"Ljung-Box": ljung_box, "Box-Pierce": box_pierce}
    verdicts = [
        judge(
            t,
            name,
            partial(test, residuals, lags=_LAGS, coefficients=coefficients),
            rejected=t.gettext("The errors are still correlated: the model misses some pattern."),
            kept=t.gettext("The errors show no clear correlation over two years of lags."),
        )
        for name, test in portmanteau.items()
    ]
    cycles = judge(
        t,
        t.gettext("Cumulative periodogram"),
        partial(checks.bartlett, residuals),
        rejected=t.gettext("A cycle is left in the errors."),
        kept=t.gettext("No cycle stands out in the errors."),
    )
    return [*verdicts, cycles]


def _distribution(t: Translator, residuals: Floats, start: int) -> list[Conclusion]:
    return [
        judge(
            t,
            "Shapiro-Wilk",
            partial(checks.shapiro_wilk, residuals),
            rejected=t.gettext("The errors are not normal: take the model's intervals as rough."),
            kept=t.gettext("The errors are consistent with a normal distribution."),
        ),
        judge(
            t,
            "Jarque-Bera",
            partial(checks.jarque_bera, residuals),
            rejected=t.gettext("The errors are lopsided, or their tails are not the normal's."),
            kept=t.gettext("The errors have about the symmetry and tails of the normal."),
        ),
        judge(
            t,
            "Levene",
            partial(checks.levene, by_year(residuals, start)),
            rejected=t.gettext("The errors are larger in some months of the year than in others."),
            kept=t.gettext("The errors are about as large all year round."),
        ),
    ]


def _draw_cumulative(axes: Axes, residuals: Floats, t: Translator) -> None:
    frequencies, cumulative, limit = checks.cumulative_periodogram(residuals)
    axes.fill_between([0, 0.5], [-limit, 1 - limit], [limit, 1 + limit], color=RULE, linewidth=0)
    axes.plot(frequencies, cumulative, color=ACCENT, linewidth=1)
    axes.set(xlim=(0, 0.5), ylim=(0, 1), xlabel=t.gettext("Cycles a month"))
    drawing.percent_axis(axes, t)


def _draw_normal_plot(axes: Axes, residuals: Floats, t: Translator) -> None:
    expected = ndtri((np.arange(len(residuals)) + 0.5) / len(residuals))
    # Evenly along the axis, so that the tails keep every point and the crowded middle is thinned.
    shown = np.unique(expected.searchsorted(np.linspace(expected[0], expected[-1], _MOST_POINTS)))
    axes.axline((0, 0), slope=1, color=INK, linewidth=0.7, linestyle="--")
    axes.plot(expected[shown], np.sort(residuals)[shown], "o", color=ACCENT, markersize=2)
    axes.set_xlabel(t.gettext("Normal quantile"))
