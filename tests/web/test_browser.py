"""The console in a real browser."""

import io
import os
import re
import shutil
import subprocess
import sys
import zipfile
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.stations import edit_station
from hydromon.store.users import find_user
from tests.support.catchments import deliver_days, flow, rain
from tests.support.reading import hidroweb, hidroweb_row
from tests.support.samples import dated, observations, river
from tests.web.serving import PASSWORD, SETTINGS

PATIENCE_MS = 90_000
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("needs chromium on the PATH")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=quiet)


@pytest.fixture
def new_page(browser):
    """A tab that must meet no script error, break no policy and ask nothing of another host."""
    faults = []
    with ExitStack() as stack:

        def make(address, **options):
            context = browser.new_context(base_url=address, **{"locale": "en-GB"} | options)
            page = stack.enter_context(context).new_page()
            page.set_default_timeout(PATIENCE_MS)
            page.on("pageerror", faults.append)
            page.on("console", lambda line: line.type == "error" and faults.append(line.text))
            ours = (address, "data:")
            page.on("request", lambda sent: sent.url.startswith(ours) or faults.append(sent.url))
            return page

        yield make
    assert faults == []


@pytest.fixture
def real_server(new_work):
    work = new_work(SETTINGS + "workers.count = 1")
    with subprocess.Popen(
        [sys.executable, "-m", "hydromon", "serve", "--port", "0"],
        env=os.environ | {"HYDROMON_HOME": str(work.installation.home)},
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            yield work, "".join(process.stderr.readline() for _ in range(3))
        finally:
            process.terminate()
        assert "Traceback" not in process.communicate(timeout=60)[1]


def hidroweb_zip():
    flows = river()
    flows["2009-03"] *= 10
    rows = [
        hidroweb_row(f"01/{month.month:02}/{month.year}", [round(flow, 2)] * month.days_in_month)
        for month, flow in flows.items()
    ]
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as members:
        members.writestr("vazoes_C_00048000.csv", hidroweb(rows))
    return {"name": "hidroweb.zip", "mimeType": "application/zip", "buffer": archive.getvalue()}


def log_in(page, name, path="/"):
    """By keyboard alone."""
    page.goto(path)
    expect(page.locator("[name=name]")).to_be_focused()
    for text, key in ((name, "Tab"), (PASSWORD, "Enter")):
        page.keyboard.type(text)
        page.keyboard.press(key)
    page.wait_for_url(lambda url: "/login" not in url)


def view_of(plot):
    first, last = map(int, plot.get_attribute("data-view").split())
    return first, last - first


def test_from_the_first_start_to_a_bulletin(real_server, new_page):
    work, greeting = real_server
    assert "hydromon user add NAME --role admin" in greeting
    page = new_page(re.search(r"http://127\.0\.0\.1:\d+", greeting)[0])
    page.goto("/")
    expect(page.get_by_text("Nobody can log in yet")).to_be_visible()
    page.goto(re.search(r"/setup\?key=\S+", greeting)[0])
    for text, key in (("otto", "Tab"), (PASSWORD, "Tab"), (PASSWORD, "Enter")):
        page.keyboard.type(text)
        page.keyboard.press(key)
    page.get_by_role("link", name="Settings").click()
    with work.database.snapshot() as connection:
        assert find_user(connection, "otto").password_hash.startswith("$argon2id$v=19$m=65536")
    page.get_by_role("textbox", name="Name").fill("Comitê do Doce")
    page.get_by_label("Public bulletins").check()
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_role("link", name="Comitê do Doce").click()

    page.get_by_role("link", name="Upload a file").click()
    page.locator("[type=file]").set_input_files(hidroweb_zip())
    page.get_by_role("button", name="Show the preview").click()
    expect(page.get_by_text("Nothing is stored yet.")).to_be_visible()
    expect(page.get_by_role("row", name="00048000")).to_contain_text("144")
    assert observations(work).empty
    page.get_by_role("button", name="Confirm and store").click()

    page.get_by_role("link", name="Review the flags").click()
    flag = page.get_by_role("article").filter(has_text="Mar 2009")
    expect(flag.locator(".readout")).to_contain_text("Mar 2009")
    flag.get_by_label("Reason").fill("Decimal slip")
    page.keyboard.press("Enter")
    flag.get_by_role("button", name="Reject").click()
    expect(page.get_by_role("status")).to_contain_text("Rejected")
    assert observations(work).loc[("00048000", "2009-03"), "test"] == "rejected by otto"

    page.get_by_role("link", name="Jobs").click()
    page.get_by_role("button", name="Run the month").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    page.get_by_role("textbox", name="English").fill("The rains came early.")
    page.get_by_label("Signed by").fill("Otto Reis")
    with page.expect_navigation():
        page.get_by_role("button", name="Save the commentary").click()
    page.get_by_role("button", name="Approve and publish").click()
    expect(page.locator("main")).to_contain_text("Revision 1 Published")
    page.get_by_role("link", name="Read").first.click()
    expect(page.locator("main")).to_contain_text("The rains came early. Signed by Otto Reis")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Hydrological bulletin")
    expect(page.locator("main")).to_contain_text("00048000")
    assert "Roboto" in page.evaluate("getComputedStyle(document.body).fontFamily")

    page.context.clear_cookies()
    page.goto("/")
    expect(page.locator("main")).to_contain_text("The rains came early.")
    page.get_by_role("link", name="Português").click()
    page.get_by_role("link", name="Ler o boletim completo").click()
    expect(page.locator(".masthead")).to_contain_text("Comitê do Doce")


def test_the_map_leads_to_a_chart_that_zooms_to_days_and_readings(empty, new_page):
    deliver_days(empty.work, "a", flow()[:"2012-05"])
    deliver_days(empty.work, "a", rain(), "rain")
    ingest(empty.work, dated([100 + n % 9 for n in range(240)], "2012-06-01", "h"), "logger.csv")
    edit_station(empty.work, "a", {"latitude": -19.5, "longitude": -40.6})
    page = new_page(empty.address)
    log_in(page, "vera", "/?variable=flow")
    page.locator(".map .place circle").click()
    plot, readout = page.locator(".plot"), page.locator(".readout")
    expect(readout).to_contain_text("May 2012")
    assert plot.locator(".rain").get_attribute("d").count("M") > 100
    for button, grain, last in (
        ("3 months", "days", "Jun 10, 2012 · "),
        ("A week", "readings", "23:00 · 105"),
    ):
        page.get_by_role("button", name=button).click()
        expect(plot).to_have_attribute("data-grain", grain)
        expect(readout).to_contain_text(last)
        expect(readout).to_contain_text("rain")
    plot.press("ArrowLeft")
    expect(readout).to_contain_text("22:00 · 104 m³/s")
    plot.press("0")
    expect(plot).to_have_attribute("data-grain", "months")


def test_the_chart_zooms_by_mouse_and_keyboard(console, new_page):
    page = new_page(console.address)
    log_in(page, "vera", "/station?code=A")
    plot = page.locator(".plot")
    assert view_of(plot)[1] == 120
    for drawn, count in (
        (".fan", 3),
        ("circle.filled", 1),
        (".suspect, .bad", 1),
        (".threshold", 1),
    ):
        assert plot.locator(drawn).count() >= count

    plot.hover()
    page.wait_for_timeout(500)
    page.mouse.wheel(0, -300)
    expect(page.get_by_role("button", name="10 years")).to_have_attribute("aria-pressed", "false")
    first, length = view_of(plot)
    assert length < 60
    page.mouse.down()
    page.mouse.move(1200, plot.bounding_box()["y"] + 50)
    page.mouse.up()
    assert view_of(plot)[0] < first

    plot.press("0")
    whole = view_of(plot)[1]
    plot.press("End")
    expect(page.locator(".readout")).to_contain_text("Dec 2012 · median")
    plot.press("+")
    assert view_of(plot)[1] == pytest.approx(whole / 2, abs=1)
    plot.press("Home")
    plot.press("ArrowRight")
    expect(page.locator(".readout")).to_contain_text("Feb 2000")
    linear = plot.locator(".observed").get_attribute("d")
    page.get_by_label("Log scale").check()
    assert plot.locator(".observed").get_attribute("d") != linear


def test_on_a_phone_in_portuguese_every_page_fits_and_the_chart_pinches(console, new_page):
    edit_station(console.work, "B", {"name": "Pindamonhangaba" * 8})
    page = new_page(console.address, locale="pt-BR", **PHONE)
    log_in(page, "ada")
    page.get_by_role("button", name="Menu").tap()
    page.get_by_role("link", name="Boletins").tap()
    expect(page.get_by_role("heading", level=1)).to_have_text("Boletins")
    menu = [link.get_attribute("href") for link in page.locator("#menu li a").all()]
    menu += [f"/admin/{name}" for name in ("mail", "fetch", "schedule", "backups")]
    page.goto("/")
    assert (
        page.locator(".stations").bounding_box()["y"] < page.locator("#filters").bounding_box()["y"]
    )
    others = ("/public", "/jobs/1", "/deliveries/1", "/user?name=vera", "/station/edit?code=B")
    for path in (*menu, *others, "/station?code=A"):
        page.goto(path)
        assert page.evaluate("document.documentElement.scrollWidth") == 360, path

    plot = page.locator(".plot")
    plot.scroll_into_view_if_needed()
    before, y = view_of(plot)[1], plot.bounding_box()["y"] + 60
    screen = page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", 30), ("touchMove", 60), ("touchMove", 90), ("touchEnd", 90)):
        fingers = [{"x": 190 + side * apart, "y": y, "id": side + 1} for side in (-1, 1)]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert view_of(plot)[1] < before / 2
