"""All the stations of one variable, as they were known at one revision, loaded in bulk."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import numpy.typing as npt
import pandas as pd
from sqlalchemy import Connection

from hydromon.months import index_of_ordinals, ordinal
from hydromon.stats.series import Floats
from hydromon.store.observations import Observation
from hydromon.store.packed import month_ordinals
from hydromon.store.sql import execute, fetch_binary
from hydromon.store.stations import Series, find_series

_MONTH = np.dtype([("days_since_2000", ">i4"), ("value", ">f8"), ("borne_out", "?")])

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

    @cached_property
    def start(self) -> int:
        """The ordinal of its first month."""
        return ordinal(self.values.index[0]) if len(self.values) else 0

    @cached_property
    def rows(self) -> Floats:
        """The values, with a row a station."""
        return np.ascontiguousarray(self.values.to_numpy(float).T)

    @cached_property
    def places(self) -> dict[str, int]:
        return {code: row for row, code in enumerate(self.values.columns.tolist())}

    def months_through(self, month: date) -> int:
        return max(ordinal(month) + 1 - self.start, 0)


def load_network(
    connection: Connection,
    variable: str,
    revision: int,
    earlier: Network | None = None,
    stations: Collection[str] | None = None,
) -> Network:
    """Given an `earlier` state of the network, only the series changed since are read again."""
    # What is an alias today may have been a station, and a neighbour, at that revision.
    found = find_series(connection, stations=stations, variable=variable, unlisted=True)
    series = {each.station: each for each in found}
    wanted = {each.id: code for code, each in series.items()}
    if earlier:
        changed = _changed_since(connection, earlier.revision, revision)
        wanted = {number: code for number, code in wanted.items() if number in changed}
        if not wanted and series == earlier.series:
            return replace(earlier, revision=revision)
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
    rows = fetch_binary(
        connection,
        """SELECT id, (
               SELECT string_agg(
                   date_send(month) || float8send(value) || boolsend(borne_out IS TRUE), '')
               FROM (
                   SELECT DISTINCT ON (month) month, borne_out,
                          CASE WHEN value IS NULL OR quality = 'bad' THEN 'NaN' ELSE value END
                              AS value
                   FROM observations WHERE series = id AND revision <= :revision
                   ORDER BY month DESC, revision DESC) latest)
           FROM unnest(CAST(:series AS int[])) id ORDER BY id""",
        series=list(codes),
        revision=revision,
    )
    records = {codes[number]: np.frombuffer(packed, _MONTH) for number, packed in rows if packed}
    months = {code: month_ordinals(each["days_since_2000"]) for code, each in records.items()}
    first = min((each.min() for each in months.values()), default=0)
    stop = max((each.max() + 1 for each in months.values()), default=0)
    grid = np.full((len(records), stop - first), np.nan)
    for row, (code, record) in zip(grid, records.items(), strict=True):
        row[months[code] - first] = record["value"]
    borne_out = {code: np.sort(months[code][each["borne_out"]]) for code, each in records.items()}
    index = index_of_ordinals(np.arange(first, stop))
    return pd.DataFrame(grid.T, index, list(records), copy=False), borne_out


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
