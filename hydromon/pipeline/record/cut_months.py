"""The months of a series that forecasts cut part-way, kept as delivered until a day is named."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import date

from hydromon.months import add_months
from hydromon.pipeline.record.said import said_about
from hydromon.pipeline.record.settle import Said
from hydromon.pipeline.record.settle.part import settle_part
from hydromon.store.aliases import counted_at
from hydromon.store.database import Connection
from hydromon.store.day_records import NO_DAYS, DayRecord, overruled_months, record_of
from hydromon.store.days import days_of
from hydromon.store.stations import Series, find_series


@dataclass(frozen=True)
class CutMonths:
    said: Said
    overruled: Collection[date] = ()
    """The months that an operator rejected, or gave another value."""
    stage: Said | None = None
    """Only where there are curves."""
    rejected_stages: Collection[date] = ()
    _settled: dict[tuple[date, int], DayRecord] = field(default_factory=dict, compare=False)

    def after(self, origin: date, day: int) -> DayRecord:
        """The first days of the next month. Those stored saw the rest of it, so are not used."""
        month = add_months(origin, 1)
        if not day or month in self.overruled:
            return NO_DAYS
        if (month, day) not in self._settled:
            stage = None if month in self.rejected_stages else self.stage
            self._settled[month, day] = record_of(month, settle_part(self.said, month, day, stage))
        return self._settled[month, day]


def load_cut_months(
    connection: Connection, series: Series, revision: int, origins: tuple[date, date]
) -> CutMonths:
    """The month after each origin from the first to the last, as it stood at that revision."""
    span = add_months(origins[0], 1), add_months(origins[1], 1)
    said = _said(connection, series, revision, span)
    months = CutMonths(said, set(overruled_months(connection, series, revision, span)))
    if said.curves:
        for stage in find_series(
            connection, stations=[series.station], variable="stage", unlisted=True
        ):
            ruled = overruled_months(connection, stage, revision, span)
            return replace(
                months,
                stage=_said(connection, stage, revision, span),
                rejected_stages={month for month, rejected in ruled.items() if rejected},
            )
    return months


def _said(connection: Connection, series: Series, revision: int, span: tuple[date, date]) -> Said:
    said = said_about(connection, series, counted_at(connection, series, revision), span, revision)
    # Each month of the span is settled alone, against the stored days before it.
    within = days_of(connection, series, span[0], add_months(span[1], -1), revision=revision)
    return replace(said, earlier={**said.earlier, **within})
