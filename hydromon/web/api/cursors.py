"""Answering with one page of rows, as JSON or CSV; or with all of them, as a workbook too.

Rows come in parts, a series each. A cursor names a part and a row in it, so that a late page
costs no more than the first.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import dropwhile, islice
from urllib.parse import urlencode

from fastapi import Response
from fastapi.responses import JSONResponse

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.reports.spreadsheet import csv_bytes
from hydromon.reports.workbook import MOST_ROWS, too_many_rows
from hydromon.web.api.downloads import attachment, flat, workbook
from hydromon.web.api.queries import Paged
from hydromon.web.visit import Visit

Rows = Iterable[Sequence[object]]
Parts = Mapping[int, Callable[[], Rows]]

_CURSOR = re.compile(r"([0-9]{1,9})\.([0-9]{1,9})")


def answer(visit: Visit, query: Paged, header: Sequence[str], parts: Parts) -> Response:
    if query.format == "xlsx":
        return workbook(visit, query, header, (row for _, row in _from_cursor(parts, "")))
    limit = MOST_ROWS if query.whole else query.limit
    found = list(islice(_from_cursor(parts, query.cursor), limit + 1))
    if query.whole and len(found) > limit:
        raise too_many_rows()
    rows = [row for _, row in found[:limit]]
    following = _link(visit, found[-1][0]) if len(found) > limit else None
    headers = {"Link": f'<{following}>; rel="next"'} if following else {}
    accepted = visit.request.headers.get("accept", "")
    if query.format == "csv" or (not query.format and accepted.startswith("text/csv")):
        headers |= attachment(visit, query, "csv")
        return Response(csv_bytes(header, flat(rows)), headers=headers, media_type="text/csv")
    items = [dict(zip(header, row, strict=True)) for row in rows]
    return JSONResponse({"items": items, "next": following}, headers=headers)


def whole(rows: Rows) -> Parts:
    return {0: lambda: rows}


def _from_cursor(parts: Parts, cursor: str) -> Iterator[tuple[str, Sequence[object]]]:
    keys, skip = list(parts), 0
    if cursor:
        match = _CURSOR.fullmatch(cursor)
        if not match or int(match[1]) not in parts:
            raise InputError(Message("cursor: use the address in `next`, as it is"))
        keys, skip = list(dropwhile(int(match[1]).__ne__, keys)), int(match[2])
    for key in keys:
        for place, row in list(enumerate(parts[key]()))[skip:]:
            yield f"{key}.{place}", row
        skip = 0


def _link(visit: Visit, cursor: str) -> str:
    asked = [pair for pair in visit.request.query_params.multi_items() if pair[0] != "cursor"]
    return f"{visit.path}?{urlencode([*asked, ('cursor', cursor)])}"
