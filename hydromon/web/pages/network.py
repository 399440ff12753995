"""The network at a glance; or, for the public, the front page."""

from collections import Counter
from collections.abc import Callable
from datetime import date
from typing import Any

from fastapi import APIRouter, Response

from hydromon.months import add_months, months_between
from hydromon.pipeline.record.crossings import current_crossings
from hydromon.pipeline.record.glance import Search, Standing, network_glance
from hydromon.stats.classes import CLASSES, LEANS, Lean, lean_of
from hydromon.store.database import Connection
from hydromon.store.flags import FlagFilter, count_flags
from hydromon.store.recent import recent_values
from hydromon.store.seasons import chances_from
from hydromon.web.access import Admitted, allow
from hydromon.web.charts import SPARK_MONTHS, sparkline
from hydromon.web.network_map import console_map
from hydromon.web.pages.bulletins import front
from hydromon.web.paging import PageNumber, page_of
from hydromon.web.responses import page

router = APIRouter()

_SEASON_MONTHS, _FLAG_MONTHS = 3, 12
_ORDERS: dict[str, Callable[[Standing], Any]] = {
    "code": lambda row: row.series.code,
    "name": lambda row: (row.series.name or row.series.code).casefold(),
    "class": lambda row: (*CLASSES, None).index(row.series.last_class),
    "late": lambda row: -row.months_late,
    "flags": lambda row: -row.series.open_flags,
}


@router.get("/")
@allow("viewer", bulletins=True)
def network(visit: Admitted, number: PageNumber = 1) -> Response:
    if not visit.user:
        return front(visit)
    search = Search(
        visit.typed("q"),
        basin=visit.optional("basin"),
        variable=visit.optional("variable"),
        class_name=visit.optional("class"),
        freshness=visit.optional("freshness"),
        flagged=bool(visit.optional("flagged")),
    )
    order, lean = (
        visit.optional_choice("order", _ORDERS) or "code",
        visit.optional_choice("lean", LEANS),
    )
    today = visit.installation.local(visit.now).date()
    with visit.reading() as connection:
        glance = network_glance(connection, today.replace(day=1))
        leans = _leans(connection, glance.month, glance.rows)
        found = sorted(search.among(glance.rows), key=_ORDERS[order])
        found = [row for row in found if lean in (None, _lean_name(leans, row))]
        shown = page_of(found, number)
        recent = recent_values(connection, {row.series.code for row in shown.items}, SPARK_MONTHS)
        crossings = current_crossings(connection, glance, today)
        since = add_months(glance.month or today.replace(day=1), 1 - _FLAG_MONTHS)
        flags = count_flags(connection, FlagFilter(since=since))
    series = [row.series for row in glance.rows]
    classes = Counter(row.series.last_class for row in glance.rows if row.freshness == "current")
    leaning = Counter(each.name for each in leans.values())
    return page(
        visit,
        "network",
        month=glance.month,
        season=glance.month and [add_months(glance.month, n) for n in (1, _SEASON_MONTHS)],
        months_old=months_between(glance.month, today) - 1 if glance.month else 0,
        stations=len({each.code for each in series}),
        basins=sorted({each.basin for each in series if each.basin}),
        classes={name: classes[name] for name in CLASSES},
        leaning={name: leaning[name] for name in LEANS},
        leans=leans,
        crossings=crossings,
        map=console_map(visit.t, found, leans, crossings, ahead=visit.typed("map") == "ahead"),
        freshness=Counter(row.freshness for row in glance.rows),
        flags=flags,
        flags_since=since,
        found=len(found),
        filtered=search != Search() or lean,
        order=order,
        shown=shown,
        sparklines={key: sparkline(values) for key, values in recent.items()},
    )


def _leans(connection: Connection, month: date | None, rows: list[Standing]) -> dict[int, Lean]:
    """By series id, of the three months after the network's."""
    wanted = {row.series.series_id for row in rows if row.freshness == "current"}
    found = chances_from(connection, month, _SEASON_MONTHS) if month else []
    return {
        e.series: lean_of(e.class_chances, e.usual_chances) for e in found if e.series in wanted
    }


def _lean_name(leans: dict[int, Lean], row: Standing) -> str:
    lean = leans.get(row.series.series_id or 0)
    return lean.name if lean else ""
