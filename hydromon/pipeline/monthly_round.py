"""The whole monthly round: check, fill, train if due, forecast, verify, publish."""

from dataclasses import dataclass, replace
from datetime import date

from hydromon.pipeline.forecasting.forecast import Outcome, forecast, merged
from hydromon.pipeline.forecasting.verify import verify
from hydromon.pipeline.publishing.cut_off import day_to_date, published_day
from hydromon.pipeline.publishing.proof import require_publishable
from hydromon.pipeline.publishing.publish import Intent, Publication, publish
from hydromon.pipeline.record.assess import assess_stale
from hydromon.pipeline.selection import select_month, select_series
from hydromon.pipeline.work import Work


@dataclass(frozen=True)
class MonthReport:
    month: date
    outcomes: list[Outcome]
    publication: Publication


def run_month(
    work: Work,
    month: date | None = None,
    basin: str | None = None,
    day: int | None = None,
    intent: Intent = "publish",
) -> MonthReport:
    """Forecasts see up to that `day` of the next month: by default, as its last edition's did."""
    month = select_month(work, month)
    require_publishable(work, month, basin)
    if day is None:
        day = published_day(work, month, basin) or 0
    series = select_series(work.installation, basin=basin)
    unchecked = assess_stale(work)
    outcomes = forecast(work, month, series, day)
    outcomes += [Outcome(each, "failed", detail=why.detail) for each, why in unchecked.items()]
    verify(work, series)
    return MonthReport(month, outcomes, publish(work, month, basin, day, intent))


def run_to_date(
    work: Work, month: date, basin: str | None = None, intent: Intent = "publish"
) -> MonthReport:
    """With the days that are in. The plain forecast is made too, so that its record goes on."""
    day = day_to_date(work, month, basin)
    plain = forecast(work, month, select_series(work.installation, basin=basin)) if day else []
    report = run_month(work, month, basin, day, intent)
    return replace(report, outcomes=merged(plain, report.outcomes))
