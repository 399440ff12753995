"""Singular spectrum analysis of a gapless series (Golyandina and Zhigljavsky, 2013).

`vectors` always holds orthonormal eigenvectors as columns, so its length is the window.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hydromon.stats.series import Floats

_LINKED = 0.5
_SAME_PERIOD = 0.5  # In cycles a window, which can resolve no finer.


@dataclass(frozen=True)
class Spectrum:
    eigenvalues: Floats
    """Squared singular values of the trajectory matrix, all of them, largest first."""
    vectors: Floats


def decompose(values: Floats, window: int) -> Spectrum:
    """Embed the series in `window` dimensions, with no centring, and find its principal axes."""
    lagged = np.ascontiguousarray(sliding_window_view(values, window))
    eigenvalues, vectors = np.linalg.eigh(lagged.T @ lagged)
    return Spectrum(np.maximum(eigenvalues[::-1], 0), np.ascontiguousarray(vectors[:, ::-1]))


def _diagonal_lengths(length: int, window: int) -> Floats:
    rising = np.arange(1.0, length + 1)
    lengths: Floats = np.minimum(rising, rising[::-1]).clip(max=min(window, length - window + 1))
    return lengths


def components(values: Floats, vectors: Floats) -> Floats:
    """Each eigenvector's part of the series, a row each, by diagonal averaging."""
    sums = [np.convolve(np.correlate(values, vector), vector) for vector in vectors.T]
    return np.array(sums) / _diagonal_lengths(len(values), len(vectors))


def reconstruct(values: Floats, vectors: Floats) -> Floats:
    """The part of the series that these eigenvectors span together."""
    signal: Floats = components(values, vectors).sum(axis=0)
    return signal


def w_correlations(parts: Floats, window: int) -> Floats:
    """Weighted correlations between the rows of `components`; near zero means separable."""
    products = (parts * _diagonal_lengths(parts.shape[1], window)) @ parts.T
    norms = np.sqrt(np.maximum(np.diag(products), 1e-150))
    correlations: Floats = products / np.outer(norms, norms)
    return correlations


def periods(vectors: Floats) -> Floats:
    """Each eigenvector's dominant period in steps; infinite for a level or trend."""
    size = 12 * len(vectors)
    peaks = np.abs(np.fft.rfft(vectors, size, axis=0)).argmax(axis=0)
    return np.where(peaks > 0, size / np.maximum(peaks, 1), np.inf)


def verticality(vectors: Floats) -> float:
    """The squared length of the last coordinates. A forecast needs it below one."""
    return float(vectors[-1] @ vectors[-1])


def recurrence(vectors: Floats) -> Floats:
    """Weights that give the next value from the `window - 1` before it, oldest first."""
    weights: Floats = vectors[:-1] @ vectors[-1] / (1 - verticality(vectors))
    return weights


def recurrent_forecast(values: Floats, vectors: Floats, horizon: int) -> Floats:
    """Continue the reconstructed series, or each row of many, by its linear recurrence."""
    weights = recurrence(vectors)
    window, order = len(vectors), len(weights)
    # Earlier values have no part in the reconstruction of the last `order`.
    recent = values[..., -2 * window :]
    length = recent.shape[-1]
    padded = np.zeros((vectors.shape[1], 2 * length - window))
    padded[:, length - window : length] = vectors.T
    # A row for each eigenvector at each place where it fits in the series.
    shifted = sliding_window_view(padded, length, axis=1).reshape(-1, length)
    path = np.empty((*values.shape[:-1], order + horizon))
    path[..., :order] = recent @ shifted.T @ shifted[:, -order:]
    path[..., :order] /= _diagonal_lengths(length, window)[-order:]
    for step in range(horizon):
        path[..., order + step] = path[..., step : order + step] @ weights
    return path[..., order:]


def vector_forecast(values: Floats, vectors: Floats, horizon: int) -> Floats:
    """Continue the last lagged vector inside the eigenvectors' span, then average diagonals."""
    window = len(vectors)
    shift = np.linalg.lstsq(vectors[:-1], vectors[1:], rcond=None)[0]
    coordinates = [values[..., -window:] @ vectors]
    for _ in range(1, horizon + window):
        coordinates.append(coordinates[-1] @ shift.T)
    spans = sliding_window_view(np.array(coordinates[1:]), window, axis=0)
    forecast: Floats = np.einsum("h...cw,wc->...h", spans, vectors[::-1]) / window
    return forecast


def signal_groups(values: Floats, vectors: Floats) -> dict[str, list[int]]:
    """Which eigenvectors hold the trend and which the seasons, by position; the rest are noise.

    A trend is slower than the window can resolve. A season is a w-correlated pair with a period
    of 12 months, or a whole fraction of that; the two-month wave needs no partner.
    """
    window = len(vectors)
    cycles = window / periods(vectors)
    harmonic = np.round(cycles * 12 / window)
    miss = np.abs(cycles - harmonic * window / 12)
    linked = np.abs(w_correlations(components(values, vectors), window)) > _LINKED
    trend = np.flatnonzero(cycles < _SAME_PERIOD).tolist()
    seasonal: list[int] = []
    for number in range(1, 7):
        near = np.flatnonzero((harmonic == number) & (miss < 2 * _SAME_PERIOD))
        pair = near[: 1 if number == 6 else 2]
        whole = len(pair) == 1 if number == 6 else len(pair) == 2 and linked[pair[0], pair[1]]
        if whole and miss[pair].min() < _SAME_PERIOD:
            seasonal += pair.tolist()
    return {"trend": trend, "seasonal": sorted(seasonal)}
