"""Whatever the numbers, checks and fills keep their promises and raise no warning."""

import numpy as np
import pandas as pd
from hypothesis import example, given, settings
from hypothesis import strategies as st

from hydromon import check, fill
from hydromon.errors import InputError
from hydromon.quality import METHODS, TESTS
from hydromon.variables import VARIABLES

ODDITIES = [np.nan, np.nan, np.inf, -np.inf, 0.0, -1.0, -999.0, 9999.0, 1e300, 1e-300, 5.0]


def column(rng, months):
    values = rng.lognormal(rng.uniform(-6, 8), rng.choice([0, 0.01, 0.5, 3]), months)
    values = values.round(rng.choice([0, 3, 12]))
    for oddity in rng.choice(ODDITIES, rng.integers(4)):
        run = rng.choice([1, 1, 12, 40])
        values[np.repeat(rng.random(months) < rng.choice([0.02, 0.4, 0.9]), run)[:months]] = oddity
    return values


def network(seed, months, stations):
    rng = np.random.default_rng(seed)
    columns = [column(rng, months) for _ in range(stations + 1)]
    if stations and seed % 3 == 0:
        copied = slice(rng.integers(months), None)
        columns[1][copied] = columns[0][copied]
    index = pd.period_range("1990-05", periods=months, freq="M")
    return pd.DataFrame(np.column_stack(columns), index)


seeds = st.integers(0, 10**6)
networks = st.builds(
    network, seeds, st.sampled_from([1, 2, 5, 13, 14, 25, 40, 150]), st.sampled_from([0, 1, 3, 20])
)
variables = st.sampled_from(list(VARIABLES))


@settings(max_examples=200)
@given(networks, variables)
@example(network(0, 30, 2) * np.nan, "flow")
def test_check_judges_every_month(table, variable):
    series = table[0]
    checked = check(series, variable=variable, neighbours=table)
    assert checked.index.equals(series.index)
    assert set(checked.test) <= {"", *TESTS}
    assert (checked.quality == "good").equals(checked.test == "")
    assert set(checked.quality[series.isna()]) <= {"good"}
    assert set(checked.quality[np.isinf(series)]) <= {"bad"}


@settings(max_examples=200)
@given(networks, variables, st.sampled_from(METHODS))
def test_fill_answers_every_gap_or_says_what_it_needs(table, variable, method):
    series = table[0].mask(np.arange(len(table)) % 13 == 0)
    gaps = ~np.isfinite(series)
    try:
        filled = fill(series, method, variable=variable, neighbours=table)
    except InputError as error:
        refusal = str(error)
    else:
        numbers = filled.loc[gaps, ["lower", "value", "upper"]].to_numpy()
        assert np.isfinite(numbers).all()
        assert (numbers >= VARIABLES[variable].lower).all()
        assert (np.diff(numbers) >= 0).all()
        assert filled.value[~gaps].equals(series[~gaps])
        return
    assert "needs" in refusal
