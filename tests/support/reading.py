"""Making files for the readers, and seeing what comes of them."""

import io
import zipfile
from collections import defaultdict

import openpyxl

from hydromon.pipeline.intake.settle import settle
from hydromon.readers import ReadOptions, read
from hydromon.readings import Completeness

HIDROWEB_PREAMBLE = [
    "Sistema de Informações Hidrológicas",
    "NivelConsistencia: 1 = Bruto, 2 = Consistido",
    "",
]


def parse(content, **options):
    encoded = content.encode() if isinstance(content, str) else content
    return read(encoded, "file", ReadOptions(**options))


def settled(parsed):
    """What each (station, variable, month) comes to, for a file that has no bad row."""
    assert parsed.problems == []
    months = defaultdict(list)
    for reading in parsed.readings:
        months[reading.station, reading.variable, f"{reading.month:%Y-%m}"].append(reading)
    return {key: settle([readings], Completeness()) for key, readings in months.items()}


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
