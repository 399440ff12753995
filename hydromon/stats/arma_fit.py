"""Exact maximum likelihood for a seasonal ARIMA model of given order.

The likelihood is that of the differenced series, with a mean only where nothing is differenced.
With the variance concentrated out it is a sum of squares, which Levenberg-Marquardt minimises
over partial autocorrelations, so that every model tried is stationary and invertible.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from hydromon.stats.arma import Arima, Order, differencing
from hydromon.stats.series import Floats

PRECISE = 1e-6
_BOUND = 0.9999
_STEP = 1e-7
_MAX_ITERATIONS = 100
_TINY = 1e-20


@dataclass(frozen=True)
class ArmaEstimate:
    order: Order
    point: Floats
    """Each factor's partial autocorrelations, then any mean, in standard deviations."""
    loglik: float
    count: int
    """Months that the likelihood covers."""

    @property
    def aic(self) -> float:
        return 2 * (len(self.point) + 1) - 2 * self.loglik

    @cached_property
    def aicc(self) -> float:
        size = len(self.point) + 1
        spare = self.count - size - 1
        return self.aic + 2 * size * (size + 1) / spare if spare > 0 else math.inf

    def start_for(self, order: Order) -> Floats:
        """This point, with lags dropped or added at zero. Adding keeps the likelihood."""
        point: list[float] = []
        rest = self.point.tolist()
        for have, want in zip(self.order.sizes, order.sizes, strict=True):
            point += (rest[:have] + [0.0] * want)[:want]
            rest = rest[have:]
        return np.array(point + rest)


class Likelihood:
    """Of one series under one differencing. Gaps may fall anywhere after the months it uses up."""

    def __init__(self, values: Floats, d: int, seasonal_d: int) -> None:
        self.values = values
        self.base = Order(d=d, seasonal_d=seasonal_d)
        self.count = int(np.count_nonzero(~np.isnan(values[self.base.lost :])))
        self._centre = float(np.nanmean(values))
        self._scale = max(float(np.nanstd(values)), 1e-4 * abs(self._centre)) or 1.0
        self._standard = (values - self._centre) / self._scale
        self._differences = np.convolve(self._standard, differencing(d, seasonal_d), "valid")
        self.gapless = not np.isnan(values).any()

    def maximise(
        self, order: Order, starts: Sequence[Floats] = (), tolerance: float = PRECISE
    ) -> ArmaEstimate:
        """Climb from the likeliest of `starts`, or from white noise, until the gain is small."""
        size = sum(order.sizes)
        points = np.array(starts or [np.zeros(size + (not order.lost))])
        innovations = self._innovations(order)
        point = points[_squares(innovations(points)).argmin()] if len(points) > 1 else points[0]
        bounds = np.where(np.arange(len(point)) < size, _BOUND, np.inf)
        point, squares = _least_squares(innovations, point, bounds, 2 * tolerance / self.count)
        return ArmaEstimate(order, point, float(self._loglik(np.array(squares))), self.count)

    def model(self, estimate: ArmaEstimate) -> Arima:
        unit = self._standard_model(estimate.order, estimate.point)
        variance = max(float(np.nanmean(unit.residuals(self._standard) ** 2)), _TINY)
        mean = 0.0 if estimate.order.lost else self._centre + self._scale * unit.mean
        return replace(unit, mean=mean, variance=variance * self._scale**2)

    def standard_errors(self, estimate: ArmaEstimate) -> Floats:
        """Of the coefficients, then of any mean, from the observed information.

        They are NaN where the likelihood has no proper peak, as when two factors cancel.
        """
        order, point = estimate.order, estimate.point
        if not len(point):
            return point

        def loglik(points: Floats) -> Floats:
            return self._loglik(_squares(self._innovations(order)(points)))

        def parameters(at: Floats) -> Floats:
            model = self._standard_model(order, at)
            return np.append(model.coefficients, self._scale * model.mean)[: len(at)]

        steps = 1e-3 * np.sqrt(np.maximum(1 - point**2, 1e-4))
        information = -_hessian(loglik, point, steps)
        if not np.isfinite(information).all() or np.linalg.eigvalsh(information)[0] <= 1e-6:
            return np.full(len(point), np.nan)
        slopes = np.array([parameters(at) for at in point + np.diag(steps)]) - parameters(point)
        slopes /= steps[:, None]
        errors: Floats = np.sqrt(np.diag(slopes.T @ np.linalg.solve(information, slopes)))
        return errors

    def _standard_model(self, order: Order, point: Floats) -> Arima:
        from hydromon.stats.arma_kernel import coefficients

        mean = 0.0 if order.lost else float(point[-1])
        return Arima(tuple(order), coefficients(point, np.array(order.sizes)), mean)

    def _innovations(self, order: Order) -> Callable[[Floats], Floats]:
        """From rows of points, the rows whose sums of squares are to be minimised."""
        from hydromon.stats.arma_kernel import scaled_innovations

        if self.gapless:
            return partial(scaled_innovations, self._differences, np.array(order.sizes))
        return partial(self._innovations_across_gaps, order)

    def _innovations_across_gaps(self, order: Order, points: Floats) -> Floats:
        used = ~np.isnan(self._standard)
        used[: order.lost] = False
        rows = []
        for point in points:
            ahead, variances = self._standard_model(order, point).filter(self._standard)
            with np.errstate(invalid="ignore", divide="ignore"):
                scale = np.exp(np.log(variances[used]).mean()) / variances[used]
                rows.append((self._standard - ahead[:, 0])[used] * np.sqrt(scale))
        return np.array(rows)

    def _loglik(self, squares: Floats) -> Floats:
        variance = np.maximum(squares / self.count, _TINY) * self._scale**2
        loglik: Floats = -self.count / 2 * (np.log(2 * np.pi * variance) + 1)
        return loglik


