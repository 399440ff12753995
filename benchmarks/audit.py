"""The audit's speed, and how often its intervals and drift flags are right on simulated rivers.

    OPENBLAS_NUM_THREADS=1 python -m benchmarks.audit

`memory` is the correlation between one month's anomaly and the next.
"""

import time
from datetime import UTC, datetime
from functools import partial

import numpy as np
import pandas as pd

from hydromon.reports.audit import (
    DEFAULT_GROUPING,
    audit_table,
    render_audit,
    summary_table,
)
from hydromon.reports.audit.drift import find_drift
from tests.reports.audit.simulation import simulate

TWO_MODELS = {"combined": 1.0, "climatology": 0.0}
RIVERS = 1000


def network(stations, **options):
    return pd.concat([simulate(f"{seed:08}", seed=seed, **options) for seed in range(stations)])


def cpu_seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def speed():
    about = {"kind": "hindcast", "language": "en", "issuer": "", "made_at": datetime.now(UTC)}
    pdf = partial(render_audit, format="pdf", by=DEFAULT_GROUPING, **about)
    print("CPU seconds for 4 models, 120 origins and 12 leads")
    for stations in (10, 100):
        pairs = network(stations, origins=120, leads=12)
        for name, work in {"full table": audit_table, "summary": summary_table, "PDF": pdf}.items():
            print(f"  {stations} stations, {name}: {cpu_seconds(partial(work, pairs)):.2f}")


def intervals():
    print(f"Share of {RIVERS} rivers whose 95% interval of skill holds the true one, leads 1 to 3")
    for memory in (0.5, 0.8, 0.9):
        pairs = network(RIVERS, origins=120, memory=memory, heed=TWO_MODELS)
        errors = pairs.groupby(["model", "lead"])["crps"].mean()
        truth = 1 - errors["combined"] / errors["climatology"]
        for origins in (24, 60, 120):
            table = summary_table(pairs[pairs["origin"] < pairs["origin"].min() + origins])
            table = table[table["model"] == "combined"]
            held = table["lead"].map(truth).between(table["skill_low"], table["skill_high"])
            print(f"  memory {memory}, {origins} origins: {held.mean():.2f}")


def drift():
    def river(seed, jump=None):
        return simulate(str(seed), seed=seed, origins=120, leads=1, heed=TWO_MODELS, jump=jump)

    def flagged(rivers):
        return {flag.station for flag in find_drift(pd.concat(rivers)).flags}

    print("Drift, in 200 networks of 20 rivers with 120 origins")
    alarms, caught = [], []
    for first in range(0, 4000, 20):
        rivers = [river(seed) for seed in range(first, first + 20)]
        alarms.append(bool(flagged(rivers)))
        caught.append(str(first) in flagged([river(first, jump=97), *rivers[1:]]))
    print(f"  steady networks with any flag: {np.mean(alarms):.3f}")
    print(f"  one gauge reading threefold for two years, found: {np.mean(caught):.3f}")


if __name__ == "__main__":
    speed()
    intervals()
    drift()
