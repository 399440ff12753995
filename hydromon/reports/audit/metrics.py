"""The metrics of one model in one group. A new one is a row in a table here."""

import math
from collections.abc import Callable, Iterator
from statistics import median

import numpy as np

from hydromon.reports.audit.groups import REFERENCE, Group, Sample
from hydromon.stats.scores import point
from hydromon.stats.scores.comparison import MIN_PAIRS, Estimate
from hydromon.stats.scores.probabilistic import INTERVALS, covered, pit_share
from hydromon.stats.series import Floats
from hydromon.variables import variable_named

Metric = tuple[str, float, int]
"""Name, value and number of pairs."""
PointScore = Callable[[Floats, Floats], float]

_ERRORS: tuple[PointScore, ...] = (point.bias, point.mae, point.rmse, point.largest_error)
# Pooled over rivers, these would only reward telling a large river from a small one.
_OF_ONE_STATION: tuple[PointScore, ...] = (
    point.percent_bias,
    point.nse,
    point.kge,
    point.pearson_r,
    point.willmott_d,
)
_NEED_A_TRUE_ZERO = (point.percent_bias, point.kge)


def all_metrics(group: Group, model: str) -> Iterator[Metric]:
    """Every metric that the pairs are enough for."""
    families = (_errors, _efficiencies, _intervals, _skills, _rivalries)
    for family in families:
        yield from (metric for metric in family(group, model) if math.isfinite(metric[1]))
    yield "same_pairs", model in group.matched, len(group.samples[model])


def coverage(sample: Sample, percent: int) -> float:
    lower, upper = sample[f"lower{percent}"], sample[f"upper{percent}"]
    return float(covered(lower, upper, sample["observed"]).mean())


def pit_coverage(sample: Sample, percent: int) -> Floats:
    """Each pair's coverage, a tie counting in part, so that a dry river can reach the nominal."""
    edges = np.array([0, 50 - percent / 2, 50 + percent / 2, 100]) / 100
    return pit_share(sample["pit_low"], sample["pit_high"], edges)[:, 1]


def station_score(sample: Sample, score: PointScore) -> float:
    return score(sample["mean"], sample["observed"]) if len(sample) >= MIN_PAIRS else math.nan


def _errors(group: Group, model: str) -> Iterator[Metric]:
    sample = group.samples[model]
    forecast, observed = sample["mean"], sample["observed"]
    for score in _ERRORS:
        yield score.__name__, score(forecast, observed), len(sample)
    if not variable_named(group.labels["variable"]).signed:
        wet = int(np.count_nonzero(observed))
        yield "mape", point.mape(forecast, observed), wet
        yield "mape_zeros", len(sample) - wet, len(sample)


def _efficiencies(group: Group, model: str) -> Iterator[Metric]:
    sample, variable = group.samples[model], variable_named(group.labels["variable"])
    scores = [s for s in _OF_ONE_STATION if not (variable.signed and s in _NEED_A_TRUE_ZERO)]
    if "station" not in group.labels:
        yield from _medians(sample.split("series"), scores)
        return
    values = {score.__name__: station_score(sample, score) for score in scores}
    values["nse_rating"] = point.nse_rating(values["nse"])
    if variable.name == "flow":
        values["percent_bias_rating"] = point.percent_bias_rating(values["percent_bias"])
    yield from ((name, value, len(sample)) for name, value in values.items())


def _medians(stations: list[Sample], scores: list[PointScore]) -> Iterator[Metric]:
    for score in scores:
        scored = [(station_score(station, score), len(station)) for station in stations]
        if known := [(value, pairs) for value, pairs in scored if math.isfinite(value)]:
            values, counts = zip(*known, strict=True)
            yield f"median_{score.__name__}", median(values), sum(counts)


def _intervals(group: Group, model: str) -> Iterator[Metric]:
    sample = group.samples[model]
    for percent in INTERVALS:
        width = sample[f"upper{percent}"] - sample[f"lower{percent}"]
        yield f"coverage{percent}", coverage(sample, percent), len(sample)
        yield f"width{percent}", width.mean(), len(sample)
    yield "pit_coverage90", pit_coverage(sample, 90).mean(), len(sample)
    yield "pit_mean", (sample["pit_low"] + sample["pit_high"]).mean() / 2, len(sample)


def _skills(group: Group, model: str) -> Iterator[Metric]:
    sample = group.samples[model]
    for name, loss in (("crps", "weighted_crps"), ("rps", "rps")):
        comparison = sample.against(group.reference, loss)
        if (known := np.isfinite(sample[name])).any():
            yield name, sample[name][known].mean(), int(known.sum())
        yield from _with_bounds(f"{name}_skill", comparison.skill(), comparison.pairs)


def _rivalries(group: Group, model: str) -> Iterator[Metric]:
    rivals = group.samples | {REFERENCE: group.reference}
    for name, rival in rivals.items():
        if name == model:
            continue
        own, rival = group.samples[model].alongside(rival)
        comparison = own.against(rival)
        statistic, p_value = comparison.diebold_mariano()
        yield f"dm_vs_{name}", statistic, comparison.pairs
        yield f"dm_vs_{name}_p", p_value, comparison.pairs
        if name != REFERENCE and model != REFERENCE:
            yield from _with_bounds(f"crps_skill_vs_{name}", comparison.skill(), comparison.pairs)
        if comparison.pairs >= MIN_PAIRS:
            weighted = _weighted(own), _weighted(rival)
            for score in (point.mae, point.rmse):
                difference = point.relative_difference(*(score(*each) for each in weighted))
                yield f"rpd_{score.__name__}_vs_{name}", difference, comparison.pairs


def _weighted(sample: Sample) -> tuple[Floats, Floats]:
    sample = sample.where(np.isfinite(sample["weight"]))
    return sample["mean"] * sample["weight"], sample["observed"] * sample["weight"]


def _with_bounds(name: str, estimate: Estimate, pairs: int) -> Iterator[Metric]:
    for suffix, value in zip(("", "_low", "_high"), estimate, strict=True):
        yield name + suffix, value, pairs
