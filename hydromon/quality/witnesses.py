"""Make neighbours fit to be leaned on: drop their faults and complete them from one another."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from hydromon.quality.panel import Mask, Panel
from hydromon.quality.repeats import without_faults
from hydromon.quality.seasons import normals, spreads
from hydromon.stats.series import Floats, Positions
from hydromon.stats.transforms import Transform
from hydromon.variables import VARIABLES

LEAST_OVERLAP = 12


@dataclass(frozen=True)
class Witnesses:
    """The usable neighbours, a column each."""

    values: Floats
    """NaN where a neighbour has no trustworthy value."""
    anomalies: Floats
    """On the transformed scale, of about unit variance; in gaps, what the others suggest."""
    patterns: Positions
    """For each month, the number of its pattern of gaps."""
    doubts: Floats
    """For each pattern, the covariance of the errors of those suggestions."""

    @cached_property
    def heard(self) -> Mask:
        return np.asarray(~np.isnan(self.values).all(1))

    def variance_of(self, weights: Floats) -> Floats:
        """What the neighbours' gaps add to the variance of a weighted sum of their anomalies."""
        return np.asarray((self.doubts @ weights @ weights)[self.patterns])


def gather_witnesses(panel: Panel, power: float | None) -> Witnesses | None:
    """None if no neighbour varies over `LEAST_OVERLAP` months that it shares with the record."""
    values = _trusted(panel)
    if not values.size:
        return None
    scaled = Transform(power).forward(values)
    anomalies = scaled - normals(scaled)
    spread = spreads(anomalies, floor=0.5)
    scores = anomalies / spread
    precision = _precision(scores)
    completed, patterns, doubts = _complete(scores, precision)
    wild = _wild(completed, precision) & ~np.isnan(values)
    if len(months := np.unique(np.flatnonzero(wild) // wild.shape[1])):
        values[wild] = scores[wild] = np.nan
        completed[months], again, more = _complete(scores[months], precision)
        patterns[months], doubts = again + len(doubts), np.concatenate([doubts, more])
    return Witnesses(values, completed * spread / _by_column(spread), patterns, doubts)


def _trusted(panel: Panel) -> Floats:
    # A column given twice would vouch for its own faults.
    distinct = dict.fromkeys(column.tobytes() for column in panel.neighbours.T)
    if not distinct:
        return np.empty(0)
    rows = np.array([np.frombuffer(content) for content in distinct])
    for row, content in zip(rows, distinct, strict=True):
        row[_faults(content, panel.variable.name)] = np.nan
    shared = np.where(panel.known, rows, np.nan)
    varies = np.fmax.reduce(shared, axis=1) > np.fmin.reduce(shared, axis=1)
    return np.ascontiguousarray(rows[varies & ((~np.isnan(shared)).sum(1) >= LEAST_OVERLAP)].T)


@lru_cache(maxsize=2048)
def _faults(content: bytes, variable: str) -> Positions:
    """Remembered, since each station is a neighbour of many."""
    alone = Panel(np.frombuffer(content), VARIABLES[variable], np.empty((0, 0)))
    return np.flatnonzero(alone.known & ~without_faults(alone).known)


def _precision(scores: Floats) -> Floats:
    """The inverse of the correlations, taken pair by pair and then made positive definite."""
    missing = np.isnan(scores)
    known = 1.0 - missing
    tamed = np.where(missing, 0, scores.clip(-3, 3))
    squares, pairs = (tamed**2).T @ known, known.T @ known
    correlations = tamed.T @ tamed / (np.sqrt(squares * squares.T) + 1e-9) * pairs / (pairs + 2)
    np.fill_diagonal(correlations, 1)
    sizes, axes = np.linalg.eigh(correlations)
    return np.asarray((axes / np.maximum(sizes, 0.01 + 2 * max(-sizes[0], 0))) @ axes.T)


def _complete(scores: Floats, precision: Floats) -> tuple[Floats, Positions, Floats]:
    """Each gap's Gaussian mean given the month's other scores; the patterns, and their doubts."""
    missing = np.isnan(scores)
    completed = np.where(missing, 0, scores)
    codes = missing @ np.exp2(np.arange(len(precision)))
    _, examples, patterns = np.unique(codes, return_index=True, return_inverse=True)
    both = missing[examples, :, None] & missing[examples, None]
    doubts = np.linalg.inv(np.where(both, precision, np.eye(len(precision)))) * both
    months = np.flatnonzero(codes)
    pulls = completed[months] @ precision
    completed[months] -= (doubts[patterns[months]] @ pulls[..., None])[..., 0]
    return completed, patterns, doubts


def _wild(scores: Floats, precision: Floats) -> Mask:
    """Large departures that neither the other neighbours nor the adjacent months bear out."""
    departures = scores @ (precision / precision.diagonal())
    distances = np.abs(departures)
    wild: Mask = (np.abs(scores) > 10) & (distances > 5)
    sudden = np.flatnonzero((_jumps(departures) > 5) & (distances > 1.5))
    if len(sudden):
        months, columns = np.divmod(sudden, scores.shape[1])
        # One wild value makes the month's others look wrong too: blame the worst, or a clear spike.
        sizes = distances[months] * np.sqrt(precision.diagonal())
        is_worst = sizes[np.arange(len(months)), columns] == sizes.max(1)
        wild[months, columns] |= _jumps(scores)[months, columns] > np.where(is_worst, 4, 6)
    return wild


def _jumps(scores: Floats) -> Floats:
    """Each month's distance from the adjacent ones, as a multiple of its column's usual."""
    padded = np.concatenate([scores[1:2], scores, scores[-2:-1]])
    jumps = np.abs(scores - 0.4 * (padded[:-2] + padded[2:]))
    return np.asarray(jumps / (_by_column(np.minimum(jumps, 3 * _by_column(jumps))) + 1e-9))


def _by_column(table: Floats) -> Floats:
    """The means, many times faster than `mean(0)` gives those of a narrow table."""
    return np.ones(len(table)) @ table / len(table)
