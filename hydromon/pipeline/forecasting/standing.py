"""Which stored outlooks still stand, and so are not to be made again."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from hydromon.models.registry import DAY_MODELS
from hydromon.months import add_months
from hydromon.pipeline.forecasting.recipe import Recipe, recipe_for
from hydromon.pipeline.record.cut_days import part_month
from hydromon.pipeline.record.cut_months import load_cut_months
from hydromon.pipeline.record.supplement import Seen, Stock
from hydromon.pipeline.work import Work
from hydromon.store.database import Connection
from hydromon.store.forecasts import Outlook, outlooks_within
from hydromon.store.revisions import latest_revision
from hydromon.store.stations import Series


class Asked(NamedTuple):
    """The first and last origin, and the cut-off day."""

    first: date
    last: date
    day: int


def standing_outlooks(
    work: Work, connection: Connection, stock: Stock, asked: Mapping[Series, Asked]
) -> dict[Series, list[Outlook]]:
    """For each series, those that today's data and settings give."""
    stored = outlooks_within(connection, {series: each[:2] for series, each in asked.items()})
    return {
        series: _standing(work, connection, stock, series, stored[series], each.day)
        for series, each in asked.items()
    }


def already_made(
    work: Work, connection: Connection, offers: Mapping[tuple[Series, date], Seen]
) -> list[tuple[Series, Outlook]]:
    """Those that stand for each series and origin, where what it is offered is known."""
    spans: dict[Series, tuple[date, date]] = {}
    for series, origin in offers:
        first, last = spans.get(series, (origin, origin))
        spans[series] = min(first, origin), max(last, origin)
    return [
        (series, each)
        for series, stored in outlooks_within(connection, spans).items()
        for each in _alike(stored, recipe_for(work.settings, series.station))
        if (series, each.origin) in offers and _serves(each, offers[series, each.origin])
    ]


def _alike(stored: list[Outlook], recipe: Recipe) -> list[Outlook]:
    return [each for each in stored if each.current and each.recipe == vars(recipe)]


def _standing(
    work: Work,
    connection: Connection,
    stock: Stock,
    series: Series,
    stored: list[Outlook],
    day: int,
) -> list[Outlook]:
    recipe = recipe_for(work.settings, series.station)
    alike = _alike(stored, recipe)
    if not alike or not recipe.reads_days:
        return alike
    origins = [each.origin for each in alike]
    stock = stock.cut_after(min(origins), max(origins), day)
    # What an outlook saw does not depend on the stored days, so none is read.
    supplement = stock.supplement(connection, series, add_months(max(origins), 1), date.max)
    return [each for each in alike if _serves(each, supplement.seen(each.origin, day))]


def _serves(outlook: Outlook, wanted: Seen) -> bool:
    """Other gauges or indices make a new outlook. New values of the same ones do not."""
    is_of_release_1 = outlook.days_digest is None
    if not is_of_release_1 and (outlook.gauges, outlook.indices) != (wanted.gauges, wanted.indices):
        return False
    if outlook.lead_model not in DAY_MODELS:
        return True
    return (outlook.days_digest or "") == wanted.days_digest and (
        outlook.days_seen == wanted.days_seen or outlook.cut_off_day == wanted.cut_off_day
    )


def with_days_checked(connection: Connection, series: Series, outlook: Outlook) -> Outlook:
    """`current` also turns false if the days of its first month, up to its cut-off, are revised."""
    if not (outlook.current and outlook.cut_off_day):
        return outlook
    origin, day = outlook.origin, outlook.cut_off_day
    months = load_cut_months(connection, series, latest_revision(connection), (origin, origin))
    now = part_month(months.after(origin, day), origin, day)
    return replace(outlook, current=now.digest == outlook.days_digest)


def freshest(connection: Connection, series: Series, outlooks: list[Outlook]) -> Outlook | None:
    """Of the last origin's, the one that saw furthest, unless its data have been revised."""
    last = [each for each in outlooks if each.origin == outlooks[-1].origin]
    checked = [with_days_checked(connection, series, each) for each in last]
    return max(checked, key=lambda e: (e.current, e.current and e.days_seen, e.id), default=None)
