"""Our models beside Delfino's (2018, tables 11 and 12), on her two series and her split.

    HYDROMON_REFERENCE_DATA=FOLDER python -m benchmarks.delfino

Each model is trained up to June 2007 and forecasts the next 102 months at once. Prints the RMSE
of the mean forecast, in m³/s, as a Markdown table.
"""

import os
import sys
from pathlib import Path

import pandas as pd

import hydromon
from hydromon.models import MODELS
from hydromon.stats.scores.point import rmse

POSTS = {"Belo Monte": ("288", "1971-01"), "Sobradinho": ("169", "1951-01")}
LAST_TRAINED, LAST_TESTED = "2007-06", "2015-12"
PUBLISHED = {
    ("sarima", None): (2335, 1004),
    ("stl-sarima", None): (3736, 1445),
    ("ssa-sarima", 2): (2559, 1197),
    ("ssa-sarima", 3): (2447, 867),
    ("ssa-sarima", 12): (2891, 1215),
    ("nnar", None): (2201, 1038),
    ("stl-nnar", None): (2370, 974),
    ("ssa-nnar", 2): (2614, 946),
    ("ssa-nnar", 3): (2485, 878),
    ("ssa-nnar", 12): (2366, 1096),
}


def read_posts(folder: Path) -> list[pd.Series]:
    rows = pd.read_csv(folder / "series" / "ons.csv", dtype={"station": str})
    rows.index = pd.PeriodIndex(rows["month"], freq="M")
    return [
        rows.loc[rows["station"] == post, "value"][first:LAST_TESTED]
        for post, first in POSTS.values()
    ]


def error(series: pd.Series, model: str, window: int | None) -> float:
    train = series[:LAST_TRAINED]
    test = series.iloc[len(train) :]
    fitted = hydromon.fit(train, model, window=window) if window else hydromon.fit(train, model)
    return rmse(fitted.forecast(len(test))["mean"].to_numpy(), test.to_numpy(float))


def main() -> None:
    folder = os.environ.get("HYDROMON_REFERENCE_DATA")
    if not folder:
        sys.exit("set HYDROMON_REFERENCE_DATA to the folder that holds series/ons.csv")
    posts = read_posts(Path(folder))
    hers = {model for model, _ in PUBLISHED}
    print("| Model |", *(f"{name} | Delfino |" for name in POSTS))
    print("| --- |", *["---: |"] * 2 * len(POSTS))
    for model, window in [*PUBLISHED, *((model, None) for model in MODELS if model not in hers)]:
        published = PUBLISHED.get((model, window), ("–", "–"))
        cells = [
            f"{error(series, model, window):.0f} | {theirs} |"
            for series, theirs in zip(posts, published, strict=True)
        ]
        print(f"| `{model}`{f', window {window}' if window else ''} |", *cells)


if __name__ == "__main__":
    main()
