"""CPU time to fit, forecast and load a station's four models, on the demo's longest rivers.

    OPENBLAS_NUM_THREADS=1 python -m benchmarks.forecast_speed

For the comparison with AutoARIMA, install statsforecast and run `score.py speed ana`, from the
`tools` folder beside the reference data.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable

import pandas as pd

from hydromon.models import fit_many, load
from hydromon.resources import shipped

MODELS = {name: {} for name in ("combined", "ssa", "sarima", "climatology")}
EIGHTY_YEARS = 940


def milliseconds(work: Callable[[], object], repeats: int) -> str:
    start = time.process_time()
    for _ in range(repeats):
        work()
    return f"{1000 * (time.process_time() - start) / repeats:.1f}"


def station_row(flows: pd.Series) -> list[str]:
    training = flows.iloc[:-6]
    fits = fit_many(training, MODELS).values()
    texts = [fitted.to_json() for fitted in fits]
    return [
        milliseconds(lambda: fit_many(training, MODELS), 3),
        milliseconds(lambda: [fitted.forecast(history=flows) for fitted in fits], 30),
        milliseconds(lambda: [load(text) for text in texts], 30),
        f"{sum(map(len, texts)) / 1000:.0f}",
    ]


def compile_seconds() -> float:
    with tempfile.TemporaryDirectory() as empty_cache:
        before = os.times().children_user
        command = [sys.executable, "-c", "import hydromon.stats.arma_kernel"]
        subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": empty_cache}, check=True)
        return os.times().children_user - before


def main() -> None:
    rows = pd.read_csv(shipped("data") / "ana.csv", dtype={"station": str})
    rows.index = pd.PeriodIndex(rows["month"], freq="M")
    print("| Station | Fit, ms | Forecast, ms | Load, ms | Stored, kB |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for station, river in rows.groupby("station"):
        if len(river) >= EIGHTY_YEARS:
            print(f"| {station} | {' | '.join(station_row(river['value']))} |", flush=True)
    print(f"\nFirst compilation: {compile_seconds():.1f} s")


if __name__ == "__main__":
    main()
