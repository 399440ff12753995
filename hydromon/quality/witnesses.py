"""Make neighbours fit to be leaned on: drop their faults and complete them from one another."""

from dataclasses import dataclass, replace

import numpy as np

from hydromon.quality.panel import Mask, Panel
from hydromon.quality.repeats import without_faults
from hydromon.quality.seasons import normals, spreads
from hydromon.stats.series import Floats
from hydromon.stats.transforms import Transform

LEAST_OVERLAP = 12


@dataclass(frozen=True)
class Witnesses:
    """The usable neighbours, a column each."""

    values: Floats
    """NaN where a neighbour has no trustworthy value."""
    anomalies: Floats
    """On the transformed scale, of about unit variance; in gaps, what the others suggest."""
    doubts: Floats
    """For each month, the covariance of the errors of those suggestions."""

    @property
    def heard(self) -> Mask:
        return np.asarray(~np.isnan(self.values).all(1))

    def variance_of(self, weights: Floats) -> Floats:
        """What the neighbours' gaps add to the variance of a weighted sum of their anomalies."""
        return self.doubts.reshape(len(self.doubts), -1) @ np.outer(weights, weights).ravel()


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
    completed, doubts = _complete(scores, precision)
    wild = _wild(completed, precision) & ~np.isnan(values)
    months = wild.any(1)
    values[wild] = scores[wild] = np.nan
    completed[months], doubts[months] = _complete(scores[months], precision)
    return Witnesses(values, completed * spread / spread.mean(0), doubts)


def _trusted(panel: Panel) -> Floats:
    # A column given twice would vouch for its own faults.
    distinct = {column.tobytes(): column for column in panel.neighbours.T}.values()
    columns = [without_faults(replace(panel, values=column)).values for column in distinct]
    shared = [column[panel.known & ~np.isnan(column)] for column in columns]
    usable = [
        column
        for column, values in zip(columns, shared, strict=True)
        if len(values) >= LEAST_OVERLAP and np.ptp(values) > 0
    ]
    return np.column_stack(usable) if usable else np.empty(0)


def _precision(scores: Floats) -> Floats:
    """The inverse of the correlations, taken pair by pair and then made positive definite."""
    known = (~np.isnan(scores)).astype(float)
    tamed = np.where(known, np.clip(scores, -3, 3), 0)
    squares, pairs = (tamed**2).T @ known, known.T @ known
    correlations = tamed.T @ tamed / (np.sqrt(squares * squares.T) + 1e-9) * pairs / (pairs + 2)
    np.fill_diagonal(correlations, 1)
    sizes, axes = np.linalg.eigh(correlations)
    return np.asarray((axes / np.maximum(sizes, 0.01 + 2 * max(-sizes[0], 0))) @ axes.T)


def _complete(scores: Floats, precision: Floats) -> tuple[Floats, Floats]:
    """Each gap's Gaussian mean given the month's other scores, and the errors' covariances."""
    missing = np.isnan(scores)
    completed = np.where(missing, 0, scores)
    pulls = completed @ precision
    doubts = np.zeros((len(scores), *precision.shape))
    counts = missing.sum(1)
    for count in np.unique(counts[counts > 0]):
        months = np.flatnonzero(counts == count)[:, None]
        absent = np.nonzero(missing[months[:, 0]])[1].reshape(-1, count)
        # Gaps come in runs, so most months can reuse the inverse of the month before.
        changed = np.concatenate([[True], (absent[1:] != absent[:-1]).any(1)])
        blocks = precision[absent[changed, :, None], absent[changed, None]]
        covariances = np.linalg.inv(blocks)[np.cumsum(changed) - 1]
        completed[months, absent] = -(covariances @ pulls[months, absent, None])[..., 0]
        doubts[months[..., None], absent[..., None], absent[:, None]] = covariances
    return completed, doubts


def _wild(scores: Floats, precision: Floats) -> Mask:
    """Large departures that neither the other neighbours nor the adjacent months bear out."""
    departures = scores @ precision / np.diag(precision)
    sudden = (_jumps(departures) > 5) & (np.abs(departures) > 1.5)
    # One wild value makes the month's others look wrong too: blame the worst, or a clear spike.
    sizes = np.abs(departures) * np.sqrt(np.diag(precision))
    guilty = _jumps(scores) > np.where(sizes == sizes.max(1, keepdims=True), 4, 6)
    return np.asarray(sudden & guilty | (np.abs(scores) > 10) & (np.abs(departures) > 5))


def _jumps(scores: Floats) -> Floats:
    """Each month's distance from the adjacent ones, as a multiple of its column's usual."""
    padded = np.pad(scores, ((1, 1), (0, 0)), mode="reflect")
    jumps = np.abs(scores - 0.4 * (padded[:-2] + padded[2:]))
    return np.asarray(jumps / (np.minimum(jumps, 3 * jumps.mean(0)).mean(0) + 1e-9))
