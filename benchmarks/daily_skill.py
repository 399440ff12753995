"""`score_daily.py skill`, with the same arguments, and how its figures vary among stations.

The pooled coefficients and the constants come from the even stations, so the odd are told apart.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from benchmarks.measure import reference_data

sys.path.insert(0, str(reference_data().resolve().parent / "tools"))

# First, as it limits the threads of the numeric libraries.
import score_daily as tool  # noqa: I001
import pandas as pd


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data")
    parser.add_argument("--model", default="combined")
    for name in ("monthly", "rain", "indices", "totals"):
        parser.add_argument(f"--{name}", action="store_true")
    for name in ("day", "back"):
        parser.add_argument(f"--{name}", type=int, default=0)
    args = parser.parse_args()
    flows = tool.load(args.data, "flow")
    rain = tool.load(args.data, "rain") if args.rain else dict.fromkeys(flows)
    places = {code: at for at, code in enumerate(flows) if code in rain}
    indices = {}
    if args.indices:
        nino, north, south = map(tool.climate_index, ("nina34.anom.data", "tna.data", "tsa.data"))
        indices = {"nino34": nino, "atlantic": (north - south).dropna()}
    score = partial(tool.station_skill, indices=indices, args=args)
    with ProcessPoolExecutor() as pool:
        results = pool.map(score, map(flows.get, places), map(rain.get, places))
        found = zip(places.values(), results, strict=True)
        table = pd.DataFrame({at: result for at, result in found if result}).T
    rows = {"mean": table.mean(), "odd": table[table.index % 2 == 1].mean(), "worst": table.min()}
    rows |= {f"{percent}%": table.quantile(percent / 100) for percent in (10, 50, 90)}
    print(f"{len(table)} stations\n{pd.DataFrame(rows).T.round(4).to_string()}")


if __name__ == "__main__":
    main()
