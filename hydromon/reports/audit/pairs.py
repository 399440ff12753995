"""An audit's pairs, a few stations at a time, and pooled so that no more need be in memory.

A cell adds up the pairs of many stations that share an origin, a lead and the same models with the
same scores missing. Whatever is done to one such pair is done to all, so a cell can stand for them.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.reports.audit.days_seen import DaysSeen, days_seen_in
from hydromon.reports.audit.groups import REFERENCE, SEASONS, Group, groups
from hydromon.stats.scores.probabilistic import INTERVALS, covered, pit_share

PIT_EDGES = np.linspace(0, 1, 11)
PIT_BINS = [f"pit_bin{number}" for number in range(10)]
_LOSSES = ("crps", "rps", "weighted_crps")
_SUMS = [
    *("n", "error", "absolute_error", "squared_error", "percent_error", "wet"),
    *("weighted_absolute_error", "weighted_squared_error", "pit_coverage90", "pit_mean"),
    *(f"{name}{percent}" for name in ("coverage", "width") for percent in INTERVALS),
    *_LOSSES,
    *PIT_BINS,
]


class Pairs:
    """`read` gives the pairs afresh, in tables that each hold whole series, in order."""

    def __init__(self, read: Callable[[], Iterable[pd.DataFrame]], seen: DaysSeen) -> None:
        self.read = read
        self.seen = seen
        self._few: list[pd.DataFrame] | None = None
        self._cells: dict[bool, pd.DataFrame] = {}

    @staticmethod
    def of(pairs: "Pairs | pd.DataFrame") -> "Pairs":
        return pairs if isinstance(pairs, Pairs) else Pairs(lambda: [pairs], days_seen_in(pairs))

    def __iter__(self) -> Iterator[pd.DataFrame]:
        """Each table, prepared. A lone one is kept."""
        if self._few is not None:
            yield from self._few
            return
        few = []
        for number, batch in enumerate(each for each in map(prepare, self.read()) if len(each)):
            few = [] if number else [batch]
            yield batch
        self._few = few or None

    def groups(self, by: Sequence[str]) -> Iterator[Group]:
        for table in self if "station" in by else [self.cells(by_basin="basin" in by)]:
            yield from groups(table, by)

    def cells(self, *, by_basin: bool = False) -> pd.DataFrame:
        """A table like those of pairs, which has only what can be added up."""
        if by_basin not in self._cells:
            self._cells[by_basin] = _pooled(self, ["basin"] * by_basin)
        return self._cells[by_basin]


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
        **_calendar(month),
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
    return pairs.assign(**_tallies(pairs))


def _calendar(month: pd.Series) -> dict[str, Any]:
    season = pd.Categorical.from_codes((month + 1) % 12 // 3, pd.Index(SEASONS))
    return {"season": season, "year": 1970 + month // 12}


def _weights(pairs: pd.DataFrame) -> pd.Series:
    """One over climatology's mean CRPS at the station, so that a creek counts as much as a river.

    A station where climatology is absent or never errs has no skill to measure, and no weight.
    """
    usual = pairs["crps"].where(pairs["model"] == REFERENCE).groupby(pairs["series"])
    scale = usual.transform("mean")
    return 1 / scale.where(scale > 0)


def _tallies(pairs: pd.DataFrame) -> dict[str, Any]:
    """What each pair adds to the metrics. Errors are observed minus forecast."""
    names = ("observed", "mean", "weight", "pit_low", "pit_high")
    observed, mean, weight, low, high = (pairs[name].to_numpy(float) for name in names)
    error, wet = observed - mean, observed != 0
    tallies = {
        "n": np.ones(len(pairs), int),
        "error": error,
        "absolute_error": np.abs(error),
        "largest_error": np.abs(error),
        "squared_error": error**2,
        "percent_error": 100 * np.abs(np.divide(error, observed, out=0 * error, where=wet)),
        "wet": wet.astype(int),
        "weighted_absolute_error": np.abs(error * weight),
        "weighted_squared_error": (error * weight) ** 2,
        # A tie counts in part, so that a dry river can reach the nominal coverage.
        "pit_coverage90": pit_share(low, high, np.array([0, 0.05, 0.95, 1]))[:, 1],
        "pit_mean": (low + high) / 2,
        **dict(zip(PIT_BINS, pit_share(low, high, PIT_EDGES).T, strict=True)),
    }
    for percent in INTERVALS:
        lower, upper = (pairs[f"{side}{percent}"].to_numpy(float) for side in ("lower", "upper"))
        tallies[f"coverage{percent}"] = covered(lower, upper, observed).astype(int)
        tallies[f"width{percent}"] = upper - lower
    return tallies


def _pooled(batches: Iterable[pd.DataFrame], labels: list[str]) -> pd.DataFrame:
    keys = ["variable", *labels, "origin", "month", "lead", "pattern"]
    models: dict[str, int] = {}
    parts: list[pd.DataFrame] = []
    for batch in batches:
        parts.append(_added(batch.assign(pattern=_patterns(batch, models)), keys))
        if sum(map(len, parts)) > 2 * len(parts[0]):
            parts = [_added(pd.concat(parts), keys)]
    if not parts:
        return pd.DataFrame()
    cells = _added(pd.concat(parts), keys)
    pair = cells.groupby(keys, dropna=False).ngroup()
    return cells.assign(pair=pair, **_calendar(cells["month"]))


def _patterns(batch: pd.DataFrame, models: dict[str, int]) -> pd.Series:
    """For each row, four bits a model: whether its pair has that model, and each of its losses."""
    for model in batch["model"].unique():
        models.setdefault(model, len(models))
    bits = 1 + np.isfinite(batch[list(_LOSSES)].to_numpy(float)) @ np.array([2, 4, 8])
    shifted = pd.Series(bits << 4 * batch["model"].map(models).to_numpy(np.int64))
    return shifted.groupby(batch["pair"]).transform("sum")


def _added(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    grouped = table.groupby([*keys, "model"], dropna=False, observed=True)
    sums = grouped[_SUMS].sum(min_count=1)
    return sums.assign(largest_error=grouped["largest_error"].max()).reset_index()
