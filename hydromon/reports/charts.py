"""Matplotlib figures as inline SVG, in the documents' style and the reader's language."""

import io
import re
import threading
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import matplotlib
from cycler import cycler
from markupsafe import Markup, escape
from matplotlib import font_manager, ticker
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from hydromon.reports.palette import INK, MUTED, RULE, SERIES
from hydromon.reports.translation import Translator
from hydromon.resources import shipped

FULL_WIDTH, HALF_WIDTH = 7.0, 3.4
"""Inches, on an A4 page: text in a chart of this width prints at its stated size."""

_STYLE: dict[Any, Any] = {
    "font.family": ["Roboto", "sans-serif"],
    "font.sans-serif": ["DejaVu Sans"],
    "font.size": 8,
    "text.color": INK,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "axes.prop_cycle": cycler(color=SERIES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.labelcolor": MUTED,
    "axes.titlesize": 8.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "grid.color": RULE,
    "grid.linewidth": 0.5,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "legend.frameon": False,
}
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_PREAMBLE = re.compile(r'\A.*?<svg [^>]*?viewBox="([^"]*)".*?</style>\s*</defs>', re.DOTALL)
_GROUP_ID = re.compile(r'<g id="[^"]*"')
# Matplotlib's settings are global, and its text layout is not safe between threads.
_MATPLOTLIB = threading.Lock()


def chart(
    draw: Callable[[Figure], object],
    t: Translator,
    *,
    label: str,
    size: tuple[float, float] = (FULL_WIDTH, 2.6),
) -> Markup:
    """Call `draw` on a new figure and return its SVG; the same drawing gives the same text.

    `label` says what the chart shows to those who cannot see it. Numeric axes get the
    language's number format, unless `draw` sets another: years need `ticker.FormatStrFormatter`.
    """
    output = io.StringIO()
    with _MATPLOTLIB, matplotlib.rc_context(), warnings.catch_warnings():
        # Text stays text, so the reader's own fonts supply any letter that ours lack.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        _register_font()
        matplotlib.rcdefaults()
        matplotlib.rcParams.update({**_STYLE, "svg.hashsalt": label})
        figure = Figure(figsize=size, layout="constrained")
        draw(figure)
        for axes in figure.axes:
            _localise(axes.xaxis, t)
            _localise(axes.yaxis, t)
        figure.savefig(output, format="svg", metadata=_NO_METADATA, transparent=True)
    return _inline(output.getvalue(), label)


@cache
def _register_font() -> None:
    for path in sorted((shipped("templates") / "fonts").glob("*.ttf")):
        font_manager.fontManager.addfont(path)


def _localise(axis: Axis, t: Translator) -> None:
    if isinstance(axis.get_major_formatter(), ticker.ScalarFormatter | ticker.LogFormatter):
        axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: t.exact(value)))
    if isinstance(axis.get_minor_formatter(), ticker.LogFormatter):
        low, high = sorted(axis.get_view_interval())
        # Over a short span the powers of ten alone would leave the axis bare.
        labelled = "25" if high < 100 * low else ""
        axis.set_minor_formatter(
            lambda value, _: t.exact(value) if f"{value:e}"[0] in labelled else ""
        )


def _inline(svg: str, label: str) -> Markup:
    """Drop what would clash between charts on one page: group ids and a global style rule."""
    opening = (
        '<svg class="chart" viewBox="{}" role="img" aria-label="{}" stroke-linejoin="round"'
        ' xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink">'
    )
    svg = _PREAMBLE.sub(lambda match: opening.format(match[1], escape(label)), svg, count=1)
    return Markup(_GROUP_ID.sub("<g", svg))
