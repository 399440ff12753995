from datetime import date

import numpy as np
import pytest

from hydromon.quality.daily import screen_days
from hydromon.quality.verdicts import QUALITIES
from hydromon.variables import VARIABLES


def _made(variable="flow", days=730, seed=0):
    """A seasonal river that storms raise and that then recedes, or the storms themselves."""
    rng = np.random.default_rng(seed)
    wetness = 0.35 + 0.2 * np.cos(np.arange(days) * 2 * np.pi / 365)
    rain = rng.exponential(10, days) * (rng.random(days) < wetness)
    flow = 20 + np.convolve(rain, 0.6 * 0.85 ** np.arange(60))[:days] + rng.random(days)
    made = {"rain": rain.round(1), "flow": flow.round(2), "stage": (50 * np.sqrt(flow)).round()}
    return made[variable]


def _screened(values, variable="flow"):
    return screen_days(np.asarray(values, float), date(2021, 1, 1), VARIABLES[variable])


def _flags(values, variable="flow"):
    found = _screened(values, variable)
    days = np.flatnonzero(found.verdicts).tolist()
    return {day: (QUALITIES[found.verdicts[day]], found.tests[day]) for day in days}


@pytest.fixture(scope="session")
def made():
    return _made


@pytest.fixture(scope="session")
def screened():
    return _screened


@pytest.fixture(scope="session")
def flags():
    """The quality and test of each flagged day, counted from 1 January 2021."""
    return _flags
