"""All the stations of one variable, as they were known at one revision, loaded in bulk."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np
import numpy.typing as npt
import pandas as pd
from sqlalchemy import Connection

from hydromon.months import index_of_ordinals
from hydromon.store.observations import Observation
from hydromon.store.sql import driver, execute
from hydromon.store.stations import Series, find_series

# Postgres' binary COPY: a header, then rows of a field count and (length, value) pairs.
_HEADER_BYTES, _TRAILER_BYTES = 19, 2
_ROW = np.dtype(
    [
        *(("fields", ">i2"), ("series_bytes", ">i4"), ("series", ">i4")),
        *(("month_bytes", ">i4"), ("month", ">i4"), ("value_bytes", ">i4"), ("value", ">f8")),
        *(("borne_out_bytes", ">i4"), ("borne_out", "?")),
    ]
)

Ordinals = npt.NDArray[np.int32]


@dataclass(frozen=True)
class Network:
    variable: str
    revision: int
    series: dict[str, Series]
    values: pd.DataFrame
    """A row a month and a column a station, in code order. Rejected values are gaps."""
    marks: dict[str, dict[date, Observation]]
    """The months that an operator ruled on, or whose source is in doubt, by station."""
    borne_out: dict[str, Ordinals]
    """The months for which their days speak, by station."""


def load_network(
    connection: Connection, variable: str, revision: int, earlier: Network | None = None
) -> Network:
    """Given an `earlier` state of the network, only the series changed since are read again."""
    # What is an alias today may have been a station, and a neighbour, at that revision.
    found = find_series(connection, variable=variable, unlisted=True)
    series = {each.station: each for each in found}
    wanted = {each.id: code for code, each in series.items()}
    if earlier:
        changed = _changed_since(connection, earlier.revision, revision)
        wanted = {number: code for number, code in wanted.items() if number in changed}
    values, borne_out = _values(connection, wanted, revision)
    marks = _marks(connection, wanted, revision)
    if earlier:
        reread = set(wanted.values())
        kept = earlier.values.drop(columns=[c for c in earlier.values.columns if c in reread])
        values = pd.concat([kept, values], axis=1)
        marks |= {code: old for code, old in earlier.marks.items() if code not in reread}
        borne_out |= {code: old for code, old in earlier.borne_out.items() if code not in reread}
    return Network(variable, revision, series, _on_full_grid(values), marks, borne_out)


def load_values(connection: Connection, series: Iterable[Series], revision: int) -> pd.DataFrame:
    """A network's `values`, for a few series of one variable."""
    return _values(connection, {each.id: each.station for each in series}, revision)[0]


def _changed_since(connection: Connection, after: int, revision: int) -> set[int]:
    rows = execute(
        connection,
        """SELECT id FROM series WHERE EXISTS (
               SELECT FROM observations
               WHERE series = id AND revision > :after AND revision <= :revision)""",
        after=after,
        revision=revision,
    )
    return set(rows.scalars())


def _values(
    connection: Connection, codes: dict[int, str], revision: int
) -> tuple[pd.DataFrame, dict[str, Ordinals]]:
    statement = """
        COPY (
            SELECT DISTINCT ON (series, month) series,
                   CAST((date_part('year', month) - 1970) * 12 + date_part('month', month) - 1
                        AS int),
                   CASE WHEN value IS NULL OR quality = 'bad' THEN 'NaN' ELSE value END,
                   borne_out IS TRUE
            FROM observations WHERE series = ANY(%s) AND revision <= %s
            ORDER BY series DESC, month DESC, revision DESC
        ) TO STDOUT (FORMAT binary)"""
    buffer = bytearray()
    with (
        driver(connection).cursor() as cursor,
        cursor.copy(statement, (list(codes), revision)) as copy,
    ):
        for chunk in copy:
            buffer += chunk
    rows = np.frombuffer(memoryview(buffer)[_HEADER_BYTES:-_TRAILER_BYTES], _ROW)
    numbers, column = np.unique(rows["series"], return_inverse=True)
    months, row = np.unique(rows["month"].astype(np.int64), return_inverse=True)
    grid = np.full((len(months), len(numbers)), np.nan)
    grid[row, column] = rows["value"]
    stations = [codes[number] for number in numbers]
    spoken_for = np.zeros(grid.shape, bool)
    spoken_for[row, column] = rows["borne_out"]
    ordinals = months.astype(np.int32)
    borne_out = {code: ordinals[spoken_for[:, at]] for at, code in enumerate(stations)}
    return pd.DataFrame(grid, index_of_ordinals(months), stations), borne_out


def _marks(
    connection: Connection, codes: dict[int, str], revision: int
) -> dict[str, dict[date, Observation]]:
    rows = execute(
        connection,
        """SELECT series, month, value, quality, test FROM observations o
           WHERE series = ANY(:series) AND revision <= :revision AND quality IS NOT NULL
             AND NOT EXISTS (
                 SELECT FROM observations later
                 WHERE (later.series, later.month) = (o.series, o.month)
                   AND later.revision > o.revision AND later.revision <= :revision)""",
        series=list(codes),
        revision=revision,
    )
    marks: dict[str, dict[date, Observation]] = defaultdict(dict)
    for series, month, *observation in rows:
        marks[codes[series]][month] = Observation(*observation)
    return dict(marks)


def _on_full_grid(values: pd.DataFrame) -> pd.DataFrame:
    if values.empty:
        return values
    months = pd.period_range(values.index.min(), values.index.max(), freq="M")
    ordered = values.reindex(index=months, columns=sorted(values.columns))
    return pd.DataFrame(ordered.to_numpy(), months, ordered.columns)
