"""Fill the gaps of a series."""

import numpy as np
import pandas as pd

from hydromon.errors import InputError, TooShortError
from hydromon.stats.series import as_monthly

METHODS = ("auto", "median")


def fill(
    series: pd.Series,
    method: str = "auto",
    *,
    variable: str = "flow",
    neighbours: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Give each month a `value`, its 90% interval (`lower`, `upper`) and the `method` used."""
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}: use {', '.join(METHODS)}")
    monthly = as_monthly(series)
    if monthly.hasnans and monthly.count() < 12:
        raise TooShortError(f"filling needs 12 observed months, not {monthly.count()}")
    months = monthly.groupby(np.arange(len(monthly)) % 12)
    table = pd.DataFrame(
        {
            name: monthly.fillna(months.transform("quantile", level)).fillna(
                monthly.quantile(level)
            )
            for name, level in (("value", 0.5), ("lower", 0.05), ("upper", 0.95))
        }
    )
    return table.assign(method=np.where(monthly.isna(), "median", "observed"))
