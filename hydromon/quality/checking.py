"""Run the tests over a series."""

import numpy as np
import pandas as pd

from hydromon.stats.series import as_monthly
from hydromon.variables import variable_named

TESTS = {"bounds": "Outside what the variable can be anywhere"}


def check(
    series: pd.Series, *, variable: str = "flow", neighbours: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Give each month a `quality` (good, suspect or bad) and the `test` that decided it."""
    monthly = as_monthly(series)
    lowest, highest = variable_named(variable).plausible
    outside = (monthly < lowest) | (monthly > highest)
    columns = {"quality": np.where(outside, "bad", "good"), "test": np.where(outside, "bounds", "")}
    return pd.DataFrame(columns, index=monthly.index)
