"""Singular spectrum analysis: continue the trend and seasons that the record itself shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.models.base import Ends, Model, Record
from hydromon.models.codec import rounded
from hydromon.models.options import TRANSFORM, list_of, one_of, whole
from hydromon.models.spread import PointForecasts, Spread, backtest
from hydromon.stats import ssa
from hydromon.stats.anomalies import Seasonality, bridge_gaps
from hydromon.stats.series import Floats
from hydromon.stats.transforms import Transform

MIN_MONTHS = 48
_USUAL_WINDOW = 60
_TRIAL_ORIGINS = 240
_LEADING = 14
_MAX_VERTICALITY = 0.95
_FORECASTS = {"recurrent": ssa.recurrent_forecast, "vector": ssa.vector_forecast}


@dataclass(frozen=True)
class Signal:
    """The chosen eigenvectors, and the point forecast they give on the transformed scale."""

    normals: Seasonality
    vectors: Floats
    method: str
    numbers: list[int]
    shares: Floats
    held: bool
    """Whether later years repeat the first, as a recurrence nobody has vetted may run away."""

    def paths(self, record: Record, ends: Ends, horizon: int) -> Floats:
        """A row for each end."""
        window, steps = len(self.vectors), 12 if self.held else horizon
        padded = np.concatenate([np.full(window, np.nan), record.values])
        lengths, paths = np.clip(ends, window, 2 * window), np.empty((len(ends), steps))
        for length in set(lengths.tolist()):
            firsts = ends[lengths == length] - length
            values = padded[window + firsts[:, None] + np.arange(length)]
            values = bridge_gaps(values, record.start + firsts, self.normals)
            with np.errstate(over="ignore", invalid="ignore"):
                paths[lengths == length] = _FORECASTS[self.method](values, self.vectors, steps)
        return paths[:, np.arange(horizon) % steps]


@dataclass(frozen=True)
class Ssa:
    transform: Transform
    signal: Signal
    spread: Spread

    def predict(self, history: Record, horizon: int) -> Floats:
        table: Floats = self.replay(history, np.array([len(history)]), horizon)[0]
        return table

    def replay(self, record: Record, ends: Ends, horizon: int) -> Floats:
        paths = self.signal.paths(record.transformed(self.transform), ends, horizon)
        return self.spread.tables(paths, record.start + ends, self.transform)

    def summary(self) -> dict[str, Any]:
        signal = self.signal
        return {
            "transform": self.transform.summary(),
            "window": len(signal.vectors),
            "components": signal.numbers,
            "forecast": signal.method,
            "periods": ssa.periods(signal.vectors).round(1),
            "shares": signal.shares,
            "error_by_lead": self.spread.by_lead,
        }


def fit_ssa(
    record: Record,
    *,
    transform: str = "auto",
    window: int | None = None,
    components: int | Sequence[int] | None = None,
    forecast: str = "recurrent",
) -> Ssa:
    record.require(MIN_MONTHS, "ssa")
    numbers = range(1, components + 1) if isinstance(components, int) else components
    highest = max(numbers or [1])
    window = window or _usual_window(len(record), highest)
    if highest >= window:
        raise InputError(
            Message(
                "ssa: components must be below the window, %(window)s, not %(highest)s",
                window=window,
                highest=highest,
            )
        )
    record.require(
        window + max(highest, 12), Message("ssa with a window of %(window)s", window=window)
    )
    scale = record.transform(transform)
    record = record.transformed(scale)
    signal = _find_signal(record, window, numbers, forecast)
    if numbers and len(signal.numbers) < len(set(numbers)):
        raise InputError(
            Message(
                "ssa: with a window of %(window)s these components leave too little out to give a "
                "stable forecast: use fewer, or a longer window",
                window=window,
            )
        )
    train = partial(_trained, window=window, numbers=numbers, method=forecast)
    errors = backtest(record, train, origins=_TRIAL_ORIGINS)
    return Ssa(scale, signal, Spread.from_errors(errors, record.end))


def _usual_window(months: int, components: int) -> int:
    """Whole years, which keep the seasons apart: up to five, since longer ones forecast worse."""
    return max(min(months // 36 * 12, _USUAL_WINDOW), 24, 12 * (components // 6 + 1))


def _trained(
    record: Record, window: int, numbers: Sequence[int] | None, method: str
) -> PointForecasts:
    """A shorter record than the one the window was meant for gets a window that it can fill."""
    return _find_signal(record, min(window, len(record) * 2 // 3), numbers, method).paths


def _find_signal(record: Record, window: int, numbers: Sequence[int] | None, method: str) -> Signal:
    """Keep the components numbered (from 1), or else trend and seasons, while they can recur."""
    normals = Seasonality.estimate(record.values, record.start)
    values = bridge_gaps(record.values, record.start, normals)
    spectrum = ssa.decompose(values, window)
    if numbers is None:
        groups = ssa.signal_groups(values, spectrum.vectors[:, : min(_LEADING, window // 2)])
        kept = sorted({0, *groups["trend"], *groups["seasonal"]})
    else:
        kept = sorted({number - 1 for number in numbers if number <= window})
    while kept and ssa.verticality(spectrum.vectors[:, kept]) > _MAX_VERTICALITY:
        kept.pop()
    # With nothing left, as on a river that is always dry, the level is carried on.
    vectors = spectrum.vectors[:, kept] if kept else np.full((window, 1), window**-0.5)
    shares = spectrum.eigenvalues[kept] / (spectrum.eigenvalues.sum() or 1)
    found = [position + 1 for position in kept]
    return Signal(normals, rounded(vectors, 9), method, found, rounded(shares), numbers is None)


_NUMBER = whole(1, 200)

MODEL = Model(
    fit_ssa,
    Ssa,
    {
        "transform": TRANSFORM,
        "window": whole(2, 1200),
        "components": _NUMBER | list_of(_NUMBER),
        "forecast": one_of(*_FORECASTS),
    },
)
