"""The compiled loops behind `arma`, which imports them on first use since numba is slow to load.

A model is y[t] = sum(ar[j] y[t-j]) + sum(ma[j] e[t-j]) with var(e) = 1, ar[0] = 0 and ma[0] = 1.
`sizes` is (p, q, P, Q), and `partials` holds those four factors' partial autocorrelations.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
import numpy.typing as npt

from hydromon.stats.series import Floats

Sizes = npt.NDArray[np.int64]
_Function = TypeVar("_Function", bound=Callable[..., Any])
_SETTLED = 1e-10


def _compiled(arguments: str) -> Callable[[_Function], _Function]:
    """Compile now. numba caches beside this file or, failing that, in the user's cache folder."""

    def decorate(function: _Function) -> _Function:
        try:
            native = numba.njit(arguments, cache=True, error_model="numpy")(function)
        except Exception:  # No writable folder, a full disk or a damaged cache.
            native = numba.njit(arguments, error_model="numpy")(function)
        return cast(_Function, native)

    return decorate


@_compiled("(f8[::1], i8[::1])")
def coefficients(partials: Floats, sizes: Sizes) -> Floats:
    """Durbin-Levinson, factor by factor: any partials in (-1, 1) are stationary and invertible."""
    result = np.zeros(sizes[0] + sizes[1] + sizes[2] + sizes[3])
    first = 0
    for factor in range(4):
        for k in range(sizes[factor]):
            partial = partials[first + k]
            for j in range((k + 1) // 2):
                low, high = result[first + j], result[first + k - 1 - j]
                result[first + j] = low - partial * high
                result[first + k - 1 - j] = high - partial * low
            result[first + k] = partial
        if factor % 2:
            for k in range(sizes[factor]):
                result[first + k] = -result[first + k]
        first += sizes[factor]
    return result


@_compiled("(f8[::1], i8[::1], i8)")
def polynomial(values: Floats, sizes: Sizes, side: int) -> Floats:
    """Multiply out the monthly and seasonal coefficients: `ar` for side 0, `ma` for side 1."""
    sign = 1.0 if side else -1.0
    monthly, seasonal = side * sizes[0], sizes[0] + sizes[1] + side * sizes[2]
    result = np.zeros(sizes[side] + 12 * sizes[2 + side] + 1)
    for i in range(sizes[side] + 1):
        for j in range(sizes[2 + side] + 1):
            left = sign * values[monthly + i - 1] if i else 1.0
            right = sign * values[seasonal + j - 1] if j else 1.0
            result[i + 12 * j] += sign * left * right
    result[0] = side
    return result


@_compiled("(f8[::1], f8[::1], i8)")
def autocovariances(ar: Floats, ma: Floats, count: int) -> Floats:
    """Those of the autoregression, by running Levinson backward, smoothed by the moving average."""
    p, q = len(ar) - 1, len(ma) - 1
    nested = np.zeros((p + 1, p + 1))
    for j in range(p + 1):
        nested[p, j] = ar[j]
    pure = np.zeros(count + q)
    pure[0] = 1.0
    for k in range(p, 0, -1):
        gain = 1 / (1 - nested[k, k] * nested[k, k])
        pure[0] *= gain
        for j in range(1, k):
            nested[k - 1, j] = (nested[k, j] + nested[k, k] * nested[k, k - j]) * gain
    for lag in range(1, len(pure)):
        k = min(lag, p)
        for j in range(1, k + 1):
            pure[lag] += nested[k, j] * pure[lag - j]
    result = np.zeros(count)
    for shift in range(-q, q + 1):
        weight = 0.0
        for j in range(q + 1 - abs(shift)):
            weight += ma[j] * ma[j + abs(shift)]
        if weight != 0:
            for lag in range(count):
                result[lag] += weight * pure[abs(lag + shift)]
    return result


@_compiled("(f8[::1], f8[::1], f8[::1], f8[::1])")
def chandrasekhar(values: Floats, ar: Floats, ma: Floats, residuals: Floats) -> float:
    """Write a gapless series' standardised innovations; return their summed log variances.

    The recursions of Morf, Sidhu and Kailath (1974) carry two vectors in place of a covariance.
    """
    size = max(len(ar) - 1, len(ma))
    gamma = autocovariances(ar, ma, size + 1)
    phi, state = np.zeros(size), np.zeros(size + 1)
    gain, change = np.zeros(size), np.zeros(size + 1)
    for j in range(1, len(ar)):
        phi[j - 1] = ar[j]
    for i in range(size):
        gain[i] = gamma[i + 1]
        for j in range(i):
            gain[i] -= phi[j] * gamma[i - j]
        change[i] = gain[i]
    variance, log_variances, product, settled = gamma[0], 0.0, 1.0, False
    for t in range(len(values)):
        expected = state[0]
        surprise = (values[t] - expected) / variance
        residuals[t] = surprise * np.sqrt(variance)
        product *= variance
        for i in range(size):
            state[i] = state[i + 1] + phi[i] * expected + gain[i] * surprise
        if not settled:
            head = change[0]
            step = head / variance
            variance -= step * head
            for i in range(size):
                moved = change[i + 1] + phi[i] * head
                change[i] = moved - step * gain[i]
                gain[i] -= step * moved
        if t % 16 == 15:
            log_variances += np.log(product)
            product, settled = 1.0, True
            for i in range(size):
                settled = settled and abs(change[i]) < _SETTLED
    return float(log_variances + np.log(product))


@_compiled("(f8[::1], i8[::1], f8[:, ::1])")
def scaled_innovations(values: Floats, sizes: Sizes, points: Floats) -> Floats:
    """For each row of partials (then a mean, if any), a row whose sum of squares ML minimises."""
    rows, centred = np.zeros((len(points), len(values))), np.zeros(len(values))
    for row in range(len(points)):
        factors = coefficients(points[row], sizes)
        mean = points[row, -1] if points.shape[1] > len(factors) else 0.0
        for t in range(len(values)):
            centred[t] = values[t] - mean
        ar, ma = polynomial(factors, sizes, 0), polynomial(factors, sizes, 1)
        scale = np.exp(chandrasekhar(centred, ar, ma, rows[row]) / (2 * len(values)))
        for t in range(len(values)):
            rows[row, t] *= scale
    return rows


@_compiled("(f8[::1], f8[::1], f8[::1], f8[:, ::1], f8)")
def damped_step(
    point: Floats, bounds: Floats, slope: Floats, curvature: Floats, damping: float
) -> tuple[Floats, float]:
    """Where Levenberg-Marquardt goes next, and the gain that the slope promises there."""
    size = len(point)
    free, system, trial = np.zeros(size), np.zeros((size, size + 1)), np.zeros(size)
    for i in range(size):
        free[i] = abs(point[i]) < bounds[i] or slope[i] * point[i] > 0
        damping += 1e-12 * free[i] * curvature[i, i]
    for i in range(size):
        for j in range(size):
            system[i, j] = curvature[i, j] * free[i] * free[j]
        system[i, i] += damping
        system[i, size] = slope[i] * free[i]
    for pivot in range(size):
        for i in range(size):
            share = (i != pivot) * system[i, pivot] / system[pivot, pivot]
            for j in range(pivot, size + 1):
                system[i, j] -= share * system[pivot, j]
    hoped = 0.0
    for i in range(size):
        trial[i] = point[i] - system[i, size] / system[i, i]
        if bounds[i] < np.inf:
            # Near a bound the likelihood bends sharply, so no step goes all the way there.
            reach = 0.1 * point[i]
            trial[i] = min(max(trial[i], reach - 0.9, -bounds[i]), reach + 0.9, bounds[i])
        hoped += free[i] * slope[i] * (point[i] - trial[i])
    return trial, hoped


@_compiled("(f8[::1], f8[::1], i8)")
def impulse_response(ar: Floats, ma: Floats, count: int) -> Floats:
    weights = np.zeros(count)
    for lag in range(count):
        weights[lag] = ma[lag] if lag < len(ma) else 0.0
        for j in range(1, min(lag + 1, len(ar))):
            weights[lag] += ar[j] * weights[lag - j]
    return weights


@_compiled("(f8[::1], f8[::1], f8[::1], f8[::1], f8[:, ::1], f8[:, ::1])")
def kalman(
    values: Floats, ar: Floats, impulse: Floats, state: Floats, covariance: Floats, ahead: Floats
) -> Floats:
    """Filter a series with gaps; return each month's forecast variance.

    The state is a value and the forecasts that follow from it. Row t of `ahead` receives the
    first few of them, as expected before month t. Only the lower triangle is kept up to date.
    """
    size = len(state)
    variances, gain, last = np.zeros(len(values)), np.zeros(size), np.zeros(size)
    for t in range(len(values)):
        variances[t] = covariance[0, 0]
        for i in range(ahead.shape[1]):
            ahead[t, i] = state[i]
        if not np.isnan(values[t]):
            surprise, root = values[t] - state[0], np.sqrt(variances[t])
            for i in range(size):
                gain[i] = covariance[i, 0] / root
                state[i] += gain[i] * surprise / root
            for i in range(size):
                for j in range(i + 1):
                    covariance[i, j] -= gain[i] * gain[j]
        following, corner = 0.0, 0.0
        for i in range(size):
            last[i] = 0.0
        for lag in range(1, len(ar)):
            if ar[lag] != 0:
                k = size - lag
                following += ar[lag] * state[k]
                for i in range(size):
                    last[i] += ar[lag] * covariance[max(i, k), min(i, k)]
        for lag in range(1, len(ar)):
            corner += ar[lag] * last[size - lag]
        for i in range(size - 1):
            state[i] = state[i + 1]
            for j in range(i + 1):
                covariance[i, j] = covariance[i + 1, j + 1] + impulse[i] * impulse[j]
        for j in range(size - 1):
            covariance[size - 1, j] = last[j + 1] + impulse[size - 1] * impulse[j]
        state[size - 1] = following
        covariance[size - 1, size - 1] = corner + impulse[size - 1] * impulse[size - 1]
    return variances
