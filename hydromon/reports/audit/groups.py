"""Splitting pairs into the groups of an audit, and matching the models within each."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import numpy.typing as npt
import pandas as pd

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.reports.audit.days_seen import days_seen_in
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
    """Some of one model's pairs. `sample[column]` gives their values."""

    columns: Mapping[str, npt.NDArray[Any]]
    rows: Rows

    def __getitem__(self, column: str) -> npt.NDArray[Any]:
        return self.columns[column][self.rows]

    def __len__(self) -> int:
        return len(self.rows)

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
        return Comparison.of(losses[known], rival_losses[known], own["origin"][known], lead)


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


def prepare(pairs: pd.DataFrame) -> pd.DataFrame:
    """Add the columns that grouping and pooling need, with months as whole numbers."""
    if pairs.empty:
        return pairs
    if "kind" in pairs and pairs["kind"].nunique() > 1:
        raise InputError(Message("an audit takes issued forecasts or hindcasts, never both"))
    days_seen_in(pairs)  # It refuses a mixture.
    pairs = pairs[pairs["observed"].notna()].reset_index(drop=True)
    month = pairs["month"].astype("int64")
    pairs = pairs.assign(
        series=pairs.groupby(["station", "variable"], observed=True).ngroup(),
        origin=pairs["origin"].astype("int64"),
        month=month,
        lead=pairs["lead"].astype("int64"),
        season=pd.Categorical.from_codes((month + 1) % 12 // 3, pd.Index(SEASONS)),
        year=pairs["month"].dt.year,
    )
    pairs["pair"] = pairs.groupby(["series", "origin", "lead"]).ngroup()
    if (repeated := pairs.duplicated(["pair", "model"])).any():
        row = pairs[repeated].iloc[0]
        raise InputError(
            Message(
                "station %(station)s has two %(model)s forecasts of one pair",
                station=row.station,
                model=row.model,
            )
        )
    pairs["weight"] = _weights(pairs)
    pairs["weighted_crps"] = pairs["crps"] * pairs["weight"]
    return pairs


def groups(prepared: pd.DataFrame, by: Sequence[str]) -> Iterator[Group]:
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
        matched = _match(samples)
        labels = {name: columns[name][rows[0]] for name in keys}
        yield Group(labels, samples | matched, frozenset(matched), reference)


def _match(samples: Mapping[str, Sample]) -> dict[str, Sample]:
    """Cut models to the pairs they share, longest record first, unless that costs too much.

    Climatology comes last, because it also runs where a record is too short for any other model.
    """
    first, *others = sorted(samples, key=lambda model: (model == REFERENCE, -len(samples[model])))
    shared, members = samples[first], [first]
    for model in others:
        narrowed, _ = shared.alongside(samples[model])
        if len(narrowed) >= _SHARE_KEPT * max(len(samples[first]), len(samples[model])):
            shared = narrowed
            members.append(model)
    return {model: samples[model].alongside(shared)[0] for model in members}


def _weights(pairs: pd.DataFrame) -> pd.Series:
    """One over climatology's mean CRPS at the station, so that a creek counts as much as a river.

    A station where climatology is absent or never errs has no skill to measure, and no weight.
    """
    usual = pairs["crps"].where(pairs["model"] == REFERENCE).groupby(pairs["series"])
    scale = usual.transform("mean")
    return 1 / scale.where(scale > 0)


def _positions(numbers: npt.NDArray[Any]) -> list[Rows]:
    order = np.argsort(numbers, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1)
