"""A series and its neighbours as plain arrays on one monthly grid."""

from dataclasses import dataclass, replace

import numpy as np
import numpy.typing as npt
import pandas as pd

from hydromon.months import ordinal
from hydromon.quality.neighbours import on_grid, pick
from hydromon.stats.series import Floats
from hydromon.variables import Variable

Mask = npt.NDArray[np.bool_]


@dataclass(frozen=True)
class Panel:
    values: Floats
    """NaN in gaps."""
    variable: Variable
    neighbours: Floats
    """A row for each of the record's months, and a column a station."""

    @property
    def known(self) -> Mask:
        return ~np.isnan(self.values)

    def without(self, months: Mask) -> "Panel":
        return replace(self, values=np.where(months, np.nan, self.values))


def read_panel(monthly: pd.Series, variable: Variable, neighbours: pd.DataFrame | None) -> Panel:
    """Keep the best few neighbours, and of them only the series' own months."""
    values = monthly.to_numpy()
    if neighbours is None:
        return Panel(values, variable, np.empty((len(values), 0)))
    first = ordinal(monthly.index[0])
    others = on_grid(neighbours, "neighbours", range(first, first + len(values)))
    if monthly.name is not None:
        # A whole network may be offered, the station itself included.
        itself = [column for column, name in enumerate(neighbours) if name == monthly.name]
        others[:, itself] = np.nan
    return panel_of(values, variable, others)


def panel_of(values: Floats, variable: Variable, others: Floats) -> Panel:
    """`others` has a column a station, on the months of `values`."""
    table = np.vstack([np.where(np.isinf(values), np.nan, values), others.T])
    return Panel(values, variable, table[next(pick(table.T, [0]))].T)
