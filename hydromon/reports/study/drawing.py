"""Charts and axes that several sections share."""

from collections.abc import Callable, Mapping

import numpy as np
from markupsafe import Markup
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hydromon.reports.charts import FULL_WIDTH, HALF_WIDTH, chart
from hydromon.reports.palette import ACCENT, MUTED, RULE, WARNING
from hydromon.reports.study.subject import Subject
from hydromon.reports.translation import Translator
from hydromon.stats.series import Floats

PALE = "#9DBBD1"


def panel(
    t: Translator,
    title: str,
    draw: Callable[[Axes], object],
    *,
    wide: bool = False,
    height: float = 1.9,
) -> Markup:
    """A chart with one pair of axes, half a page wide unless `wide`."""

    def draw_figure(figure: Figure) -> None:
        axes = figure.subplots()
        axes.set_title(title)
        draw(axes)

    return chart(draw_figure, t, label=title, size=(FULL_WIDTH if wide else HALF_WIDTH, height))


def legend_above(axes: Axes) -> None:
    """Beside the title, where it hides no data."""
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=5, borderaxespad=0, borderpad=0.3)


def year_axis(axes: Axes, subject: Subject) -> None:
    axes.set_xlim(subject.year_numbers[0], subject.year_numbers[-1] + 1)
    axes.xaxis.set_major_locator(ticker.MaxNLocator(10, integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(ticker.FormatStrFormatter("%d"))


def month_axis(axes: Axes, t: Translator) -> None:
    """January is at 0."""
    axes.set_xticks(range(12), [t.month_name(month, "short") for month in range(1, 13)])
    axes.tick_params(axis="x", labelsize=7)
    axes.set_xlim(-0.5, 11.5)


def percent_axis(axes: Axes, t: Translator) -> None:
    axes.yaxis.set_major_formatter(lambda share, _: f"{t.exact(100 * share)}%")


def line_with_gaps(axes: Axes, x: Floats, y: Floats, colour: str, label: str = "") -> None:
    """A value with a gap on each side would vanish from a line, so it gets a dot."""
    known = np.pad(np.isfinite(y), 1)
    alone = known[1:-1] & ~known[:-2] & ~known[2:]
    axes.plot(x, y, color=colour, linewidth=0.7, label=label)
    axes.plot(x[alone], y[alone], ".", color=colour, markersize=2.5)


def shade_gaps(axes: Axes, subject: Subject) -> None:
    edges = np.flatnonzero(np.diff(subject.gaps)).reshape(-1, 2) + 1
    spans = [(subject.time[start] - 1 / 24, (stop - start) / 12) for start, stop in edges]
    if spans:
        axes.broken_barh(spans, (0, 1), transform=axes.get_xaxis_transform(), fc=RULE, zorder=0)


def correlogram(t: Translator, title: str, correlations: Floats, count: int) -> Markup:
    """Bars by lag, over the band that holds 95% of the bars of `count` independent values."""

    def draw(axes: Axes) -> None:
        limit = 1.96 / np.sqrt(count)
        lags = np.arange(1, len(correlations) + 1)
        axes.axhspan(-limit, limit, color=RULE, linewidth=0)
        axes.axhline(0, color=MUTED, linewidth=0.6)
        colours = np.where(np.abs(correlations) > limit, ACCENT, MUTED)
        axes.vlines(lags, 0, correlations, colors=colours.tolist(), linewidth=2.2)
        axes.set(xlim=(0, lags[-1] + 1), xticks=lags[5::6], xlabel=t.gettext("Lag, in months"))

    return panel(t, title, draw, height=1.6)


def stacked_parts(
    t: Translator, subject: Subject, title: str, parts: Mapping[str, Floats]
) -> Markup:
    """A decomposition, one part above another, with the gaps in the record shaded."""

    def draw(figure: Figure) -> None:
        rows = figure.subplots(len(parts), sharex=True)
        rows[0].set_title(title)
        for axes, (name, values) in zip(rows, parts.items(), strict=True):
            line_with_gaps(axes, subject.time, values, WARNING if axes is rows[0] else ACCENT)
            shade_gaps(axes, subject)
            axes.yaxis.set_major_locator(ticker.MaxNLocator(3))
            axes.set_ylabel(name)
        year_axis(rows[-1], subject)
        figure.align_ylabels()

    return chart(draw, t, label=title, size=(FULL_WIDTH, 3.6))
