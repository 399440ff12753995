"""Whether traces sum to right basin totals, and whether long ones look like the record.

    HYDROMON_REFERENCE_DATA=FOLDER python -m benchmarks.traces basins|synthetic [MODEL]

`basins`: the posts of each ONS basin that has four or more are fitted once, then summed trace by
trace from each of 240 origins, as drawn and with each post's traces shuffled. Posts on one river
hold the same water, so the sum tests how they move together, and is no real volume.

`synthetic`: a hundred series, each as long as the record, at every fourth post or river.
"""

import sys
from collections.abc import Iterator

import numpy as np
import pandas as pd

import hydromon
from benchmarks.measure import reference_data

ORIGINS, SEASONS, FEWEST_POSTS = 240, (1, 3, 6, 12), 4
DROUGHT_MONTHS = 60


def network(name: str) -> pd.DataFrame:
    rows = pd.read_csv(reference_data() / "series" / f"{name}.csv", dtype={"station": str})
    table = rows.pivot(index="month", columns="station", values="value")
    table.index = pd.PeriodIndex(table.index, freq="M")
    return table.reindex(pd.period_range(table.index[0], table.index[-1]))


def coverage(traces: np.ndarray, came: np.ndarray) -> np.ndarray:
    """For each length of season, the share of totals inside their 90% range."""
    ends = np.array(SEASONS) - 1
    low, high = np.quantile(traces.cumsum(axis=1)[:, ends], [0.05, 0.95], axis=2)
    totals = came.cumsum(axis=1)[:, ends]
    return ((low <= totals) & (totals <= high)).mean(axis=0)


def basin_coverage(posts: pd.DataFrame, model: str) -> pd.Series:
    origins = range(len(posts) - 11 - ORIGINS, len(posts) - 11)
    traces, came = [], []
    for _, post in posts.items():
        fitted = hydromon.fit(post.iloc[: origins[0]], model)
        traces.append(np.array([fitted.traces(history=post.iloc[:known]) for known in origins]))
        came.append(np.array([post.iloc[known : known + 12] for known in origins]))
    shuffle = np.random.default_rng(0).permutation
    shares = {
        "posts alone": np.mean(list(map(coverage, traces, came)), axis=0),
        "summed": coverage(sum(traces), sum(came)),
        "shuffled": coverage(sum(shuffle(each, axis=2) for each in traces), sum(came)),
    }
    return pd.DataFrame(shares, SEASONS).unstack()


def basins(model: str) -> None:
    flows = network("ons")
    posts = pd.read_csv(reference_data() / "series" / "ons_stations.csv", dtype={"station": str})
    found = {
        basin: basin_coverage(flows[list(codes)].dropna(), model)
        for basin, codes in posts.groupby("basin")["station"]
        if len(codes) >= FEWEST_POSTS
    }
    table = pd.DataFrame(found).T
    table.loc["mean"] = table.mean()
    print("Coverage of the 90% range, by months in the total")
    print(table.round(3).to_string())


def character(values: pd.DataFrame) -> dict[str, pd.Series]:
    """What a planner wants kept, for each column."""
    months = values.groupby(values.index.month)
    anomalies = (values - months.transform("mean")) / months.transform("std")
    return {
        "monthly mean": months.mean().mean(),
        "monthly spread": months.std().mean(),
        "yearly spread": values.rolling(12).mean().std(),
        "driest five years": values.rolling(DROUGHT_MONTHS).mean().min(),
        **{f"lag {lag}": anomalies.corrwith(anomalies.shift(lag)) for lag in (1, 3, 12)},
    }


def likeness(river: pd.Series, model: str) -> Iterator[dict[str, object]]:
    river = river.loc[river.first_valid_index() : river.last_valid_index()]
    traces = hydromon.fit(river, model).traces(min(len(river), 1200), 100)
    real, made = character(river.to_frame()), character(traces)
    for name in real:
        own, (low, high) = real[name].iloc[0], made[name].quantile([0.05, 0.95])
        error = made[name].mean() - own
        yield {
            "figure": name,
            "error": error if name.startswith("lag") else error / own,
            "record inside 90%": low <= own <= high,
        }


def synthetic(model: str) -> None:
    for name in ("ons", "world"):
        rivers = network(name).iloc[:, ::4]
        found = pd.DataFrame(row for _, river in rivers.items() for row in likeness(river, model))
        figures = found.groupby("figure", sort=False)
        errors = figures["error"].quantile([0.1, 0.5, 0.9]).unstack()
        print(f"Synthetic less recorded, over {rivers.shape[1]} of {name}; relative, but for lags")
        print(errors.join(figures["record inside 90%"].mean()).round(3).to_string(), flush=True)


if __name__ == "__main__":
    tasks = {"basins": basins, "synthetic": synthetic}
    if len(sys.argv) < 2 or sys.argv[1] not in tasks:
        sys.exit(__doc__)
    tasks[sys.argv[1]](sys.argv[2] if len(sys.argv) > 2 else "periodic")
