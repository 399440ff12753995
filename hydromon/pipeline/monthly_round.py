"""The whole monthly round: check, fill, train if due, forecast, verify, publish."""

from dataclasses import dataclass
from datetime import date

from hydromon.pipeline.forecasting.forecast import Outcome, forecast
from hydromon.pipeline.forecasting.verify import verify
from hydromon.pipeline.publishing.publish import Publication, publish
from hydromon.pipeline.record.assess import assess_stale
from hydromon.pipeline.selection import select_month, select_series
from hydromon.pipeline.work import Work


@dataclass(frozen=True)
class MonthReport:
    month: date
    outcomes: list[Outcome]
    publication: Publication


def run_month(work: Work, month: date | None = None, basin: str | None = None) -> MonthReport:
    month = select_month(work, month)
    series = select_series(work.installation, basin=basin)
    unchecked = assess_stale(work)
    outcomes = forecast(work, month, series)
    outcomes += [Outcome(each, "failed", detail=why.detail) for each, why in unchecked.items()]
    verify(work, series)
    return MonthReport(month, outcomes, publish(work, month, basin))
