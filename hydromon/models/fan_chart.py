"""A forecast's fan after the last months of its record, for whoever works in Python."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

from hydromon.models.base import Record
from hydromon.months import index_of_ordinals
from hydromon.variables import VARIABLES

_FAN, _INK = "#14507A", "#1B2733"
_BANDS = {95: 0.14, 80: 0.2, 50: 0.3}
_MONTHS_SHOWN = 36


def draw_fan(ax: Axes | None, forecast: pd.DataFrame, record: Record, title: str) -> Axes:
    if ax is None:
        # Only here, so that axes made without pyplot need no window system.
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(9, 4), layout="constrained")[1]
    recent = record.values[-_MONTHS_SHOWN:]
    past = index_of_ordinals(np.arange(record.end - len(recent), record.end)).to_timestamp()
    ahead = pd.PeriodIndex(forecast.index).to_timestamp()
    ax.plot(past, recent, ".-", color=_INK, linewidth=1.2, label="observed")
    ax.plot(ahead, forecast["q50"], ".-", color=_FAN, label="median")
    if len(forecast) == 1:
        # One month has no width to fill.
        ahead, forecast = ahead[0] + pd.to_timedelta([-10, 10], "D"), forecast.iloc[[0, 0]]
    for width, opacity in _BANDS.items():
        low, high = (forecast[f"q{50 + side * width / 2:g}"] for side in (-1, 1))
        ax.fill_between(ahead, low, high, color=_FAN, alpha=opacity, linewidth=0, label=f"{width}%")
    variable, dates = VARIABLES[record.variable], AutoDateLocator()  # type: ignore[no-untyped-call]
    ax.xaxis.set_major_locator(dates)
    ax.xaxis.set_major_formatter(ConciseDateFormatter(dates))  # type: ignore[no-untyped-call]
    if not variable.signed:
        ax.set_ylim(bottom=variable.lower)
    ax.set(title=title, ylabel=f"{variable.name} ({variable.unit})")
    ax.legend(frameon=False, ncols=5, fontsize="small")
    return ax
