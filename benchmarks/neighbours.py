"""Picking neighbours among likely pairs, and among all: `python -m benchmarks.neighbours`."""

import time

import numpy as np

from benchmarks.made_network import daily_flows
from hydromon.quality.neighbours import pick
from hydromon.workers.process_pool import use_one_thread

SIZES = (1500, 3000, 6000, 12_000)
MONTHS = 600


def timed_picks(table: np.ndarray, *, exhaustive: bool) -> tuple[float, list[set[int]]]:
    started = time.process_time()
    picks = list(pick(table, range(table.shape[1]), exhaustive=exhaustive))
    return time.process_time() - started, [set(each.tolist()) for each in picks]


def main() -> None:
    use_one_thread()
    months = np.linspace(0, 365.25 * MONTHS / 12, MONTHS, endpoint=False).astype(int)
    network = np.column_stack([np.add.reduceat(daily_flows(n), months) for n in range(SIZES[-1])])
    for size in SIZES:
        (few, found), (every, best) = (
            timed_picks(network[:, :size], exhaustive=each) for each in (False, True)
        )
        shared = np.mean([len(a & b) / len(b) for a, b in zip(found, best, strict=True)])
        print(f"{size} stations: {few:.1f} s, against {every:.1f} s; {shared:.3f} the same")


if __name__ == "__main__":
    main()
