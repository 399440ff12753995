"""Making files for the readers, and seeing what comes of them."""

import io
import zipfile
from typing import NamedTuple

import openpyxl

from hydromon.pipeline.intake.frames import settle_file
from hydromon.pipeline.record.settle import Said, settle
from hydromon.readers import ReadOptions, read
from hydromon.readings import Completeness

HIDROWEB_PREAMBLE = [
    "Sistema de Informações Hidrológicas",
    "NivelConsistencia: 1 = Bruto, 2 = Consistido",
    "",
]


class Value(NamedTuple):
    value: float
    doubt: str | None = None


def parse(content, **options):
    encoded = content.encode() if isinstance(content, str) else content
    return read(encoded, "file", ReadOptions(**options))


def settled(parsed):
    """What each (station, variable, month) comes to, for a file that has no bad row."""
    assert parsed.problems == []
    return {
        (*key, f"{month:%Y-%m}"): as_value(each)
        for key, months in settle_file(parsed).items()
        for month, each in months.items()
    }


def values(parsed):
    return {key: month.value for key, month in settled(parsed).items() if month}


def by_month(content, **options):
    """The values of a file that holds one series."""
    found = values(parse(content, **options))
    assert len({key[:2] for key in found}) == 1
    return {month: value for (_, _, month), value in found.items()}


def told(parsed):
    return "\n".join(map(str, parsed.notes))


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(sheets, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def hidroweb_header(prefix="Vazao"):
    days = [f"{prefix}{day:02}" for day in range(1, 32)]
    figure = "Total" if prefix == "Chuva" else "Media"
    first = ["EstacaoCodigo", "NivelConsistencia", "Data", "Hora", "MediaDiaria", figure]
    return first + days + [f"{day}Status" for day in days]


def hidroweb_row(date, days, *, level=1, figure=None, hour="", statuses=None, code="48000"):
    """A row's cells, as numbers and text. One with an `hour` is not a daily mean."""
    days = [*days, *[None] * (31 - len(days))]
    codes = [(statuses or {}).get(day, int(value is not None)) for day, value in enumerate(days, 1)]
    return [code, level, date, hour, 0 if hour else 1, figure, *days, *codes]


def hidroweb(rows, prefix="Vazao", generation=2):
    def spelt(cell):
        text = "" if cell is None else str(cell).replace(".", ",")
        return f'"{text}"' if generation == 3 and "," in text else text

    header = ";".join(hidroweb_header(prefix))
    lines = [";".join(map(spelt, row)) + ";" * (generation < 3) for row in rows]
    if generation == 1:
        top = [*(f"// {line}" for line in HIDROWEB_PREAMBLE), f"\r//{header};"]
    else:
        top = [*HIDROWEB_PREAMBLE, header]
    return "\n".join([*top, *lines, ""]).encode("latin-1")


def as_value(month):
    return month.figure and Value(month.figure.value, month.figure.doubt)


def one_month(deliveries, rules=None):
    """What one month's readings, grouped by delivery, come to."""
    first = deliveries[0][0]
    said = Said(first.variable, {first.month: deliveries})
    return as_value(settle(said, rules or Completeness())[first.month])


def after(*files):
    """What files of one series and one month come to, delivered one by one."""
    parts = [parse(file, station="A") for file in files]
    [variable] = {said.variable for each in parts for said in (*each.readings, *each.timed)}
    months = {reading.month for each in parts for reading in each.readings}
    readings = {month: [each.readings for each in parts] for month in months}
    timed = [series.timed for each in parts for series in each.timed]
    [month] = settle(Said(variable, readings, timed), Completeness()).values()
    return as_value(month)