def _squares(rows: Floats) -> Floats:
    """Each row's sum of squares; infinite where rounding broke the filter at a unit root."""
    squares = np.einsum("ij,ij->i", rows, rows)
    return np.where(np.isnan(squares), np.inf, squares)


def _least_squares(
    residuals: Callable[[Floats], Floats], point: Floats, bounds: Floats, tolerance: float
) -> tuple[Floats, float]:
    """Levenberg-Marquardt inside +/- bounds. `residuals` maps rows of points to rows."""
    from hydromon.stats.arma_kernel import damped_step

    current = residuals(point[None])[0]
    squares, damping, nudges = float(current @ current), 1e-3, _STEP * np.eye(len(point))
    for _ in range(_MAX_ITERATIONS if len(point) and _TINY < squares < math.inf else 0):
        jacobian = (residuals(point + nudges) - current) / _STEP
        slope = jacobian @ current
        if not math.isfinite(slope.sum()):
            break
        curvature = jacobian @ jacobian.T
        while True:
            trial, hoped = damped_step(point, bounds, slope, curvature, damping * squares)
            attempt = residuals(trial[None])[0]
            gain = squares - float(attempt @ attempt)
            if gain > 0:
                break
            damping = max(damping * 8, 1e-3)
            if damping > 1e6:
                return point, squares
        damping = max(damping / 5, 1e-8) if gain > 0.3 * hoped else max(damping * 4, 1e-3)
        point, current, squares = trial, attempt, squares - gain
        if gain < tolerance * squares:
            break
    return point, math.inf if math.isnan(squares) else squares


def _hessian(function: Callable[[Floats], Floats], point: Floats, steps: Floats) -> Floats:
    """By central differences along each axis and each sum of two axes."""
    rows, columns = np.tril_indices(len(point))
    axes = np.diag(steps)
    moves = axes[rows] + axes[columns] * (rows != columns)[:, None]
    bends = np.zeros_like(axes)
    with np.errstate(invalid="ignore"):
        centre = function(point[None])
        bends[rows, columns] = function(point + moves) + function(point - moves) - 2 * centre
        own = np.diag(bends)
        mixed = np.tril(bends - own - own[:, None], -1) / 2
    hessian: Floats = (mixed + mixed.T + np.diag(own)) / np.outer(steps, steps)
    return hessian
