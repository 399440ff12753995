"""The three files, as a PDF reader, a spreadsheet and a browser meet them."""

import csv
import dataclasses
import io
import pickle
import re
import shutil

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from hydromon.errors import Failure
from hydromon.messages import verbatim
from hydromon.reports.bulletin import Fallback, Logo, Skill
from hydromon.reports.bulletin.render import render_bulletin
from hydromon.reports.overrides import OverrideError
from hydromon.station import Station

NAMES = ["$x$ {{ 7 * 7 }} 100%s", "<script>alert(1)</script>", "=1+1", "Usina " + "W" * 60]
LOGO = Logo(b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 1"/>', "image/svg+xml")


@pytest.fixture(scope="module")
def bulletin(make):
    """With all that can crowd a station's page."""
    track_record = [Skill("issued", lead, 60, 0.2, 0.1, 0.3, 0.9) for lead in range(1, 13)]
    entries = [
        make.entry(
            station=Station(str(number), name, name, "<i>", "ES", -19.5, -40.0 - number, 76400.0),
            low_threshold=120,
            high_threshold=300,
            fallback=Fallback("nnar", Failure(verbatim(name))),
            previous=make.forecast(100, 200).iloc[0],
            track_record=track_record,
        )
        for number, name in enumerate(NAMES)
    ]
    return make.bulletin(*entries, issuer=NAMES[1], logo=LOGO, sources=NAMES[1])


@pytest.fixture(scope="module")
def files(bulletin):
    return render_bulletin(bulletin, ["pt-BR"])["pt-BR"]


def test_each_station_has_a_bookmarked_page_with_ssa_and_sarima(files):
    pdf = PdfReader(io.BytesIO(files["pdf"]))
    [stations] = [item for item in pdf.outline if isinstance(item, list)]
    assert [station.title for station in stations] == NAMES
    for station in stations:
        text = pdf.pages[pdf.get_destination_page_number(station)].extract_text()
        assert "SSA SARIMA" in text
        assert len(re.findall(r"777\s+888", text)) == 12
        # Only a name that takes many lines may push the track record onto a second page.
        assert "Previsão com dados até" in " ".join(text.split()) or station.title == NAMES[-1]


def test_a_very_long_word_does_not_shrink_the_pages(files):
    sizes = []

    def measure(text, page_matrix, text_matrix, font, size):
        if "Boletim" in text:
            sizes.append(abs(size * page_matrix[0] * text_matrix[0]))

    PdfReader(io.BytesIO(files["pdf"])).pages[0].extract_text(visitor_text=measure)
    assert max(sizes) == pytest.approx(20.2, abs=0.1)


def test_a_large_network_keeps_one_run_of_pages(make):
    entries = [make.entry(f"S{n:02}", record=make.record(first="2021-01")) for n in range(42)]
    pdf = PdfReader(io.BytesIO(render_bulletin(make.bulletin(*entries), ["en"])["en"]["pdf"]))
    [stations] = [item for item in pdf.outline if isinstance(item, list)]
    pages = [pdf.get_destination_page_number(station) for station in stations]
    assert pages == list(range(pages[0], pages[0] + 42))
    assert f"{pages[-1] + 1} / {len(pdf.pages)}" in pdf.pages[pages[-1]].extract_text()


def test_the_csv_has_every_forecast_and_no_formula(files):
    rows = list(csv.DictReader(io.StringIO(files["csv"].decode())))
    assert len(rows) == len(NAMES) * 3 * 12
    [row] = [r for r in rows if (r["station"], r["model"], r["lead"]) == ("2", "combined", "3")]
    expected = {"origin": "2021-12", "month": "2022-03", "q2.5": "102.5", "name": "'=1+1"}
    assert expected.items() <= row.items()


def test_the_same_bulletin_gives_the_same_bytes_whatever_came_later(make, bulletin, files):
    later = make.record(latest=9e5, first=make.month + 1, last=make.month + 30)
    entries = [
        dataclasses.replace(entry, record=pd.concat([entry.record, later]))
        for entry in reversed(bulletin.entries)
    ]
    copy = pickle.loads(pickle.dumps(dataclasses.replace(bulletin, entries=entries)))
    assert render_bulletin(copy, ["pt-BR"])["pt-BR"] == files


def test_one_section_can_be_overridden(make, tmp_path):
    (tmp_path / "bulletin").mkdir()
    (tmp_path / "bulletin" / "notes.html").write_text(
        '{% include "shipped/bulletin/notes.html" %}<p>Ask {{ bulletin.issuer }}.</p>'
    )
    text = make.text(make.entry(), overrides=tmp_path, issuer="us")
    assert text.endswith("Made with hydromon 1. Ask us.")


def test_an_override_that_starves_a_shipped_template_is_blamed(make, tmp_path):
    (tmp_path / "bulletin").mkdir()
    (tmp_path / "bulletin" / "parts.html").write_text("")
    with pytest.raises(OverrideError, match=r"bulletin/parts\.html"):
        make.text(make.entry(), overrides=tmp_path)


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium on the PATH")
    with sync_playwright() as playwright:
        options = ["--no-sandbox", "--disable-background-networking"]
        yield playwright.chromium.launch(executable_path=chromium, args=options)


@pytest.mark.parametrize("width", [360, 1200])
def test_in_a_browser_it_is_one_file_that_fits_the_screen(files, tmp_path, browser, width):
    path = tmp_path / "bulletin.html"
    path.write_bytes(files["html"])
    with browser.new_page(viewport={"width": width, "height": 800}) as page:
        fetched = []
        page.on("request", lambda request: fetched.append(request.url))
        page.goto(path.as_uri())
        assert [url for url in fetched if not url.startswith("data:")] == [path.as_uri()]
        assert page.locator("script").count() == 0
        assert page.locator(".station h3").all_inner_texts() == NAMES
        assert page.evaluate("document.documentElement.scrollWidth") == width
        assert page.locator(".logo").bounding_box()["height"] > 20
        assert page.locator(".plot .tick").first.bounding_box()["height"] > 10
