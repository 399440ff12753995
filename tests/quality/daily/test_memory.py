"""A month's results are a function of its own days and those remembered, bit for bit."""

import numpy as np
import pandas as pd
import pytest

from hydromon.quality.daily import DAY_TESTS, MEMORY_MONTHS, screen_days
from hydromon.variables import VARIABLES

DATES = pd.date_range("2019-01-01", "2022-12-31")
EDGES = np.append(np.flatnonzero(DATES.day == 1), len(DATES))


def spoiled(values, rng):
    """Faults of every kind, half of them about the turn of a month."""
    for _ in range(25):
        start = rng.choice(
            [rng.integers(len(values)), rng.choice(EDGES[1:-1]) + rng.integers(-3, 2)]
        )
        days = slice(start, start + rng.choice([1, 1, 1, 2, 6, 20, 70, 420], p=[0.14] * 7 + [0.02]))
        factor = rng.choice([10, 0.1, 5, 1000, 0.001, 1 / 35.3])
        fixed = rng.choice([0, 0, np.nan, np.nan, 9999, 99, -99, -7e3, np.inf, 400])
        values[days] = [values[days] * factor, fixed, values[start]][rng.choice([0, 0, 1, 1, 2])]
    return values


def results(values, variable, opens, days):
    found = screen_days(values, DATES[opens].date(), VARIABLES[variable])
    days = slice(days.start - opens, days.stop - opens)
    return found.verdicts[days].tolist(), found.tests[days].tolist(), found.expected[days]


@pytest.mark.parametrize("variable", ["flow", "stage", "rain"])
@pytest.mark.parametrize("seed", range(2))
def test_days_out_of_memory_and_later_days_change_nothing(made, variable, seed):
    rng = np.random.default_rng(seed)
    values, other = (spoiled(made(variable, len(DATES), seed + n), rng) for n in (0, 100))
    for month in range(seed, len(EDGES) - 1, 2):
        days = range(EDGES[month], EDGES[month + 1])
        opens = EDGES[max(month - MEMORY_MONTHS, 0)]
        kept = (np.arange(len(DATES)) >= opens) & (np.arange(len(DATES)) < days.stop)
        verdicts, tests, expected = results(values, variable, 0, days)
        for changed in (
            results(values[kept], variable, opens, days),
            results(np.where(kept, values, other), variable, 0, days),
            results(np.where(kept, values, np.nan), variable, 0, days),
        ):
            assert changed[:2] == (verdicts, tests)
            np.testing.assert_array_equal(changed[2], expected)


@pytest.mark.parametrize("variable", ["flow", "stage", "rain"])
def test_an_unfinished_month_is_as_one_padded_with_gaps(made, variable):
    rng = np.random.default_rng(0)
    values = spoiled(made(variable, len(DATES)), rng)
    for length in [1, 2, *rng.integers(1, len(DATES), 30)]:
        padded = np.where(np.arange(len(DATES)) < length, values, np.nan)
        cut, whole = (results(v, variable, 0, range(length)) for v in (values[:length], padded))
        assert cut[:2] == whole[:2]
        np.testing.assert_array_equal(cut[2], whole[2])


def test_those_faults_reach_every_test_and_gaps_stay_good(made, screened):
    names = set()
    for seed in range(4):
        for variable in ("flow", "stage", "rain"):
            values = spoiled(made(variable, len(DATES), seed), np.random.default_rng(seed))
            found = screened(values, variable)
            names |= set(found.tests)
            assert ((found.tests == "") == (found.verdicts == 0)).all()
            assert not found.verdicts[np.isnan(values)].any()
    assert names == {"", *DAY_TESTS}
