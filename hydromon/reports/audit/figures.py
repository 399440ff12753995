"""The audit's charts. Each function draws on the figure that it is given."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hydromon.months import index_of_ordinals
from hydromon.reports.audit.findings import Findings, Performance
from hydromon.reports.audit.groups import REFERENCE, Sample
from hydromon.reports.audit.pairs import PIT_EDGES
from hydromon.reports.palette import ACCENT, INK, MUTED, WARNING
from hydromon.reports.translation import Translator
from hydromon.stats.scores.probabilistic import covered

Colours = Mapping[str, str]
"""The models to draw, and the colour of each."""


def skill_by_lead(figure: Figure, t: Translator, found: Findings, colours: Colours) -> None:
    axes = figure.subplots()
    axes.axhline(0, color=MUTED, linewidth=0.8)
    models = {model: colour for model, colour in colours.items() if model != REFERENCE}
    _by_lead(axes, t, found, models, lambda record: record.skill.value)
    if (main := found.main.model) in models:
        _, low, high = np.array([record.skill for record in found.leads[main].values()]).T
        axes.vlines(list(found.leads[main]), low, high, color=models[main], alpha=0.2, linewidth=6)
    axes.set_title(t.gettext("Skill over climatology"))


def coverage_by_lead(figure: Figure, t: Translator, found: Findings, colours: Colours) -> None:
    axes = figure.subplots()
    axes.axhline(0.9, color=INK, linewidth=0.8, linestyle="--")
    _by_lead(axes, t, found, colours, lambda record: record.pit_coverage)
    axes.set_ylim(min(0.7, axes.get_ylim()[0]), 1.01)
    axes.yaxis.set_major_locator(ticker.MaxNLocator(7, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(lambda share, _: t.percent(share))
    axes.set_title(t.gettext("Outcomes inside the 90%% interval"))


def ranking(figure: Figure, t: Translator, found: Findings, colours: Colours) -> None:
    axes = figure.subplots()
    axes.axvline(0, color=MUTED, linewidth=0.8)
    records = [record for record in found.ranking if record.matched]
    for row, record in enumerate(records):
        colour = colours.get(record.model, INK)
        axes.plot(record.skill[1:], [row, row], color=colour, alpha=0.3, linewidth=6)
        axes.plot(record.skill.value, row, "o", color=colour, markersize=5)
    axes.set_yticks(range(len(records)), [t.model(record.model) for record in records])
    axes.set_ylim(len(records) - 0.5, -0.5)
    axes.xaxis.set_major_locator(ticker.MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.tick_params(axis="y", length=0, labelcolor=INK)
    axes.set_xlabel(t.gettext("Skill over all leads"))


def pit_histogram(
    figure: Figure, t: Translator, record: Performance, colour: str, top: float
) -> None:
    axes = figure.subplots()
    axes.bar(PIT_EDGES[:-1] + 0.05, record.pit_shares, width=0.09, color=colour)
    axes.axhline(0.1, color=INK, linewidth=0.8, linestyle="--")
    axes.set(xlim=(0, 1), xticks=[0, 0.5, 1], ylim=(0, max(0.2, 1.05 * top)))
    axes.yaxis.set_major_locator(ticker.MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(lambda share, _: t.percent(share))
    axes.set_title(t.model(record.model))
    axes.set_xlabel(_pairs(t, record.pairs))


def departures(figure: Figure, t: Translator, found: Findings, lead: int) -> None:
    """Departures from climatology, since raw values would credit knowing the wet season."""
    drawn = found.departures[lead]
    x, y = drawn.points[:, 1:].clip(-4, 4).T
    axes = figure.subplots()
    axes.axline((0, 0), slope=1, color=INK, linewidth=0.8, linestyle="--")
    opacity = 0.3 if len(x) > 100 else 0.7
    axes.plot(x, y, "o", color=ACCENT, alpha=opacity, markersize=2.8, markeredgewidth=0)
    ticks = range(-4, 5, 2)
    axes.set(xlim=(-4.2, 4.2), ylim=(-4.2, 4.2), xticks=ticks, yticks=ticks)
    axes.grid(axis="x")
    axes.set(xlabel=t.gettext("Forecast departure"), ylabel=t.gettext("Observed departure"))
    axes.set_title(t.gettext("Lead %(lead)s", lead=lead) + f" · {_pairs(t, drawn.pairs)}")


def hydrograph(figure: Figure, t: Translator, sample: Sample, unit: str) -> None:
    """One station's outcomes over its forecasts at one lead. Gaps stay gaps."""
    names = ("mean", "lower90", "upper90", "observed")
    table = pd.DataFrame({name: sample[name] for name in names}, sample["month"])
    table = table.reindex(range(table.index.min(), table.index.max() + 1))
    months = table.index.to_numpy()
    mean, lower, upper, observed = table.to_numpy().T
    axes = figure.subplots()
    width = min(6.0, 380 / len(months))
    axes.vlines(months, lower, upper, color=ACCENT, alpha=0.2, linewidth=width)
    axes.plot(months, mean, color=ACCENT, linewidth=0.9, marker="_", markersize=width)
    inside = covered(lower, upper, observed)
    axes.plot(months[inside], observed[inside], "o", color=INK, markersize=1.8)
    axes.plot(months[~inside], observed[~inside], "D", color=WARNING, markersize=2.6)
    axes.set(xlim=(months[0] - 1, months[-1] + 1), ylabel=unit)
    years = len(months) > 36
    ticks = months[months % 12 == 0] if years else months
    ticks = ticks[:: 1 + len(ticks) // (15 if years else 9)]
    periods = index_of_ordinals(ticks)
    axes.set_xticks(ticks, [str(p.year) if years else t.month(p, "short") for p in periods])


def _by_lead(
    axes: Axes,
    t: Translator,
    found: Findings,
    colours: Colours,
    score: Callable[[Performance], float],
) -> None:
    for model, colour in reversed(list(colours.items())):
        records = found.leads[model]
        style = "o-" if all(record.matched for record in records.values()) else "o:"
        axes.plot(list(records), [score(each) for each in records.values()], style, color=colour)
    last = max(max(records) for records in found.leads.values())
    axes.set(xlim=(0.5, last + 0.5), xticks=range(1, last + 1, 1 + last // 13))
    axes.set_xlabel(t.gettext("Lead (months)"))


def _pairs(t: Translator, count: int) -> str:
    return t.ngettext("%(num)s pair", "%(num)s pairs", count)
