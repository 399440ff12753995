"""The front page, as served and as a static site."""

import io
import re
from datetime import date

import openpyxl

from hydromon.pipeline.monthly_round import run_month
from hydromon.pipeline.publishing import editions
from tests.support.fixtures import run_command
from tests.support.samples import deliver, river
from tests.support.unattended import files_in, quick
from tests.web.serving import text_of


def links(html):
    return set(re.findall(r'<a [^>]*?href="([^"#]+)"', html))


def test_visitors_get_the_latest_edition_and_every_link_of_it_opens(new_console, stocked):
    console = new_console("web.public_bulletins = true", template=stocked)
    stranger = console.stranger(follow_redirects=True)
    front = stranger.get("/")
    assert "This month" in text_of(front)
    assert "script-src" not in front.headers["content-security-policy"]
    found = {link.replace("&amp;", "&") for link in links(front.text)}
    assert {link.rpartition(".")[2] for link in found} >= {"html", "pdf", "csv", "xlsx"}
    assert all(stranger.get(link).status_code == 200 for link in found)
    assert "Boletim hidrológico" in stranger.get("/language?to=pt-BR&next=/").text
    editions.withdraw(console.work, date(2011, 12, 1), None, "Wrong unit")
    assert "bulletin-2011-12" not in stranger.get("/").text


def test_the_static_site_is_whole_and_follows_each_publication_and_withdrawal(new_work, tmp_path):
    work = new_work(
        quick(languages=("en", "pt-BR")).replace("[bulletin]", '[bulletin]\nsite = "www"')
    )
    site = work.installation.home / "www"
    deliver(work, {"=a": river("2019-01", "2024-05")})
    for month in (4, 5):
        run_month(work, date(2024, month, 1))
    front = (site / "index.html").read_text()
    assert "May 2024" in front
    assert links(front) == set(files_in(site)) - {"index.html"}
    book = openpyxl.load_workbook(
        io.BytesIO((site / "2024-05/bulletin-2024-05-r1-pt-BR.xlsx").read_bytes())
    )
    assert [cell.value for cell in book.active[2]][:3] == ["=a", "vazão", "m³/s"]

    editions.withdraw(work, date(2024, 5, 1), None, "Wrong unit")
    assert "2024-05" not in (site / "index-pt-BR.html").read_text()
    assert "Wrong unit" in (site / "2024-05/bulletin-2024-05-r1-en.html").read_text()
    book = openpyxl.load_workbook(site / "2024-05/bulletin-2024-05-r1-en.xlsx")
    assert "Wrong unit" in book.active[2][-1].value
    assert run_command(work.installation.home, "edition", "site", tmp_path).returncode == 0
    assert {name.partition("/")[0] for name in files_in(tmp_path) if "/" in name} == {"2024-04"}
