"""Forecast scores: of quantiles here, of single values in `point`, of skill in `comparison`."""

from hydromon.stats.scores.probabilistic import crps, score_pairs

__all__ = ["crps", "score_pairs"]
