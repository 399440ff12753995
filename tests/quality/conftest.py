import numpy as np
import pandas as pd
import pytest

MONTHS = pd.period_range("1971-01", periods=480, freq="M")


def _persistent(rng, persistence):
    scores = rng.normal(size=len(MONTHS))
    for month in range(1, len(scores)):
        shock = np.sqrt(1 - persistence**2) * scores[month]
        scores[month] = persistence * scores[month - 1] + shock
    return scores


def _basin(variable="flow", stations=5, seed=0):
    rng = np.random.default_rng(seed)
    climate = np.cos(np.arange(len(MONTHS)) * np.pi / 6) * 0.6 + 0.35 * _persistent(rng, 0.7)
    wetness = np.column_stack([climate + 0.1 * _persistent(rng, 0.4) for _ in range(stations)])
    values = {
        "flow": 40 * np.exp(wetness),
        "rain": 150 * np.maximum(wetness + 0.3, 0) ** 1.5,
        "stage": 120 * wetness,
        "turbidity": 8 * np.exp(2 * wetness),
    }[variable] * (1 + np.arange(stations) / 10)
    return pd.DataFrame(values.round(3), MONTHS, [f"s{number}" for number in range(stations)])


@pytest.fixture(scope="session")
def basin():
    """Make forty years at stations s0, s1... that share their seasons and most of their weather."""
    return _basin


@pytest.fixture
def river(basin):
    return basin()["s0"].copy()


@pytest.fixture
def others(basin):
    return basin().drop(columns="s0")
