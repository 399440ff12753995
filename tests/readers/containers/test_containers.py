"""Zips and workbooks, and the limits on them."""

import io
import zipfile
from datetime import date
from pathlib import Path

import pytest

from hydromon.errors import InputError
from hydromon.readers import Limits, read
from tests.support.reading import by_month, parse, values, workbook, zipped

TABLE = "station,date,value\nA,2020-01,1\n"
ROWS = [["Estação", "Data", "Valor"], [6.0, date(2020, 1, 1), 1.234], [6, date(2020, 2, 1), 2]]


def with_sheet_edited(old, new):
    with zipfile.ZipFile(io.BytesIO(workbook({"a": ROWS}))) as book:
        return zipped({name: book.read(name).replace(old, new) for name in book.namelist()})


def ods(rows):
    names = ("office", "table", "text")
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in names)
    table = f'<table:table table:name="a">{rows}</table:table>'
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
        }
    )


def ods_row(*texts, rows=1, columns=1):
    cell = (
        f'<table:table-cell table:number-columns-repeated="{columns}" office:value-type="string">'
    )
    cells = "".join(f"{cell}<text:p>{text}</text:p></table:table-cell>" for text in texts)
    return f'<table:table-row table:number-rows-repeated="{rows}">{cells}</table:table-row>'


def test_a_zip_of_zips_is_read_and_other_kinds_are_listed_as_skipped():
    inner = zipped({"b.bin": TABLE.replace("A", "B"), "book.xlsx": workbook({"a": ROWS})})
    others = {"logo.png": bytes(range(256)) * 2, "empty.csv": "", "folder/": ""}
    parsed = parse(zipped({"a.csv": TABLE, "inner.zip": inner, **others}))
    assert {key[0] for key in values(parsed)} == {"A", "B", "6"}
    assert [each.file for each in parsed.skipped] == ["file/logo.png", "file/empty.csv"]


def test_a_member_that_cannot_be_used_is_a_problem_not_a_skip():
    members = {"a.csv": TABLE, "b.csv": "date,value\n2020-01,1", "c.zip": zipped({"a": TABLE})[:-9]}
    parsed = parse(zipped(members))
    assert [(each.file, each.line) for each in parsed.problems] == [
        ("file/b.csv", 1),
        ("file/c.zip", None),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({}), "nothing in it"),
        (zipped({"read.me": "Hello"}), "nothing in it.*\n  file/read.me: no header"),
        (zipped({"a": TABLE})[:-30], "damaged or cut short"),
        (zipped({"a": TABLE}, zipfile.ZIP_STORED).replace(b"-01,1", b"-01,7"), "file/a: .*damaged"),
        (zipped({"a": TABLE}, zipfile.ZIP_BZIP2), "unusual way"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "a document"),
        (with_sheet_edited(b"</sheetData>", b"<c"), "workbook is damaged"),
        (workbook({"a": []}), "no values"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"%PDF-1.7\n", "not text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=message):
        parse(content)


@pytest.mark.parametrize(
    ("content", "limits", "message"),
    [
        (TABLE.encode(), Limits(max_file_bytes=10), "the file is over the limit"),
        (zipped({"a": TABLE * 999}), Limits(max_file_bytes=9999), "file/a is over the limit"),
        (
            zipped({n: zipped({"a": TABLE * 99}) for n in "abc"}),
            Limits(max_unzipped_bytes=9000),
            "unzipped",
        ),
        (workbook({"a": ROWS}), Limits(max_unzipped_bytes=5000), "unzipped"),
        (zipped({"a": zipped({"b": TABLE})}), Limits(max_nesting=1), "nested over 1 deep"),
    ],
    ids=["file", "member", "members together", "workbook", "nesting"],
)
def test_limits(content, limits, message):
    assert read(content, "file").readings
    with pytest.raises(InputError, match=message):
        read(content, "file", limits=limits)


@pytest.mark.parametrize(
    "content",
    [
        with_sheet_edited(b'r="C3"', b'r="XFD1048576"'),
        ods(ods_row("1", rows=1_000_000, columns=16_000)),
        ("date" + ",A" * 10_000 + "\n2020-01" * 10_000).encode(),
    ],
    ids=["xlsx", "ods", "csv"],
)
def test_a_small_file_that_spans_a_huge_sheet_is_refused(content):
    with pytest.raises(InputError, match=r"span over|damaged"):
        parse(content)


def test_a_workbook_gives_its_numbers_dates_and_row_numbers():
    parsed = parse(workbook({"a": [[], ["Relatório"], *ROWS, [6, 43891, "três"]]}))
    assert [(r.station, r.month.month, r.figure) for r in parsed.readings] == [
        ("6", 1, 1.234),
        ("6", 2, 2),
    ]
    assert [problem.line for problem in parsed.problems] == [6]


def test_sheets_may_name_their_stations_and_others_are_skipped():
    rows = [row[1:] for row in ROWS]
    sheets = {"Notas": [["Olá"]], "Furnas (6)": rows, "56994500": rows, "Rascunho": ROWS}
    parsed = parse(workbook(sheets, hidden=["Rascunho"]))
    assert {key[0] for key in values(parsed)} == {"6", "56994500"}
    assert sorted(str(each.file) for each in parsed.skipped) == [
        "file, sheet 'Notas'",
        "file, sheet 'Rascunho'",
    ]


def test_xls():
    content = Path(__file__).with_name("table.xls").read_bytes()
    assert values(parse(content)) == {("6", "flow", "2020-01"): 1.234}


def test_ods_and_a_csv_opened_into_one_column():
    assert by_month(ods(ods_row("date", "A") + ods_row("2020-01", "1,5"))) == {"2020-01": 1.5}
    assert by_month(workbook({"a": [["date;A"], ["2020-01;1,5"]]})) == {"2020-01": 1.5}
