"""Singular spectrum analysis: the spectrum, how its parts pair and separate, and their sums."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hydromon.reports.charts import FULL_WIDTH, chart
from hydromon.reports.palette import ACCENT, MUTED, WARNING
from hydromon.reports.study import drawing
from hydromon.reports.study.decomposition import draw_parts, variance_shares
from hydromon.reports.study.section import Section
from hydromon.reports.study.subject import Subject
from hydromon.reports.translation import MISSING, Translator
from hydromon.stats import ssa
from hydromon.stats.decompositions import Decomposition
from hydromon.stats.series import Floats

_LONGEST_WINDOW = 240
_SHOWN = 20
_PAIRS = 6


def analyse(subject: Subject, t: Translator) -> Section:
    subject.require(t, 48, dense=True)
    values = subject.gapless
    window = min(_LONGEST_WINDOW, len(values) // 24 * 12)
    spectrum = ssa.decompose(values, window)
    leading = spectrum.vectors[:, :_SHOWN]
    components = ssa.components(values, leading)
    groups = ssa.signal_groups(values, leading)
    trend, seasonal = (components[groups[name]].sum(axis=0) for name in ("trend", "seasonal"))
    parts = Decomposition(trend, seasonal, values - trend - seasonal)
    shares = spectrum.eigenvalues[:_SHOWN] / spectrum.eigenvalues.sum()
    draw_spectrum = partial(_draw_spectrum, shares=shares, groups=groups, t=t)
    draw_links = partial(_draw_w_correlations, matrix=ssa.w_correlations(components, window), t=t)
    charts = {
        "spectrum": drawing.panel(t, t.gettext("Eigenvalues"), draw_spectrum, height=2.3),
        "w_correlations": drawing.panel(t, t.gettext("W-correlations"), draw_links, height=2.3),
        "pairs": chart(
            partial(_draw_pairs, vectors=leading, t=t),
            t,
            label=t.gettext("Eigenvector pairs"),
            size=(FULL_WIDTH, 1.5),
        ),
        "parts": draw_parts(t, subject, t.gettext("SSA components, grouped"), parts),
    }
    numbers = {name: t.join(str(i + 1) for i in group) or MISSING for name, group in groups.items()}
    grouping = t.gettext(
        "Window: %(window)s months. Components of the trend: %(trend)s. "
        "Of the seasons: %(seasonal)s.",
        window=window,
        **numbers,
    )
    return Section(remarks=[grouping, variance_shares(t, subject, parts, "SSA")], charts=charts)


def _draw_spectrum(axes: Axes, shares: Floats, groups: dict[str, list[int]], t: Translator) -> None:
    numbers, shares = np.arange(1, len(shares) + 1), np.maximum(shares, 1e-6)
    axes.plot(numbers, shares, "o-", color=MUTED, mfc="white", lw=0.6, label=t.gettext("Rest"))
    kinds = (
        ("trend", "s", WARNING, t.gettext("Trend")),
        ("seasonal", "o", ACCENT, t.gettext("Seasons")),
    )
    for name, marker, colour, label in kinds:
        chosen = groups[name]
        axes.plot(numbers[chosen], shares[chosen], marker, color=colour, ms=4.5, label=label)
    axes.set(yscale="log", xticks=[1, 5, 10, 15, 20], xlabel=t.gettext("Component"))
    axes.set_ylim(min(0.005, 0.7 * shares.min()), 1.3)
    axes.minorticks_off()
    drawing.percent_axis(axes, t)
    axes.legend(loc="upper right")


def _draw_w_correlations(axes: Axes, matrix: Floats, t: Translator) -> None:
    edges = np.arange(len(matrix) + 1) + 0.5
    mesh = axes.pcolormesh(edges, edges, np.abs(matrix), cmap="Blues", vmin=0, vmax=1)
    ticks = [1, 5, 10, 15, 20]
    axes.set(aspect="equal", xticks=ticks, yticks=ticks, ylim=(edges[-1], edges[0]), anchor="W")
    axes.grid(False)
    scale = axes.inset_axes((1.06, 0, 0.05, 1))
    axes.figure.colorbar(mesh, scale, ticks=[0, 0.5, 1], boundaries=np.linspace(0, 1, 21))
    scale.yaxis.set_major_formatter(lambda value, _: t.exact(value))


def _draw_pairs(figure: Figure, vectors: Floats, t: Translator) -> None:
    figure.suptitle(t.gettext("Eigenvector pairs"), x=0.005, ha="left", size=8.5, weight="bold")
    for first, axes in enumerate(figure.subplots(1, _PAIRS)):
        axes.plot(vectors[:, first], vectors[:, first + 1], color=ACCENT, linewidth=0.4)
        axes.set(xticks=[], yticks=[], box_aspect=1, xlabel=f"{first + 1} × {first + 2}")
        axes.spines[:].set_visible(False)
