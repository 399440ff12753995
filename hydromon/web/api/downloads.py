"""An answer as a file to keep: a name that says what it holds, and the workbook."""

import re
from collections.abc import Iterable, Iterator, Sequence

from fastapi import Response

from hydromon.pipeline.selection import station_coded
from hydromon.reports.translation import N_, Translator, translator
from hydromon.reports.workbook import XLSX, workbook_bytes
from hydromon.store.stations import stations_by_code
from hydromon.text import folded
from hydromon.web.api.queries import Paged
from hydromon.web.visit import Visit

_TITLES = {
    "stations": N_("Stations"),
    "observations": N_("Months"),
    "days": N_("Days"),
    "flags": N_("Open flags"),
    "indicators": N_("Indicators"),
    "forecasts": N_("Forecasts"),
    "seasons": N_("The next months together"),
    "accuracy": N_("Audit"),
    "bulletins": N_("Bulletins"),
}
_LONGEST_PART = 50


def workbook(
    visit: Visit, query: Paged, header: Sequence[str], rows: Iterable[Sequence[object]]
) -> Response:
    t = _reader(visit, query)
    with visit.reading() as connection:
        names = {code: each.name for code, each in stations_by_code(connection).items()}
    content = workbook_bytes(t, _title(visit, t), header, flat(rows), names)
    return Response(content, headers=attachment(visit, query, "xlsx"), media_type=XLSX)


def attachment(visit: Visit, query: Paged, suffix: str) -> dict[str, str]:
    """The header that names it, such as days-flow-colatina-56994500-2024-06-15.xlsx."""
    t, asked = _reader(visit, query), vars(query)
    codes, station = asked.get("station", ()), None
    if len(codes) == 1:
        with visit.reading() as connection:
            station = station_coded(connection, codes[0])
    parts = [
        _title(visit, t),
        t.variable(asked.get("variable") or ""),
        *((station.name, station.code) if station else [asked.get("basin")]),
        str(visit.installation.local(visit.now).date()),
    ]
    words = re.findall(r"[a-z0-9]+", folded(" ".join((e or "")[:_LONGEST_PART] for e in parts)))
    return {"Content-Disposition": f'attachment; filename="{"-".join(words)}.{suffix}"'}


def flat(rows: Iterable[Sequence[object]]) -> Iterator[list[object]]:
    """A list goes in one cell, with spaces between."""
    return ([" ".join(cell) if isinstance(cell, list) else cell for cell in row] for row in rows)


def _reader(visit: Visit, query: Paged) -> Translator:
    return translator(query.language, visit.installation.overrides) if query.language else visit.t


def _title(visit: Visit, t: Translator) -> str:
    return t.gettext(_TITLES[visit.path.rpartition("/")[2]])
