import io
import threading
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from PIL import Image
from pypdf import PdfReader

from hydromon.reports.pdf import PART_MARK, html_to_pdf
from hydromon.reports.templating import data_url, render

CREATED = datetime(2012, 1, 5, 12, tzinfo=UTC)


@pytest.fixture
def printed(tmp_path):
    def printed(content):
        (tmp_path / "page.html").write_text(
            '{% extends "document.html" %}{% block title %}Vazão{% endblock %}'
            "{% block content %}{{ content | safe }}{% endblock %}"
        )
        return html_to_pdf(render("page.html", "en", tmp_path, content=content), created=CREATED)

    return printed


@pytest.mark.parametrize("mark", ["", PART_MARK], ids=["whole", "in parts"])
def test_pages_are_numbered_bookmarked_and_linked(printed, mark):
    content = (
        '<h2 id="one">One &lt;1&gt;</h2><a href="#three">on</a>'
        '<h3 id="two" class="new-page">Two</h3>'
        f'{mark}<h2 id="three" class="new-page">Three</h2><h2 id="web" class="screen-only">Web</h2>'
    )
    pdf = PdfReader(io.BytesIO(printed(content)))
    assert len(pdf.pages) == 3
    for number, page in enumerate(pdf.pages, start=1):
        assert f"{number} / 3" in page.extract_text()
        assert (round(page.mediabox.width), round(page.mediabox.height)) == (595, 842)
    one, [two], three = pdf.outline
    found = [(item.title, pdf.get_destination_page_number(item)) for item in (one, two, three)]
    assert found == [("One <1>", 0), ("Two", 1), ("Three", 2)]
    [link] = pdf.pages[0].annotations
    assert link["/Dest"][0] == pdf.pages[2].indirect_reference
    assert (pdf.metadata.title, pdf.metadata.creation_date) == ("Vazão", CREATED)
    assert printed(content) == printed(content)


def test_a_chart_that_would_cross_pages_moves_whole(printed):
    texts = '<text y="9">top</text><text y="90">bottom</text>'
    content = f'<div style="height:200mm"></div><figure><svg viewBox="0 0 200 99">{texts}</svg>'
    second = PdfReader(io.BytesIO(printed(content))).pages[1].extract_text()
    assert "top" in second
    assert "bottom" in second


@pytest.fixture
def web_server():
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked = []
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def test_only_embedded_pictures_are_read(printed, tmp_path, web_server):
    on_disk, embedded = tmp_path / "disk.png", io.BytesIO()
    Image.new("RGB", (7, 7), "red").save(on_disk)
    Image.new("RGB", (5, 5), "blue").save(embedded, "png")
    address = f"http://127.0.0.1:{web_server.server_port}/logo.png"
    images = "".join(
        f'<image width="9" height="9" href="{x}"/>' for x in (address, on_disk.as_uri())
    )
    logo = f'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">{images}</svg>'
    sources = [
        address,
        on_disk.as_uri(),
        data_url(logo.encode(), "image/svg+xml"),
        data_url(embedded.getvalue(), "image/png"),
    ]
    pdf = PdfReader(io.BytesIO(printed("".join(f'<img src="{source}">' for source in sources))))
    assert [picture.image.size for picture in pdf.pages[0].images] == [(5, 5)]
    assert web_server.asked == []
