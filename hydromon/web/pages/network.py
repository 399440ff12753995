"""The network at a glance."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from fastapi import APIRouter, Response

from hydromon.months import months_between
from hydromon.pipeline.record.glance import Search, Standing, network_glance
from hydromon.stats.classes import CLASSES
from hydromon.store.recent import recent_values
from hydromon.web.access import Admitted, allow
from hydromon.web.charts import SPARK_MONTHS, sparkline
from hydromon.web.paging import PageNumber, page_of
from hydromon.web.responses import page

router = APIRouter()

_ORDERS: dict[str, Callable[[Standing], Any]] = {
    "code": lambda row: row.series.code,
    "name": lambda row: (row.series.name or row.series.code).casefold(),
    "class": lambda row: (*CLASSES, None).index(row.series.last_class),
    "late": lambda row: -row.months_late,
    "flags": lambda row: -row.series.open_flags,
}


@router.get("/")
@allow("viewer")
def network(visit: Admitted, number: PageNumber = 1) -> Response:
    search = Search(
        visit.typed("q"),
        basin=visit.optional("basin"),
        variable=visit.optional("variable"),
        class_name=visit.optional("class"),
        freshness=visit.optional("freshness"),
        flagged=bool(visit.optional("flagged")),
    )
    order = visit.optional_choice("order", _ORDERS) or "code"
    this_month = visit.installation.month_at(visit.now)
    with visit.reading() as connection:
        glance = network_glance(connection, this_month)
        found = sorted(search.among(glance.rows), key=_ORDERS[order])
        shown = page_of(found, number)
        recent = recent_values(connection, {row.series.code for row in shown.items}, SPARK_MONTHS)
    series = [row.series for row in glance.rows]
    classes = Counter(each.last_class for each in series)
    return page(
        visit,
        "network",
        month=glance.month,
        months_old=months_between(glance.month, this_month) - 1 if glance.month else 0,
        stations=len({each.code for each in series}),
        basins=sorted({each.basin for each in series if each.basin}),
        classes={name: classes[name] for name in CLASSES},
        freshness=Counter(row.freshness for row in glance.rows),
        flags=sum(each.open_flags for each in series),
        found=len(found),
        filtered=search != Search(),
        order=order,
        shown=shown,
        sparklines={key: sparkline(values) for key, values in recent.items()},
    )
