"""Odd, oversized and broken requests get a plain answer, and users' text stays text."""

import html
import http.client
import re
from urllib.parse import urlsplit

import pytest

from tests.support.samples import deliver, river
from tests.web.serving import text_of

ODD = (
    "\0",
    "9" * 5000,
    "-1",
    "1e999",
    "nan",
    "'\"<script>%s{{7}}",
    "../..",
    "0001-01-01",
    "²\ufffe",
)
STATION = {"station": "A", "variable": "flow"}
QUERIES = {
    "/": dict.fromkeys(("q", "basin", "class", "order", "page"), ""),
    "/station": {"code": "A", "variable": "", "model": "", "page": "1"},
    "/review": {"station": "", "quality": ""},
    "/value": {**STATION, "month": "2009-03"},
    "/audit": dict.fromkeys(("station", "basin", "variable", "model", "lead", "from", "by"), ""),
    "/jobs": {"job": ""},
    "/user": {"name": "ada"},
    "/language": {"to": "en", "next": ""},
    "/api/v1/observations": dict.fromkeys(("station", "to", "known_at", "limit", "cursor"), ""),
    "/api/v1/forecasts": {"basin": "", "origin": "latest"},
    "/api/v1/accuracy": {"lead": "", "by": ""},
}
FORMS = {
    "/station/new": {"code": "A", "name": ""},
    "/station/edit": {"code": "A", "variable": "flow", "latitude": "", "low_threshold": ""},
    "/value": {**STATION, "month": "2009-03", "value": "-5", "why": "why"},
    "/review": {**STATION, "verdict": "accepted", "from": "1990-01", "to": "", "why": "why"},
    "/jobs/run": {"month": "2999-01", "basin": ""},
    "/jobs/hindcast": {"from": "2011-02", "to": "2011-01"},
    "/tokens": {"name": "ada", "label": ""},
}


def spoilt(requests):
    for path, sound in requests.items():
        usable = {name: value for name, value in sound.items() if value}
        yield from ((path, usable | {name: odd}) for name in sound for odd in ODD)


def test_no_odd_value_in_a_query_a_form_or_a_path_breaks_a_route(console):
    admin = console.as_("admin")
    answers = [admin.get(path, params=query) for path, query in spoilt(QUERIES)]
    answers += [admin.submit(path, **form) for path, form in spoilt(FORMS)]
    for path in ("/jobs/{}", "/deliveries/{}", "/tasks/{}", "/bulletins/{0}/{0}", "/static/{}"):
        for odd in ("%00", "9" * 5000, "-1", "%ff", "..%2f..%2fhydromon.toml", "%2e%2e"):
            answers.append(admin.get(path.format(odd)))
            assert answers[-1].status_code in (400, 404)
    assert [answer.url for answer in answers if answer.status_code >= 500] == []
    assert not any(
        "<script>" in answer.text
        for answer in answers
        if "html" in answer.headers.get("content-type", "")
    )


def test_odd_station_codes_and_names_stay_text(empty):
    codes = ("a/b", "..", 'O\'Neil "2"', "</script><script>", "=1+1", "a&b=c#d?%41")
    deliver(empty.work, {code: river("2011-01", seed=n) for n, code in enumerate(codes)})
    operator = empty.as_("operator")
    links = re.findall(r'<th scope="row"><a href="([^"]+)"', operator.get("/").text)
    pages = [operator.get(html.unescape(link)) for link in links]
    titles = {html.unescape(re.search("<h1>(.*)</h1>", page.text)[1]) for page in pages}
    assert titles == set(codes)
    for code in codes:
        edited = operator.finish(operator.submit("/station/edit", code=code, name="<img src=x>"))
        assert code in text_of(edited)
        assert "<img src=x>" not in edited.text
        assert "<script>" not in edited.text
    for name in ("stations", "observations"):
        assert "\n'=1+1," in operator.get(f"/api/v1/{name}?format=csv").text


