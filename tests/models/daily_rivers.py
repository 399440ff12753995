"""Made-up rivers with days, rain and an ocean index that really do foretell the flow."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from hydromon.stats.scores.probabilistic import crps


def catchment(years=30, seed=0):
    """Daily flow, daily rain, an index that drives the rain months later, and one that does not."""
    rng = np.random.default_rng(seed)
    days = pd.date_range("1981-01-01", f"{1980 + years}-12-31")
    months = pd.period_range(days[0], days[-1], freq="M")
    shocks, noise = (pd.Series(each, months) for each in rng.normal(size=(2, len(months))))
    ocean = pd.Series(lfilter([0.44], [1, -0.9], shocks), months)
    wetness = 0.7 * np.cos(2 * np.pi * np.asarray(days.day_of_year) / 365.25)
    wetness += 0.4 * ocean.shift(3).fillna(0)[days.to_period("M")].to_numpy()
    rain = rng.gamma(0.3, 12 * np.exp(wetness))
    flow = lfilter([0.3], [1, -0.7], lfilter([0, 0, 0, 0.04], [1, -0.96], rain)) + 0.5
    return pd.Series(flow, days), pd.Series(rain, days), ocean, noise


def means(days):
    return days.groupby(days.index.to_period("M")).mean()


def loss(forecast_from, days, origins):
    """Mean CRPS one month ahead. `forecast_from` takes the last day of each origin."""
    observed = means(days)
    tables = [forecast_from(origin.end_time.normalize()).iloc[0] for origin in origins]
    quantiles = np.array([row.to_numpy()[1:] for row in tables])
    return crps(quantiles, observed[[row.name for row in tables]].to_numpy()).mean()
