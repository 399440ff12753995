"""A station's rating curves as a chart and a table."""

from collections.abc import Sequence
from datetime import date, datetime
from functools import partial
from itertools import groupby
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from hydromon.ratings import Segment, in_order
from hydromon.reports.charts import FULL_WIDTH, chart
from hydromon.reports.pdf import html_and_pdf
from hydromon.reports.templating import render
from hydromon.reports.translation import Translator, translator
from hydromon.station import Station

_MOST_NAMED = 16


def render_curves(
    station: Station,
    segments: Sequence[Segment],
    language: str,
    overrides: Path | None,
    issuer: str,
    made_at: datetime,
) -> dict[str, bytes]:
    t, ordered = translator(language, overrides), in_order(segments)
    drawing = chart(
        partial(_draw, t, ordered), t, label=t.gettext("Rating curves"), size=(FULL_WIDTH, 4)
    )
    html = render(
        "curves.html",
        language,
        overrides,
        station=station,
        segments=ordered,
        drawing=drawing,
        validity=partial(_validity, t),
        issuer=issuer,
        made_at=made_at,
    )
    return html_and_pdf(html)


def _validity(t: Translator, segment: Segment) -> str:
    last = "" if segment.last_day == date.max else t.month(segment.last_day, "short")
    return f"{t.month(segment.first_day, 'short')} – {last}".strip()


def _draw(t: Translator, segments: Sequence[Segment], figure: Figure) -> None:
    """Stage upward, as hydrologists draw it. Later curves are darker."""
    axes = figure.subplots()
    curves = [list(each) for _, each in groupby(segments, partial(_validity, t))]
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(curves)))[::-1]
    for at, (curve, colour) in enumerate(zip(curves, colours, strict=True)):
        for segment in curve:
            stages = np.linspace(segment.lowest, segment.highest, 50)
            named = segment is curve[0] and at >= len(curves) - _MOST_NAMED
            flows = [segment.flow_at(stage) for stage in stages.tolist()]
            axes.plot(flows, stages, color=colour, label=_validity(t, segment) if named else None)
    axes.set(xlabel=f"{t.variable('flow')} (m³/s)", ylabel=f"{t.variable('stage')} (cm)")
    axes.set_xlim(left=0)
    axes.grid(axis="x")
    figure.legend(loc="outside right upper")
