"""A seasonal ARIMA model of monthly values, and its exact filter and forecasts across gaps."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from hydromon.stats.series import Floats


class Order(NamedTuple):
    """(p, d, q)(P, D, Q) with a period of 12."""

    p: int = 0
    d: int = 0
    q: int = 0
    seasonal_p: int = 0
    seasonal_d: int = 0
    seasonal_q: int = 0

    @property
    def sizes(self) -> tuple[int, int, int, int]:
        return self.p, self.q, self.seasonal_p, self.seasonal_q

    @property
    def lost(self) -> int:
        """Months that differencing uses up. With none, the model has a mean."""
        return self.d + 12 * self.seasonal_d

    def resized(self, sizes: tuple[int, ...]) -> "Order":
        return Order(sizes[0], self.d, sizes[1], sizes[2], self.seasonal_d, sizes[3])


@cache
def differencing(d: int, seasonal_d: int) -> Floats:
    """The coefficients of (1 - B)^d (1 - B^12)^D."""
    result = np.ones(1)
    for lag in [1] * d + [12] * seasonal_d:
        result = np.convolve(result, [1.0, *[0.0] * (lag - 1), -1.0])
    return result


@dataclass(frozen=True)
class Arima:
    orders: tuple[int, ...]
    coefficients: Floats
    """AR, MA, seasonal AR, seasonal MA, signed as in R and statsmodels."""
    mean: float = 0.0
    variance: float = 1.0

    @property
    def order(self) -> Order:
        return Order(*self.orders)

    @property
    def names(self) -> list[str]:
        factors = zip(("ar", "ma", "sar", "sma"), self.order.sizes, strict=True)
        return [f"{name}{lag + 1}" for name, size in factors for lag in range(size)]

    def filter(self, values: Floats, leads: int = 1) -> tuple[Floats, Floats]:
        """Forecasts from before each month, a column a lead, and the first column's variance.

        The first `order.lost` months are taken as given: they must have values, and get NaN.
        """
        from hydromon.stats import arma_kernel as kernel

        order, lost = self.order, self.order.lost
        sizes = np.array(order.sizes)
        ar, ma = (kernel.polynomial(self.coefficients, sizes, side) for side in (0, 1))
        difference = differencing(order.d, order.seasonal_d)
        integrated = -np.convolve(np.concatenate([[1], -ar[1:]]), difference)
        size = max(len(integrated) - 1, len(ma), leads)
        centred = values - self.mean
        state, covariance = _first_state(centred[:lost], ar, ma, difference, size)
        ahead, variances = np.full((len(values), leads), np.nan), np.full(len(values), np.nan)
        impulse = kernel.impulse_response(integrated, ma, size)
        variances[lost:] = kernel.kalman(
            centred[lost:], integrated, impulse, state, covariance, ahead[lost:]
        )
        return ahead + self.mean, variances * self.variance

    def forecast(self, values: Floats, horizon: int) -> tuple[Floats, Floats]:
        """The mean and variance of each of the next months."""
        ahead, variances = self.filter(np.concatenate([values, np.full(horizon, np.nan)]))
        return ahead[-horizon:, 0], variances[-horizon:]

    def residuals(self, values: Floats) -> Floats:
        """One-step errors over their standard deviations; NaN where there is none."""
        ahead, variances = self.filter(values)
        return (values - ahead[:, 0]) / np.sqrt(variances)


def _first_state(
    given: Floats, ar: Floats, ma: Floats, difference: Floats, size: int
) -> tuple[Floats, Floats]:
    """The stationary distribution of the differences, summed onto the given first values."""
    from hydromon.stats import arma_kernel as kernel

    lags = np.subtract.outer(np.arange(size), np.arange(size))
    unknown = np.where(lags > 0, kernel.impulse_response(ar, ma, size)[lags - 1], 0)
    covariance = kernel.autocovariances(ar, ma, size)[np.abs(lags)] - unknown @ unknown.T
    if not len(given):
        return np.zeros(size), covariance
    summing = np.tril(kernel.impulse_response(-difference, np.ones(1), size)[lags])
    carried = np.convolve(given, difference)[: len(given)]
    state = kernel.impulse_response(-difference, carried, len(given) + size)[len(given) :]
    return state, summing @ covariance @ summing.T
