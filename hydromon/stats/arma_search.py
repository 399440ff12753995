"""Choosing a seasonal ARIMA model's orders by AICc."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from hydromon.stats.anomalies import Seasonality, bridge_gaps
from hydromon.stats.arma import Arima
from hydromon.stats.arma_fit import ArmaEstimate, Likelihood
from hydromon.stats.series import Floats

Sizes = tuple[int, ...]
"""(p, q, P, Q)."""

STEPWISE = (range(6), range(6), range(3), range(3))
GRID = (range(4),) * 4
_FIRST_GUESSES = (
    (0, 0, 0, 0),
    (1, 0, 0, 0),
    (1, 0, 1, 0),
    (0, 1, 0, 1),
    (1, 0, 0, 1),
    (1, 1, 1, 1),
    (2, 2, 1, 1),
)
_PAIR_MOVES = [move for move in product((-1, 0, 1), repeat=2) if any(move)]
_MOVES = [(0, 0, *move) for move in _PAIR_MOVES] + [(*move, 0, 0) for move in _PAIR_MOVES]
_ROUTES = ((3, 2, 0, 1), (3, 2, 1, 0), (0, 2, 1, 3))
"""Orders in which to grow the four factors, a coefficient at a time."""
_ROUGH = 0.01
_MONTHS_PER_COEFFICIENT = 8
_SIGNIFICANT_Z = 1.96


@dataclass(frozen=True)
class ArimaFit:
    model: Arima
    loglik: float
    aic: float
    aicc: float
    standard_errors: Floats
    """Of the coefficients, then of the mean if there is one."""
    tried: int

    @property
    def significant(self) -> bool:
        """Whether every coefficient differs from zero at the 5% level."""
        sizes = np.abs(self.model.coefficients)
        return bool(np.all(sizes > _SIGNIFICANT_Z * self.standard_errors[: len(sizes)]))


def choose_differences(values: Floats) -> tuple[int, int]:
    """(d, D): D is 1 if the months' means differ, d if anomalies barely decay from month to month.

    Rivers return to their normals, so the usual KPSS rule, which differences any persistent
    series, would throw that knowledge away.
    """
    normals = Seasonality.estimate(values, 0)
    seasonal_ratio = np.count_nonzero(~np.isnan(values)) / 11 * np.var(normals.mean)
    seasonal = seasonal_ratio > 2.25 * np.mean(normals.spread**2)  # F(11, many) at 1%.
    anomalies = np.nan_to_num(normals.standardise(values, 0))
    wanders = anomalies[1:] @ anomalies[:-1] > 0.97 * (anomalies @ anomalies)
    return int(wanders), int(seasonal)


def with_first_values(values: Floats, count: int) -> Floats:
    """Bridge any gaps among the first `count` months, which differencing takes as given."""
    if not np.isnan(values[:count]).any():
        return values
    return np.concatenate([bridge_gaps(values, 0)[:count], values[count:]])


def search_arima(
    values: Floats,
    d: int = 0,
    seasonal_d: int = 0,
    ranges: Sequence[range] = STEPWISE,
    *,
    exhaustive: bool = False,
    significant: bool = False,
) -> ArimaFit:
    """The model of lowest AICc with (p, q, P, Q) in `ranges`; one value each fixes the order.

    The search is stepwise (Hyndman and Khandakar, 2008) unless `exhaustive`. With `significant`
    it keeps the best model whose coefficients are all significant, if there is one.
    With gaps it runs on a bridged series, and the exact likelihood then judges a shortlist.
    """
    search = _Search(Likelihood(bridge_gaps(values, 0), d, seasonal_d), ranges)
    ranked = search.grid() if exhaustive else search.stepwise()
    exact = Likelihood(with_first_values(values, d + 12 * seasonal_d), d, seasonal_d)
    if significant:
        for estimate in ranked:
            if _finish(search.likelihood, [estimate], 0).significant:
                fit = _finish(exact, [estimate], len(ranked))
                if fit.significant:
                    return fit
    return _finish(exact, _shortlist(ranked, int(np.isnan(exact.values).sum())), len(ranked))


def _shortlist(ranked: list[ArmaEstimate], gaps: int) -> list[ArmaEstimate]:
    """The best, and the next best of ever fewer coefficients, as each bridged gap flatters many."""
    chosen = ranked[:1]
    for estimate in ranked:
        if (
            len(estimate.point) < len(chosen[-1].point)
            and estimate.aicc < ranked[0].aicc + gaps / 2
        ):
            chosen.append(estimate)
    return chosen


def _finish(likelihood: Likelihood, candidates: list[ArmaEstimate], tried: int) -> ArimaFit:
    rough = [likelihood.maximise(each.order, [each.point], _ROUGH) for each in candidates]
    best = min(rough, key=lambda estimate: estimate.aicc)
    best = likelihood.maximise(best.order, [best.point])
    errors = likelihood.standard_errors(best)
    return ArimaFit(likelihood.model(best), best.loglik, best.aic, best.aicc, errors, tried)


class _Search:
    """The estimates made so far, each started from those next to it."""

    def __init__(self, likelihood: Likelihood, ranges: Sequence[range]) -> None:
        self.likelihood = likelihood
        self.ranges = ranges
        self.found: dict[Sizes, ArmaEstimate] = {}
        self.smallest = tuple(allowed[0] for allowed in ranges)
        self._first_estimate()

    def grid(self) -> list[ArmaEstimate]:
        for sizes in product(*self.ranges):
            self._visit(sizes)
        return self._ranked()

    def stepwise(self) -> list[ArmaEstimate]:
        for guess in _FIRST_GUESSES:
            pairs = zip(guess, self.ranges, strict=True)
            self._visit(tuple(min(max(size, each[0]), each[-1]) for size, each in pairs))
        while True:
            best = self._best()
            if not any(self._visit(sizes) < best.aicc for sizes in _around(best.order.sizes)):
                return self._ranked()

    def _first_estimate(self) -> None:
        """A fixed order has no neighbours to start from, so it is reached by several routes."""
        likelihood, order = self.likelihood, self.likelihood.base.resized(self.smallest)
        estimates = [likelihood.maximise(order)]
        for route in _ROUTES if sum(self.smallest) > 1 else ():
            sizes, estimate = [0] * 4, likelihood.maximise(likelihood.base)
            for factor in np.repeat(route, [self.smallest[each] for each in route]):
                sizes[factor] += 1
                step = order.resized(tuple(sizes))
                estimate = likelihood.maximise(step, [estimate.start_for(step)], _ROUGH / 10)
            estimates.append(estimate)
        self.found[self.smallest] = max(estimates, key=lambda estimate: estimate.loglik)

    def _visit(self, sizes: Sizes) -> float:
        """Estimate a model if it is allowed, and give its AICc."""
        inside = all(size in allowed for size, allowed in zip(sizes, self.ranges, strict=True))
        if not inside or sum(sizes) * _MONTHS_PER_COEFFICIENT > self.likelihood.count:
            return np.inf
        if sizes not in self.found:
            order = self.likelihood.base.resized(sizes)
            near = [self.found[other] for other in _around(sizes) if other in self.found]
            starts = [estimate.start_for(order) for estimate in [*near, self._best()]]
            self.found[sizes] = self.likelihood.maximise(order, starts, _ROUGH)
        return self.found[sizes].aicc

    def _best(self) -> ArmaEstimate:
        return min(self.found.values(), key=lambda estimate: estimate.aicc)

    def _ranked(self) -> list[ArmaEstimate]:
        return sorted(self.found.values(), key=lambda estimate: estimate.aicc)


@cache
def _around(sizes: Sizes) -> list[Sizes]:
    return [tuple(a + b for a, b in zip(sizes, move, strict=True)) for move in _MOVES]