def test_a_file_over_the_limit_is_refused_with_or_without_a_stated_length(new_console):
    console = new_console("ingest.max_file_mb = 1")
    program, operator, large = console.with_token("operator"), console.as_("operator"), b"0" * 2**21
    assert operator.submit("/upload", ("large.csv", large)).status_code == 413
    for content in (large, iter([large[:1000]] * 2000)):
        response = program.post("/api/v1/observations", content=content)
        assert response.status_code == 413
        assert "limit of 1 MB" in response.json()["detail"]
    opening = b'--x\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n'
    multipart = {"Content-Type": "multipart/form-data; boundary=x"}
    assert (
        operator.post("/upload", content=iter([opening, large]), headers=multipart).status_code
        == 413
    )
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    chunks = iter([b"name=", large[:70_000]])
    assert console.stranger().post("/login", content=chunks, headers=form).status_code == 413


@pytest.mark.parametrize(("path", "status"), [("/upload", 303), ("/api/v1/observations", 401)])
def test_a_stranger_is_answered_before_any_of_the_body_is_sent(empty, path, status):
    connection = http.client.HTTPConnection(urlsplit(empty.address).netloc, timeout=30)
    try:
        headers = {"Content-Type": "multipart/form-data; boundary=x", "Content-Length": "5000000"}
        connection.request("POST", path, headers=headers)
        assert connection.getresponse().status == status
    finally:
        connection.close()


def test_a_damaged_form_or_file_gets_a_message(empty):
    operator = empty.as_("operator")
    for kind in ("multipart/form-data", "multipart/form-data; boundary=x"):
        response = operator.post("/upload", content=b"\xff\xfe", headers={"Content-Type": kind})
        assert response.status_code == 400
    assert "Choose a file to send" in text_of(operator.submit("/upload"))
    for content in (b"", b"PK\x03\x04broken", bytes(range(256))):
        page = operator.finish(operator.submit("/upload", ("odd.zip", content)))
        assert "could not be read odd.zip odd.zip" in text_of(page)


def test_the_steps_refusals_reach_the_page_in_portuguese_with_no_word_of_the_terminal(console):
    operator = console.as_("operator")
    operator.headers["Accept-Language"] = "pt-BR"
    sound = {**STATION, "month": "2009-03", "value": "5", "why": "caderneta"}
    for wrong, words in (
        ({"station": "Z"}, "Não existe a estação 'Z'."),
        ({"value": "muito"}, "Valor deve ser um número, como 1234,5, e não 'muito'."),
        ({"value": "1.200"}, "'1.200' pode estar em milhares"),
        ({"value": "-5"}, "-5 não pode ser a vazão de um mês"),
        ({"month": "março"}, "'março' não é um mês"),
        ({"month": "2999-01"}, "2999-01 está no futuro"),
        ({"why": ""}, "Diga o motivo"),
    ):
        assert words in text_of(operator.submit("/value", **sound | wrong))
    for content, words in (
        (b"station,month,value\nA,2011-01,alta\n", "a.csv, linha 2: 'alta' não é um número"),
        (b"station,month,value\nA,2011-01,a --unit 100%\n", "'a --unit 100%' não é um número"),
        (
            b"station;month;value\nA;2011-01;1.500\n",
            "não esclarece; escolha em “Separador decimal”",
        ),
    ):
        assert words in text_of(operator.finish(operator.submit("/upload", ("a.csv", content))))


def test_an_outage_shows_in_the_health_check_and_ends_by_itself(empty, postgres):
    viewer = empty.as_("viewer")
    name = (
        empty.work.settings.database_url.get_secret_value().rpartition("dbname=")[2].split("&")[0]
    )
    postgres.run(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
    postgres.run(
        f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'"
    )
    health, page = viewer.get("/healthz"), viewer.get("/")
    assert (health.status_code, health.json()["database"]) == (503, "unavailable")
    assert page.status_code == 503
    assert name not in page.text
    postgres.run(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    assert viewer.get("/healthz").json() == {"status": "ok", "database": "ok"}
    assert viewer.get("/").status_code == 200
