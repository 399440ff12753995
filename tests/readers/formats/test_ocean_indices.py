from datetime import date

import pytest

import hydromon
from hydromon.errors import InputError
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.reread import reread
from hydromon.pipeline.intake.retract import retract
from hydromon.pipeline.record.exports import index_rows
from hydromon.readers import ReadOptions, read
from tests.support.open_servers import psl_file

YEARS = {2023: [-0.72, 0.0, 1.5] * 4, 2024: [1.82, -1.0]}
FILE = psl_file(YEARS)


def index(content, **options):
    [found] = read(content, "index", ReadOptions(**options)).indices
    return found


@pytest.mark.parametrize(
    "content",
    [
        FILE,
        b"Downloaded from NOAA\n" + FILE.replace(b"\n 2024", b"\n revised:\n 2024"),
        FILE.decode().replace("\n", "\r\n").encode("utf-16"),
        FILE.replace(b"-99.99", b" -9.90"),
        b"\n".join(b",".join(line.split()) for line in FILE.split(b"\n")),
        b"\n".join(b";".join(line.split()).replace(b".", b",") for line in FILE.split(b"\n")),
    ],
)
def test_psls_layout_however_saved(content):
    found = index(content)
    assert found.name == "nino34"
    assert list(found.values.values()) == YEARS[2023] + YEARS[2024]
    assert max(found.values) == date(2024, 2, 1)


def test_the_name_comes_from_the_notes_or_the_option():
    assert index(psl_file({2024: [26.5]}, "Nino 3.4 Mean")).name == "nino34-sst"
    assert index(psl_file(YEARS, "AMO unsmoothed"), station="AMO").name == "amo"
    with pytest.raises(InputError, match="name it with --station"):
        index(psl_file(YEARS, "AMO unsmoothed"))


def test_a_mean_of_three_months_is_dated_by_its_last():
    table = b" SEAS  YR   TOTAL   ANOM\n  NDJ 2023  28.5  1.95\n  DJF 2024  28.4  1.78\n"
    assert index(table).values == {date(2024, 1, 1): 1.95, date(2024, 2, 1): 1.78}
    assert index(psl_file({2024: [1.78]}, "ONI from CPC")).values == {date(2024, 2, 1): 1.78}


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (b"1.82", b"1.8x", "not a number"),
        (b"   1.82", b"", "twelve"),
        (b"\n 2024", b"\n 2023", "twice"),
    ],
)
def test_a_bad_row_is_named(old, new, said):
    [problem] = read(FILE.replace(old, new), "index").problems
    assert problem.line == 3
    assert said in str(problem)


@pytest.mark.parametrize(
    ("file", "name", "month", "value"),
    [
        ("nina34.anom.data", "nino34", "2024-08", -0.07),
        ("tna.data", "tna", "2024-08", 1.16),
        ("tsa.data", "tsa", "2024-08", 0.42),
        ("oni.ascii.txt", "oni", "2025-04", -0.19),
    ],
)
def test_noaas_files(reference_data, file, name, month, value):
    last = hydromon.read(reference_data / "indices" / file).iloc[-1]
    assert (last.station, last.variable, f"{last.date:%Y-%m}", last.value) == (
        name,
        "index",
        month,
        value,
    )


def test_an_index_is_kept_revised_and_retracted_like_any_delivery(work):
    ingest(work, FILE, "first.data")
    report = ingest(work, psl_file({2024: [1.9, -1.0, 0.5]}), "second.data")
    assert "Index nino34, 2024-01 to 2024-03: 1 new, 1 revised" in str(report.message)
    assert reread(work).revision is None
    assert [row[2] for row in index_rows(work.installation)][-4:] == [1.5, 1.9, -1.0, 0.5]
    retract(work, report.delivery, "a draft")
    assert [row[2] for row in index_rows(work.installation)][-2:] == [1.82, -1.0]
    with pytest.raises(InputError, match="2024-07 is in the future"):
        ingest(work, psl_file({2024: [1.0] * 7}), "third.data")
