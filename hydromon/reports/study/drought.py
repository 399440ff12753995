"""Low flows, alert levels and droughts."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from hydromon.reports.palette import ACCENT, WARNING
from hydromon.reports.study import drawing
from hydromon.reports.study.section import Section, Table, UnsupportedError
from hydromon.reports.study.subject import Subject
from hydromon.reports.translation import Translator
from hydromon.stats.drought import SCALES, grade_of, standardised
from hydromon.stats.indicators import INDEX_NAMES, DayCount
from hydromon.stats.low_flows import LOW_FLOW_NAMES
from hydromon.stats.series import Floats


def daily_limits(subject: Subject, t: Translator) -> Section:
    found = subject.indicators
    limits: list[tuple[str, float, DayCount]] = [
        *(
            (LOW_FLOW_NAMES[name], value, found.days_below[name])
            for name, value in found.low_flows.items()
        ),
        *((level.name, level.value, days) for level, days in found.days_at.items()),
    ]
    last = t.month(subject.series.index[-1], "short")
    headings = [
        "",
        subject.variable.unit,
        t.gettext("Days beyond it in %(month)s", month=last),
        t.gettext("In twelve months"),
    ]
    rows = [[name, t.number(value), *map(t.number, days)] for name, value, days in limits]
    lows = [
        f"{LOW_FLOW_NAMES[name]} = {t.number(value)}" for name, value in found.low_flows.items()
    ]
    said = t.gettext(
        "Daily low flows: %(flows)s %(unit)s.", flows="; ".join(lows), unit=subject.variable.unit
    )
    return Section(said if lows else "", table=Table(headings, rows))


def droughts(subject: Subject, t: Translator) -> Section:
    name = INDEX_NAMES[subject.variable.name].upper()
    indices = {scale: standardised(subject.record.values, scale) for scale in SCALES}
    indices = {scale: each for scale, each in indices.items() if not np.isnan(each).all()}
    if not indices:
        raise UnsupportedError(t.gettext("This record cannot support the analysis."))
    rows = []
    for scale, index in indices.items():
        worst, now = int(np.nanargmin(index)), index[-1]
        grade = t.drought(grade_of(now)) if np.isfinite(now) else ""
        month = t.month(subject.series.index[worst], "short")
        rows.append([f"{name}-{scale}", t.number(now, 2), grade, t.number(index[worst], 2), month])
    last = t.month(subject.series.index[-1], "short")
    headings = ["", last, t.gettext("Grade"), t.gettext("Minimum"), t.gettext("Month")]
    draw = partial(_draw, subject=subject, index=indices[max(indices)])
    chart = drawing.panel(t, f"{name}-{max(indices)}", draw, wide=True)
    return Section(charts={"index": chart}, table=Table(headings, rows))


def _draw(axes: Axes, subject: Subject, index: Floats) -> None:
    axes.fill_between(subject.time, np.maximum(index, 0), color=ACCENT, linewidth=0)
    axes.fill_between(subject.time, np.minimum(index, 0), color=WARNING, linewidth=0)
    drawing.year_axis(axes, subject)
