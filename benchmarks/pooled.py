"""Make hydromon/data/pooled.json: what the last days and the rain say, pooled over rivers.

Only every other station of daily/br and daily/us is used, and not its last eleven years, which
`score_daily.py` scores.
"""

import json
from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.measure import reference_data
from hydromon.models.base import Record
from hydromon.models.known import months_and_days
from hydromon.models.last_days import DayRun
from hydromon.models.periodic import fit_periodic
from hydromon.models.signs import LEVELS_OF_DAYS, Baseline, day_signs, rain_signs
from hydromon.resources import shipped
from hydromon.stats.increments import Prior, increments
from hydromon.stats.series import Floats, as_daily
from hydromon.variables import VARIABLES

DAY_REACHES = (-7, -3, -1, 0, 1, 2, 4, 6, 9, 13, 17, 21, 25, 28, 30)
RAIN_REACHES = (0, 4, 9, 17, 25, 30)
HELD_BACK, FEWEST_MONTHS = 11 * 12, 180


def rivers() -> Iterator[tuple[Baseline, DayRun, DayRun | None]]:
    for name in ("br", "us"):
        flows, rains = (
            pd.read_csv(
                reference_data() / f"daily/{name}_{each}.csv.gz", index_col=0, parse_dates=True
            )
            for each in ("flow", "rain")
        )
        for station in flows.columns[::2]:
            months, days = months_and_days(as_daily(flows[station].dropna()), VARIABLES["flow"])
            months = months.iloc[:-HELD_BACK]
            if months.count() >= FEWEST_MONTHS:
                months = months[months.first_valid_index() : months.last_valid_index()]
                record = Record(months.to_numpy(), months.index[0].ordinal, "flow")
                rain = DayRun.of(as_daily(rains[station].dropna())) if station in rains else None
                yield Baseline.of(fit_periodic(record), record), DayRun.of(days), rain


def pool(cases: list[tuple[Floats, Floats]], ridge: float) -> tuple[Floats, Floats, Floats]:
    """Each river counts alike, whatever its length and the size of its errors."""
    products, moments, weights, usable = [], [], [], []
    for signs, errors in cases:
        known = ~np.isnan(signs).any(axis=1) & ~np.isnan(errors[:, 0])
        if known.sum() >= 60:
            x, y = signs[known], errors[known]
            usable.append((x, y))
            products.append(x.T @ x / len(x))
            moments.append(x.T @ np.nan_to_num(y) / np.sum(~np.isnan(y), axis=0))
            weights.append(1 / np.mean(y[:, 0] ** 2))
    product, moment = (np.average(each, 0, weights) for each in (products, moments))
    coefficients = np.linalg.solve(product + ridge * np.eye(len(product)), moment)
    left = [np.nanmean(abs(y - x @ coefficients), 0) / np.nanmean(abs(y), 0) for x, y in usable]
    return product, coefficients, np.minimum(np.mean(left, axis=0), 1)


def table(
    reaches: tuple[int, ...], pools: list[tuple[Floats, Floats, Floats]]
) -> dict[str, object]:
    names = ("products", "coefficients", "narrowing")
    columns = (np.round(each, 4).tolist() for each in zip(*pools, strict=True))
    return {"reaches": reaches, **dict(zip(names, columns, strict=True))}


if __name__ == "__main__":
    found = list(rivers())
    days = {
        reach: pool([(day_signs(base, run, reach), base.errors) for base, run, _ in found], 0.001)
        for reach in DAY_REACHES
    }
    alone, after_days = [], []
    for reach in RAIN_REACHES:
        first, second = [], []
        for base, run, rain in (each for each in found if each[2]):
            of_days, of_rain = day_signs(base, run, reach, rain), rain_signs(base, rain, reach)
            _, left = increments(of_days, base.errors, Prior(*days[reach][:2], 200, 120))
            first.append((of_rain, base.errors))
            second.append((np.hstack([of_rain, of_days[:, LEVELS_OF_DAYS]]), left))
        alone.append(pool(first, 0.02))
        after_days.append(pool(second, 0.02))
    tables = {
        "days": table(DAY_REACHES, list(days.values())),
        "rain": table(RAIN_REACHES, alone),
        "rain_after_days": table(RAIN_REACHES, after_days),
    }
    (shipped("data") / "pooled.json").write_text(json.dumps(tables, separators=(",", ":")) + "\n")
    print(f"{len(found)} rivers, {sum(bool(each[2]) for each in found)} with rain.")
