"""A series and its neighbours as plain arrays on one monthly grid."""

from dataclasses import dataclass, replace

import numpy as np
import numpy.typing as npt
import pandas as pd

from hydromon.quality.neighbours import on_grid, pick
from hydromon.stats.series import Floats
from hydromon.variables import Variable

Mask = npt.NDArray[np.bool_]


@dataclass(frozen=True)
class Record:
    values: Floats
    """NaN in gaps."""
    variable: Variable
    neighbours: Floats
    """A row for each of the record's months, and a column a station."""

    @property
    def known(self) -> Mask:
        return ~np.isnan(self.values)

    def without(self, months: Mask) -> "Record":
        return replace(self, values=np.where(months, np.nan, self.values))


def read_record(monthly: pd.Series, variable: Variable, neighbours: pd.DataFrame | None) -> Record:
    """Keep the best few neighbours, and of them only the series' own months."""
    values = monthly.to_numpy()
    if neighbours is None:
        return Record(values, variable, np.empty((len(values), 0)))
    first = monthly.index[0].ordinal
    others = on_grid(neighbours, "neighbours", range(first, first + len(values)))
    if monthly.name is not None:
        # A whole network may be offered, the station itself included.
        itself = [column for column, name in enumerate(neighbours) if name == monthly.name]
        others[:, itself] = np.nan
    table = np.column_stack([np.where(np.isinf(values), np.nan, values), others])
    return Record(values, variable, table[:, next(pick(table, [0]))])
