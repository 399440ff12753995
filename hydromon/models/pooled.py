"""What the last days and the rain say on many rivers, for a station with few of its own.

`benchmarks/pooled.py` makes the table, for several reaches into the first month.
"""

import json
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from hydromon.resources import shipped
from hydromon.stats.series import Floats

Signs = Literal["days", "rain", "rain_after_days"]


class Pooled(NamedTuple):
    products: Floats
    coefficients: Floats
    narrowing: Floats
    """By lead, the share of the errors' size that is left."""


def pooled(signs: Signs, reach: int) -> Pooled:
    reaches, *tables = _tables()[signs]
    shares = [np.interp(reach, reaches, one) for one in np.eye(len(reaches))]
    return Pooled(*(np.tensordot(shares, table, 1) for table in tables))


@cache
def _tables() -> dict[str, list[Floats]]:
    stored = json.loads((shipped("data") / "pooled.json").read_text())
    names = ("reaches", *Pooled._fields)
    return {
        signs: [np.array(each[name], float) for name in names] for signs, each in stored.items()
    }
