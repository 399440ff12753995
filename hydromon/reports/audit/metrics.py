"""The metrics of one model in one group. A new one is a row in a table here."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import product
from statistics import median

import numpy as np

from hydromon.reports.audit.groups import REFERENCE, Group, Sample
from hydromon.stats.scores import point
from hydromon.stats.scores.comparison import MIN_PAIRS, Estimate
from hydromon.stats.scores.probabilistic import INTERVALS
from hydromon.stats.series import Floats
from hydromon.variables import variable_named

Metric = tuple[str, float, int]
"""Name, value and number of pairs."""
PointScore = Callable[[Floats, Floats], float]

StationScores = dict[tuple[str, str, str], list[tuple[float, int]]]
"""By group, model and score: each station's value and number of pairs."""

# Pooled over rivers, these would only reward telling a large river from a small one.
_OF_ONE_STATION: tuple[PointScore, ...] = (
    point.percent_bias,
    point.nse,
    point.kge,
    point.pearson_r,
    point.willmott_d,
)
_NEED_A_TRUE_ZERO = (point.percent_bias, point.kge)


def all_metrics(group: Group, model: str, stations: StationScores) -> Iterator[Metric]:
    """Every metric that the pairs are enough for."""
    own = _efficiencies if "station" in group.labels else partial(_medians, stations)
    families: list[Callable[[Group, str], Iterator[Metric]]] = [_errors, own, _intervals]
    for family in (*families, _skills, _rivalries):
        yield from (metric for metric in family(group, model) if math.isfinite(metric[1]))
    yield "same_pairs", model in group.matched, group.samples[model].pairs


def usual_errors(sample: Sample) -> dict[str, float]:
    return {
        "bias": sample.mean("error"),
        "mae": sample.mean("absolute_error"),
        "rmse": math.sqrt(sample.mean("squared_error")),
    }


def station_score(sample: Sample, score: PointScore) -> float:
    return score(sample["mean"], sample["observed"]) if sample.pairs >= MIN_PAIRS else math.nan


def station_scores(parts: Iterable[Group]) -> StationScores:
    """From the parts of pooled groups, which still have their pairs."""
    found: StationScores = defaultdict(list)
    for part in parts:
        key, scores = part.key, _suited_to(part)
        for model, sample in part.samples.items():
            for station, score in product(sample.split("series"), scores):
                if math.isfinite(value := station_score(station, score)):
                    found[key, model, score.__name__].append((value, station.pairs))
    return found


def _suited_to(group: Group) -> list[PointScore]:
    signed = variable_named(group.labels["variable"]).signed
    return [each for each in _OF_ONE_STATION if not (signed and each in _NEED_A_TRUE_ZERO)]


def _errors(group: Group, model: str) -> Iterator[Metric]:
    sample = group.samples[model]
    errors = usual_errors(sample) | {"largest_error": sample["largest_error"].max()}
    pairs, wet = sample.pairs, int(sample["wet"].sum())
    yield from ((name, value, pairs) for name, value in errors.items())
    if not variable_named(group.labels["variable"]).signed:
        yield "mape", sample["percent_error"].sum() / wet if wet else math.nan, wet
        yield "mape_zeros", pairs - wet, pairs


def _efficiencies(group: Group, model: str) -> Iterator[Metric]:
    sample = group.samples[model]
    values = {score.__name__: station_score(sample, score) for score in _suited_to(group)}
    values["nse_rating"] = point.nse_rating(values["nse"])
    if group.labels["variable"] == "flow":
        values["percent_bias_rating"] = point.percent_bias_rating(values["percent_bias"])
    yield from ((name, value, sample.pairs) for name, value in values.items())


def _medians(stations: StationScores, group: Group, model: str) -> Iterator[Metric]:
    for score in _OF_ONE_STATION:
        if known := stations.get((group.key, model, score.__name__)):
            values, counts = zip(*known, strict=True)
            yield f"median_{score.__name__}", median(values), sum(counts)


def _intervals(group: Group, model: str) -> Iterator[Metric]:
    sample = group.samples[model]
    names = [f"{name}{percent}" for percent in INTERVALS for name in ("coverage", "width")]
    for name in (*names, "pit_coverage90", "pit_mean"):
        yield name, sample.mean(name), sample.pairs


def _skills(group: Group, model: str) -> Iterator[Metric]:
    sample = group.samples[model]
    for name, loss in (("crps", "weighted_crps"), ("rps", "rps")):
        comparison = sample.against(group.reference, loss)
        known = sample.where(np.isfinite(sample[name]))
        yield name, known.mean(name), known.pairs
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
            errors = zip(("mae", "rmse"), _weighted(own), _weighted(rival), strict=True)
            for score, *both in errors:
                yield f"rpd_{score}_vs_{name}", point.relative_difference(*both), comparison.pairs


def _weighted(sample: Sample) -> tuple[float, float]:
    sample = sample.where(np.isfinite(sample["weighted_absolute_error"]))
    return sample.mean("weighted_absolute_error"), math.sqrt(sample.mean("weighted_squared_error"))


def _with_bounds(name: str, estimate: Estimate, pairs: int) -> Iterator[Metric]:
    for suffix, value in zip(("", "_low", "_high"), estimate, strict=True):
        yield name + suffix, value, pairs
