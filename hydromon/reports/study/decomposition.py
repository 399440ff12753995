"""The record as trend, seasons and rest, by STL and by the classical method."""

import numpy as np
from markupsafe import Markup

from hydromon.reports.study import drawing
from hydromon.reports.study.section import Section
from hydromon.reports.study.subject import Subject
from hydromon.reports.translation import Translator
from hydromon.stats.decompositions import Decomposition, classical, stl


def analyse(subject: Subject, t: Translator) -> Section:
    subject.require(t, 36, dense=True)
    values = subject.gapless
    by_stl = stl(values)
    multiplicative = not subject.variable.signed and bool(values.min() > 0)
    by_average = classical(values, subject.record.start, multiplicative=multiplicative)
    title = t.gettext("Classical, additive")
    if multiplicative:
        title = t.gettext("Classical, multiplicative")
    charts = {
        "stl": draw_parts(t, subject, "STL", by_stl),
        "classical": draw_parts(t, subject, title, by_average, multiplicative=multiplicative),
    }
    return Section(remarks=[variance_shares(t, subject, by_stl, "STL")], charts=charts)


def variance_shares(t: Translator, subject: Subject, parts: Decomposition, method: str) -> str:
    """How the three additive parts divide the variance, over the observed months."""
    each = np.array([parts.trend, parts.seasonal, parts.rest])
    variances = each[:, ~subject.gaps].var(axis=1)
    trend, seasonal, rest = map(t.percent, variances / variances.sum())
    return t.gettext(
        "By %(method)s, the seasons account for %(seasonal)s of the variance, the trend for "
        "%(trend)s and the rest for %(rest)s.",
        method=method,
        trend=trend,
        seasonal=seasonal,
        rest=rest,
    )


def draw_parts(
    t: Translator,
    subject: Subject,
    title: str,
    parts: Decomposition,
    *,
    multiplicative: bool = False,
) -> Markup:
    unit = subject.variable.unit
    relative = t.gettext("ratio") if multiplicative else unit
    rows = {
        t.gettext("Trend") + f"\n({unit})": parts.trend,
        t.gettext("Seasons") + f"\n({relative})": parts.seasonal,
        t.gettext("Rest") + f"\n({relative})": np.where(subject.gaps, np.nan, parts.rest),
    }
    return drawing.stacked_parts(t, subject, title, rows)
