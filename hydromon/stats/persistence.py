"""How a river's wet and dry spells last: a seasonal autoregression with slow memory.

It is fitted to normal scores, so it needs no transform, and a false value sways it little.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hydromon.stats.anomalies import by_year, calendar_months, fading_mean, month_weights
from hydromon.stats.ridge import periodic_ridge
from hydromon.stats.series import Floats
from hydromon.stats.special import ndtri

# The state is the last score, the one before it, and means that fade with these half-lives.
_HALF_LIVES = (3, 12, 60)
_KEPT = 0.5 ** (1 / np.array(_HALF_LIVES))
_ENTRY = np.array([1, 0, *(1 - _KEPT)])
_CARRY = np.diag([0, 0, *_KEPT]) + np.diag([1, 0, 0, 0], -1)
_USUAL = np.array([0.55, 0.0, 0.15, 0.1, 0.05])
_USUAL_VARIANCE, _PRIOR_YEARS, _MONTH_REACH = 0.5, 3, 0.5
_MOST_KEPT_A_YEAR = 0.97
_YEARS_TO_SETTLE = 100
_START_HALF_LIFE = 48


def normal_scores(values: Floats, start: int) -> Floats:
    """Each value's rank in its calendar month, as a normal deviate. Ties share their middle one."""
    years = by_year(values, start)
    counts, middles = np.maximum((~np.isnan(years)).sum(axis=0), 1), np.empty(years.shape)
    for month, (sample, ordered) in enumerate(zip(years.T, np.sort(years.T), strict=True)):
        middles[:, month] = ordered.searchsorted(sample) + ordered.searchsorted(sample, "right")
    scores = ndtri(middles / (2 * counts)).ravel()[start % 12 :][: len(values)]
    return np.where(np.isnan(values), np.nan, scores)


@dataclass(frozen=True, eq=False)
class Persistence:
    transitions: Floats
    """For each calendar month from January, the matrix that takes the state into it."""
    surprise: Floats
    """The standard deviation of what each calendar month brings anew."""
    residuals: Floats
    """What each month of the record brought, over its `surprise`; NaN where unknown."""
    state: Floats
    """After the record's last month."""
    end: int
    """Ordinal of the month after that."""

    @classmethod
    def estimate(cls, values: Floats, start: int) -> Self:
        # A year of gaps in front gives the shortest record a row for every calendar month.
        scores, start = np.append(np.full(12, np.nan), normal_scores(values, start)), start - 12
        states = _states(np.nan_to_num(scores))
        wanted = np.where(np.isnan(np.roll(scores, 1)), np.nan, scores)
        coefficients, errors = periodic_ridge(states[:-1, None], wanted[:, None], start, _USUAL)
        by_month, near = by_year(errors[:, 0], start), month_weights(_MONTH_REACH)
        squares, counts = np.nansum(by_month**2, axis=0), (~np.isnan(by_month)).sum(axis=0)
        pooled = (squares.sum() + 12 * _USUAL_VARIANCE) / (counts.sum() + 12)
        prior = _PRIOR_YEARS * min(pooled, 1 / 3)
        surprise = np.sqrt((near @ squares + prior) / (near @ counts + _PRIOR_YEARS))
        residuals = errors[12:, 0] / surprise[calendar_months(start, len(values))]
        return cls(_stable(coefficients[0]), surprise, residuals, states[-1], start + len(scores))

    def respond(self, shocks: Floats) -> Floats:
        """How far shocks move the scores: a row a month from `end`, a column a future."""
        months = calendar_months(self.end, len(shocks))
        state, moved = np.zeros((len(_ENTRY), shocks.shape[1])), np.empty_like(shocks)
        for step, month in enumerate(months):
            entering = np.outer(_ENTRY * self.surprise[month], shocks[step])
            state = self.transitions[month] @ state + entering
            moved[step] = state[0]
        return moved

    def carry_on(self, shocks: Floats) -> Floats:
        """Scores laid out as the shocks, which start where the record ends and settle to N(0, 1).

        The start is forgotten within a few years, however slow the memory: a record that ends
        in a drought must not make a dry century. The shocks take up the variance that it leaves.
        """
        steps = np.arange(len(shocks))
        variances = self._variances(max(len(shocks), 12 * _YEARS_TO_SETTLE) // 12 * 12 + 12)
        so_far, settled = variances[steps], variances[-12:][steps % 12]
        kept = 0.5 ** (steps / _START_HALF_LIFE)
        share = 1 - kept**2 * (1 - so_far / settled)
        start = kept * self._expected(len(shocks)) / np.sqrt(settled)
        scores: Floats = start[:, None] + np.sqrt(share / so_far)[:, None] * self.respond(shocks)
        return scores

    def _expected(self, count: int) -> Floats:
        """The scores of the months from `end`, were there no more shocks."""
        state, scores = self.state, np.empty(count)
        for step, month in enumerate(calendar_months(self.end, count)):
            state = self.transitions[month] @ state
            scores[step] = state[0]
        return scores

    def _variances(self, count: int) -> Floats:
        """Of what `respond` gives for standard normal shocks."""
        covariance, variances = np.zeros_like(_CARRY), np.empty(count)
        for step, month in enumerate(calendar_months(self.end, count)):
            move, entry = self.transitions[month], _ENTRY * self.surprise[month]
            covariance = move @ covariance @ move.T + np.outer(entry, entry)
            variances[step] = covariance[0, 0]
        return variances


def _states(scores: Floats) -> Floats:
    """Row t is the state after the first t scores."""
    padded = np.append(0.0, scores)
    fading = [fading_mean(scores, half_life) for half_life in _HALF_LIVES]
    return np.column_stack([padded, np.append(0.0, padded[:-1]), *fading])


def _stable(coefficients: Floats) -> Floats:
    """The transitions, damped if need be: a record with a trend must not wander off for ever."""
    while True:
        transitions: Floats = _CARRY + _ENTRY[:, None] * coefficients[:, None, :]
        year = transitions[0]
        for move in transitions[1:]:
            year = move @ year
        if np.abs(np.linalg.eigvals(year)).max() < _MOST_KEPT_A_YEAR:
            return transitions
        coefficients = 0.99 * coefficients
