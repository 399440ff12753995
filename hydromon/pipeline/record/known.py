"""All that models may see of one series at a cut-off: its history and its supplement."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from hydromon.models.known import RAIN, Known
from hydromon.months import add_months, as_index, days_in, month_of, month_range
from hydromon.pipeline.record.catchment import areal_rain, gauge_levels, held_to_months
from hydromon.pipeline.record.cut import Cut
from hydromon.pipeline.record.cut_days import usable_days
from hydromon.pipeline.record.history import History, prepare_history
from hydromon.pipeline.record.supplement import Seen, Supplement
from hydromon.stats.series import Floats
from hydromon.store.day_records import DayRecord


class Knowledge:
    """One series at one origin, which is the last month of its history."""

    def __init__(self, history: History, variable: str, supplement: Supplement, seen: Seen) -> None:
        self._history = history
        self._variable = variable
        self._supplement = supplement
        self._origin = month_of(history.observed.index[-1])
        self._indices = {name: supplement.published(name, self._origin) for name in seen.indices}
        self._gauges = self._checked_gauges(seen.gauges)

    def for_training(self) -> Known:
        """With no part of the first month, so that one fit serves every cut-off.

        And with no fills, which are smoother than what they stand for and make a model too sure.
        """
        return self._known(self._history.tempered, 0)

    def for_forecast(self, days_seen: int) -> Known:
        return self._known(self._history.completed, days_seen)

    def _known(self, months: pd.Series, day: int) -> Known:
        record, part = self._supplement.days, self._supplement.part(self._origin, day)
        first = min(record.first, self._origin)
        days = _daily(self._days(record, part, first, day, self._history), first)
        rain = self._rain(day)
        return Known(months, days, self._indices | ({} if rain is None else {RAIN: rain}))

    def _days(
        self, record: DayRecord, part: DayRecord, first: date, day: int, history: History
    ) -> Floats:
        days = usable_days(record, part, first, self._origin, day)
        disbelieved = history.disbelieved
        if self._origin in disbelieved:
            # The days since have only that month to be judged by.
            disbelieved.append(add_months(self._origin, 1))
        for month in disbelieved:
            if month >= first:
                days[(month - first).days :][: days_in(month)] = np.nan
        return days

    def _checked_gauges(self, codes: list[str]) -> dict[str, History]:
        if not codes or not self._supplement.rain:
            return {}
        # A gauge that is linked but not used must not sway the checks of the others.
        rain = self._supplement.rain
        cut = Cut(replace(rain, values=rain.values[codes]), codes, self._origin)
        checked = {code: prepare_history(cut.around(code), longest_gap=0) for code in codes}
        return {code: history for code, history in checked.items() if history.last_month}

    def _rain(self, day: int) -> pd.Series | None:
        if not self._gauges:
            return None
        first = min(month_of(each.observed.index[0]) for each in self._gauges.values())
        span = month_range(first, self._origin)
        index = as_index(span)
        # A suspect total is left out, though its days that passed their own screening count.
        months = np.column_stack([each.sound.reindex(index) for each in self._gauges.values()])
        levels = gauge_levels(months)
        monthly = areal_rain(months, levels)
        days = np.column_stack(
            [
                self._days(
                    self._supplement.rain_days[code],
                    self._supplement.part(self._origin, day, code),
                    first,
                    day,
                    history,
                )
                for code, history in self._gauges.items()
            ]
        )
        if np.isnan(days).all():
            return None if np.isnan(monthly).all() else pd.Series(monthly, index)
        lengths = np.array([days_in(month) for month in span])
        return _daily(held_to_months(areal_rain(days, levels), monthly, lengths), first)


def _daily(values: Floats, first: date) -> pd.Series | None:
    if np.isnan(values).all():
        return None
    return pd.Series(values, pd.period_range(first, periods=len(values), freq="D"))
