"""How often the next year falls inside the 90% ranges of a fit to only a few years."""

import numpy as np
import pandas as pd

import hydromon
from benchmarks.measure import reference_data

CASES = (("climatology", 24), ("climatology", 96), ("periodic", 36), ("combined", 48))


def held(series: pd.Series, model: str, months: int, variable: str) -> list[bool]:
    """From up to four stretches of the record, about five years apart."""
    outcomes = []
    for first in range(len(series) - months - 12, 0, -61)[:4]:
        known, coming = series.iloc[first:][:months], series.iloc[first + months :][:12]
        if known.notna().all():
            table = hydromon.fit(known, model, variable=variable).forecast()
            outcomes += list(coming.between(table["q5"], table["q95"])[coming.notna()])
    return outcomes


if __name__ == "__main__":
    for data, every, variable in (("ana", 1, "flow"), ("world", 4, "flow"), ("rain", 4, "rain")):
        rows = pd.read_csv(reference_data() / f"series/{data}.csv", parse_dates=["month"])
        records = [
            each.set_index("month")["value"].asfreq("MS").to_period()
            for _, each in rows.groupby("station")
        ]
        for model, months in CASES:
            found = [
                one for each in records[::every] for one in held(each, model, months, variable)
            ]
            print(f"{data}, {model}, {months} months: {np.mean(found):.3f} of {len(found)}")
