"""Rows as an Excel workbook: in the reader's language, with units, and with real dates."""

import io
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from functools import partial
from typing import Any

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.reports.causes import cause_in_words
from hydromon.reports.templating import sentence_case
from hydromon.reports.translation import N_, Translator
from hydromon.stats.classes import CLASSES
from hydromon.variables import VARIABLES

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MOST_ROWS = 1_048_575

_HEADINGS = {
    "station": N_("Station"),
    "code": N_("Code"),
    "name": N_("Name"),
    "river": N_("River"),
    "basin": N_("Basin"),
    "state": N_("State"),
    "latitude": N_("Latitude"),
    "longitude": N_("Longitude"),
    "drainage_area_km2": N_("Drainage area (km²)"),
    "variable": N_("Variable"),
    "variables": N_("Variable"),
    "unit": N_("Unit"),
    "month": N_("Month"),
    "date": N_("Day"),
    "value": N_("Value"),
    "origin": N_("Origin"),
    "quality": N_("Quality"),
    "test": N_("Cause"),
    "source": N_("Source"),
    "resolution": N_("Resolution"),
    "first": N_("From"),
    "last": N_("To"),
    "first_month": N_("From"),
    "last_month": N_("To"),
    "months": N_("Months"),
    "model": N_("Model"),
    "kind": N_("Kind"),
    "lead": N_("Lead"),
    "mean": N_("Mean"),
    "days_seen": N_("Days seen"),
    "days_seen_least": N_("Days seen, least"),
    "days_seen_most": N_("Days seen, most"),
    "threshold": N_("Threshold"),
    "chance_under_threshold": N_("Chance of a month under the threshold"),
    "indicator": N_("Indicator"),
    "label": N_("Label"),
    "metric": N_("Score"),
    "n": N_("Pairs"),
    "season": N_("Season"),
    "year": N_("Year"),
    "revision": N_("Revision"),
    "issued_at": N_("Issue date"),
    "language": N_("Language"),
    "format": N_("Format"),
}
_WORDS = {"month": N_("month"), "day": N_("day"), "days": N_("days")}
_DATED = ("month", "date", "origin", "first", "last", "first_month", "last_month")
_DATE = re.compile(r"(\d{4})-(\d\d)(?:-(\d\d))?")
_FIRST_YEAR = 1900
"""Excel has no earlier dates."""


def workbook_bytes(
    t: Translator,
    title: str,
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    names: Mapping[str, str | None] | None = None,
) -> bytes:
    """Users' text stays text. Given the stations' `names`, they get a column after the codes."""
    import xlsxwriter

    columns, output = _columns(header, named=names is not None), io.BytesIO()
    wording = _wording(t)
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as book:
        sheet = book.add_worksheet(title[:31])
        day = "dd/mm/yyyy" if t.language == "pt-BR" else "yyyy-mm-dd"
        month = day.replace("dd/", "").replace("-dd", "")
        styles = [book.add_format({"num_format": each}) for each in (month, day)]
        bold = book.add_format({"bold": True})
        for at, name in enumerate(columns):
            heading = _heading(t, name)
            sheet.set_column(at, at, 26 if name in ("name", "test") else max(len(heading) + 3, 12))
            sheet.write_string(0, at, heading, bold)
        number = 0
        for number, row in enumerate(rows, 1):
            if number > MOST_ROWS:
                raise too_many_rows()
            cells = _completed(dict(zip(header, row, strict=True)), names or {})
            for at, name in enumerate(columns):
                value = cells[name]
                if name in _DATED and (dated := _as_date(value)):
                    sheet.write_datetime(number, at, dated[0], styles[dated[1]])
                elif isinstance(value, str) and value:
                    sheet.write_string(number, at, wording.get(name, str)(value))
                elif isinstance(value, int | float) and math.isfinite(value):
                    sheet.write_number(number, at, value)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, number, len(columns) - 1)
    return output.getvalue()


def too_many_rows() -> InputError:
    said = Message("a sheet holds %(most)s rows: ask for fewer stations or years")
    return InputError(said.filled(most=MOST_ROWS))


def _columns(header: Sequence[str], *, named: bool) -> list[str]:
    added = {"station": "name" if named else None, "variable": "unit"}
    # A score is in its own unit.
    stated = {*header, "unit"} if "metric" in header else set(header)
    pairs = ((name, added.get(name)) for name in header)
    return [each for name, more in pairs for each in (name, more not in stated and more) if each]


def _completed(cells: dict[str, Any], names: Mapping[str, str | None]) -> dict[str, Any]:
    variable = VARIABLES.get(cells.get("variable", ""))
    return {"name": names.get(cells.get("station", "")), "unit": variable and variable.unit} | cells


def _heading(t: Translator, name: str) -> str:
    if name in _HEADINGS:
        return t.gettext(_HEADINGS[name])
    if match := re.fullmatch(r"q([\d.]+)", name):
        # Not "Q90", which is the flow exceeded 90% of the time.
        return t.gettext("Percentile %(percent)s", percent=t.exact(float(match[1])))
    if match := re.fullmatch(r"volume_(.+)_hm3", name):
        return t.gettext("Volume (hm³), %(which)s", which=_heading(t, match[1]).lower())
    if (class_name := name.removeprefix("chance_")) in CLASSES:
        return t.gettext("Chance: %(class_name)s", class_name=t.class_name(class_name))
    return sentence_case(name)


def _wording(t: Translator) -> dict[str, Callable[[str], str]]:
    def word(name: str) -> str:
        return t.gettext(_WORDS[name]) if name in _WORDS else name

    return {
        "variable": t.variable,
        "variables": lambda names: ", ".join(map(t.variable, names.split())),
        "origin": t.origin,
        "quality": t.quality,
        "source": t.source,
        "kind": t.kind,
        "model": t.model,
        "test": partial(cause_in_words, t),
        "resolution": word,
        "unit": word,
    }


def _as_date(value: object) -> tuple[datetime, bool] | None:
    """With whether it names a day."""
    match = _DATE.fullmatch(value) if isinstance(value, str) else None
    if not match or int(match[1]) < _FIRST_YEAR:
        return None
    return datetime(int(match[1]), int(match[2]), int(match[3] or 1)), bool(match[3])  # noqa: DTZ001
