"""Splitting pairs into the groups of an audit, and matching the models within each."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, Self

import numpy as np
import numpy.typing as npt
import pandas as pd

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.stats.scores.comparison import Comparison

REFERENCE = "climatology"
DEFAULT_GROUPING = ("station", "model", "lead")
BRIEF_GROUPING = ("station", "model")
GROUPINGS = ("station", "basin", "model", "lead", "season", "year")
SEASONS = ("DJF", "MAM", "JJA", "SON")
_COLUMN_ORDER = ("basin", "station", "variable", "model", "lead", "season", "year")
_SHARE_KEPT = 0.75

Rows = npt.NDArray[np.intp]


@dataclass(frozen=True)
class Sample:
    """Some of one model's pairs, or cells of them. `sample[column]` gives their values."""

    columns: Mapping[str, npt.NDArray[Any]]
    rows: Rows

    def __getitem__(self, column: str) -> npt.NDArray[Any]:
        return self.columns[column][self.rows]

    @property
    def pairs(self) -> int:
        return int(self["n"].sum())

    def mean(self, column: str) -> float:
        """Over its pairs; NaN if it has none."""
        return float(self[column].sum()) / self.pairs if len(self.rows) else math.nan

    def detached(self, names: Sequence[str]) -> Self:
        """With only these columns, and no hold on the rest of their table."""
        columns = {name: self[name] for name in names}
        return replace(self, columns=columns, rows=np.arange(len(self.rows) if names else 0))

    @property
    def name(self) -> str | None:
        """The first pair's station name, unless it has none but its code."""
        name, code = (self.columns[column][self.rows[0]] for column in ("name", "station"))
        return name if isinstance(name, str) and name != code else None

    def where(self, chosen: npt.NDArray[Any]) -> Self:
        return replace(self, rows=self.rows[chosen])

    def split(self, column: str) -> list[Self]:
        return [self.where(rows) for rows in _positions(self[column])]

    def first_lead(self) -> Self:
        return self.where(self["lead"] == self["lead"].min())

    def alongside(self, other: Self) -> tuple[Self, Self]:
        """Both samples, cut to the pairs that they share and in one order."""
        _, own, others = np.intersect1d(
            self["pair"], other["pair"], assume_unique=True, return_indices=True
        )
        return self.where(own), other.where(others)

    def against(self, rival: Self, score: str = "weighted_crps") -> Comparison:
        own, rival = self.alongside(rival)
        losses, rival_losses = own[score], rival[score]
        known = np.isfinite(losses + rival_losses)
        lead = int(own["lead"].max(initial=1))
        comparison = Comparison.of(losses[known], rival_losses[known], own["origin"][known], lead)
        return replace(comparison, pairs=int(own["n"][known].sum()))


@dataclass(frozen=True)
class Group:
    """The models' pairs for one station and lead, one basin and season, or the like."""

    labels: dict[str, Any]
    samples: dict[str, Sample]
    matched: frozenset[str]
    """The models whose samples hold exactly the same pairs."""
    reference: Sample
    """Every pair of climatology in the group, matched or not."""

    @property
    def key(self) -> str:
        return _key(self.labels)

    @property
    def main_model(self) -> str:
        """The blend, or whatever was set in its place. Never picked by score, which flatters."""
        order = {"combined": 0, "sarima": 2, "ssa": 3, REFERENCE: 4}
        return min(self.matched, key=lambda model: (order.get(model, 1), model))


def group_columns(by: Sequence[str]) -> list[str]:
    if unknown := [name for name in by if name not in (*GROUPINGS, "variable")]:
        raise InputError(
            Message(
                "cannot group an audit by %(name)s: use %(choices)s",
                name=repr(unknown[0]),
                choices=", ".join(GROUPINGS),
            )
        )
    return [name for name in _COLUMN_ORDER if name in (*by, "variable", "model")]


def groups(
    prepared: pd.DataFrame, by: Sequence[str], pooled: Mapping[str, Group] | None = None
) -> Iterator[Group]:
    """Given the `pooled` groups that these are parts of, by key, their models are matched alike."""
    keys = [name for name in group_columns(by) if name != "model"]
    if prepared.empty:
        return
    columns = {str(name): values.to_numpy() for name, values in prepared.items()}
    columns["model_number"] = pd.factorize(prepared["model"], sort=True)[0]
    numbers = prepared.groupby(keys, dropna=False, observed=True).ngroup().to_numpy()
    for rows in _positions(numbers):
        whole = Sample(columns, rows)
        samples = {columns["model"][each.rows[0]]: each for each in whole.split("model_number")}
        reference = samples.get(REFERENCE, whole.where(rows[:0]))
        labels = {name: columns[name][rows[0]] for name in keys}
        matched = _shared(samples, pooled[_key(labels)].matched) if pooled else _match(samples)
        yield Group(labels, samples | matched, frozenset(matched), reference)


def _match(samples: Mapping[str, Sample]) -> dict[str, Sample]:
    """Cut models to the pairs they share, longest record first, unless that costs too much.

    Climatology comes last, because it also runs where a record is too short for any other model.
    """
    first, *others = sorted(samples, key=lambda model: (model == REFERENCE, -samples[model].pairs))
    shared, members = samples[first], [first]
    for model in others:
        narrowed, _ = shared.alongside(samples[model])
        if narrowed.pairs >= _SHARE_KEPT * max(samples[first].pairs, samples[model].pairs):
            shared = narrowed
            members.append(model)
    return {model: samples[model].alongside(shared)[0] for model in members}


def _shared(samples: Mapping[str, Sample], members: Collection[str]) -> dict[str, Sample]:
    pairs = [samples[model]["pair"] if model in samples else np.empty(0) for model in members]
    shared = reduce(np.intersect1d, pairs)
    present = {model: samples[model] for model in members if model in samples}
    return {model: each.where(np.isin(each["pair"], shared)) for model, each in present.items()}


def _key(labels: Mapping[str, Any]) -> str:
    return repr([None if pd.isna(value) else str(value) for value in labels.values()])


def _positions(numbers: npt.NDArray[Any]) -> list[Rows]:
    order = np.argsort(numbers, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1)
