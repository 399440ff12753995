"""Pairs from a simulated river, whose best possible forecast is known."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.stats import norm

from hydromon.stats.scores import score_pairs
from hydromon.stats.series import LEVELS

# How much of the latest anomaly each model heeds: all that is due, most of it, little, none.
HEED = {"combined": 1.0, "sarima": 0.8, "ssa": 0.1, "climatology": 0.0}


def simulate(
    station="A",
    *,
    origins=60,
    leads=3,
    size=100.0,
    memory=0.8,
    seed=0,
    heed=HEED,
    variable="flow",
    basin="Doce",
    dry=0.0,
    jump=None,
):
    """Pairs for a seasonal river with AR(1) logs, on which `combined` is the ideal forecast.

    `dry` is taken off every flow, down to zero. From month `jump` the gauge reads threefold.
    """
    shocks = np.random.default_rng(seed).normal(size=50 + origins + leads)
    anomaly = lfilter([np.sqrt(1 - memory**2)], [1, -memory], shocks)[50:]
    origin, lead = np.divmod(np.arange(origins * leads), leads)
    lead = lead + 1
    target = origin + lead

    def flow(anomalies):
        logs = 0.8 * np.sin(target * np.pi / 6)[:, None] + 0.4 * anomalies
        return size * np.maximum(np.exp(logs) - dry, 0)

    def forecast(share):
        kept = share * memory ** lead[:, None]
        return flow(kept * anomaly[origin, None] + np.sqrt(1 - kept**2) * norm.ppf(LEVELS))

    observed = flow(anomaly[target, None])[:, 0]
    if jump is not None:
        observed = np.where(target >= jump, 3 * observed, observed)
    months = pd.period_range("2002-01", periods=origins + leads, freq="M")
    common = {"station": station, "name": f"Ponte {station}", "basin": basin, "variable": variable}
    common |= {"origin": months[origin], "month": months[target], "lead": lead}
    frames = []
    for model, share in heed.items():
        quantiles = forecast(share)
        own = {"model": model, "observed": observed, "mean": quantiles.mean(axis=1)}
        frames.append(pd.DataFrame(common | own | score_pairs(quantiles, observed, forecast(0))))
    return pd.concat(frames, ignore_index=True)
