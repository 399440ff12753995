import html
import io
import json
import re
import subprocess
import sys
from datetime import UTC, datetime

import pandas as pd
import pytest
from pypdf import PdfReader

from hydromon.errors import InputError
from hydromon.reports.audit import DEFAULT_GROUPING, audit_table, render_audit
from tests.reports.audit.simulation import HEED, simulate

USUAL = {
    "by": DEFAULT_GROUPING,
    "kind": "hindcast",
    "language": "en",
    "issuer": "Agência de Águas",
    "made_at": datetime(2012, 2, 1, tzinfo=UTC),
}


def render(pairs, format, **options):
    return render_audit(pairs, format=format, **USUAL | options)


def words(page):
    body = re.sub(r"<style.*?</style>", "", page.decode(), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


@pytest.fixture(scope="module")
def network():
    return pd.concat(
        [
            simulate("=1+1", origins=120, basin=None),
            simulate("<script>", origins=120, seed=1, jump=100, basin="<img src=x>"),
            simulate("0012", origins=120, seed=2),
        ]
    )


@pytest.fixture(scope="module")
def page(network):
    return render(network, "html", by=["basin", "station"], issuer="<script>")


def test_csv_is_the_table_with_formulae_disarmed(network):
    content = render(network, "csv", language="pt-BR")
    read = pd.read_csv(io.BytesIO(content), dtype={"station": str})
    expected = audit_table(network).replace({"station": {"=1+1": "'=1+1"}})
    pd.testing.assert_frame_equal(read, expected)


def test_json_is_the_table_with_its_kind(network):
    document = json.loads(render(network, "json", by=["basin", "lead"]))
    assert (document["kind"], document["issuer"]) == ("hindcast", "Agência de Águas")
    assert document["scores"][-1]["basin"] is None
    expected = audit_table(network, ["basin", "lead"])
    pd.testing.assert_frame_equal(pd.DataFrame(document["scores"]), expected)


def test_findings_give_the_tables_figures(network, page):
    table = audit_table(network, ["lead"]).set_index(["model", "lead", "metric"]).value
    skill = table["combined", 1, "crps_skill"]
    assert f"One month ahead, the Blend model erred {skill:.0%} less" in words(page)
    assert "360 pairs" in words(page)
    assert "lately become worse at 1 station : <script>." in words(page)
    assert "replayed afterwards" in words(page)


def test_every_chart_is_drawn(page):
    labels = re.findall(r'role="img" aria-label="([^"]*)"', page.decode())
    assert {
        "Ranking of models",
        "Skill over climatology",
        "Outcomes inside the 90% interval",
        "PIT histogram of SSA",
        "Forecast against outcome at lead 3",
        "Forecasts and outcomes at 0012",
    } <= set(labels)


def test_names_stay_text(page):
    assert b"<script" not in page
    assert b"<img" not in page
    assert "<img src=x>" in words(page)
    assert "Ponte <script>" in words(page)


@pytest.mark.parametrize(
    ("heed", "memory", "said"),
    [
        (HEED, 0.8, ["SARIMA beat SSA", "clearly better, in months: 1–2.", "about right"]),
        (
            {"combined": -1, "sarima": -1, "ssa": 1, "climatology": 0},
            0.8,
            ["SSA beat SARIMA", "more than climatology", "Clearly worse: 1–2.", "too narrow"],
        ),
        (HEED, 0.0, ["neither SSA nor SARIMA", "not clearly different from climatology"]),
        ({"climatology": 0}, 0.8, ["Only climatology has been verified"]),
        ({"sarima": 1}, 0.8, ["too few pairs to say"]),
    ],
)
def test_findings_follow_the_evidence(heed, memory, said):
    text = words(render(simulate(origins=480, leads=2, heed=heed, memory=memory), "html"))
    assert [phrase for phrase in said if phrase not in text] == []


def test_a_first_month_claims_nothing():
    text = words(render(simulate(origins=1, leads=1), "html", kind="issued"))
    assert "too few pairs to say whether the forecasts beat climatology" in text
    assert "too few pairs to choose between SSA and SARIMA" in text
    assert "replayed" not in text
    assert not re.search(r"\b(nan|inf|None)\b", text)


def test_a_large_network_pools_its_leads_and_draws_only_what_drifted():
    rivers = [simulate(f"S{n}", leads=12, seed=n, jump=None if n else 40) for n in range(13)]
    content = render(pd.concat(rivers), "html")
    assert "Leads are pooled here" in words(content)
    assert re.findall(r'"Forecasts and outcomes at (\w+)', content.decode()) == ["S0"]


def test_portuguese_pdf_of_two_variables():
    pairs = pd.concat([simulate(), simulate(variable="rain", dry=1, origins=14)])
    reader = PdfReader(io.BytesIO(render(pairs, "pdf", language="pt-BR", by=["season"])))
    text = " ".join(" ".join(sheet.extract_text() for sheet in reader.pages).split())
    assert "Com um mês de antecedência" in text
    assert "poucos pares" in text
    assert re.search(r"\b0,\d\d a 0,\d\d\b", text)
    assert "climatology" not in text
    titles = [item.title for item in reader.outline if not isinstance(item, list)]
    assert titles[:3] == ["Conclusões", "Vazão", "Chuva"]


@pytest.mark.parametrize("name", ["Pindamonhangaba" * 8, "Alto São Francisco " * 8])
def test_long_names_do_not_shrink_the_pages(name):
    def title_size(name):
        sizes = []

        def measure(text, page_matrix, text_matrix, font, size):
            sizes.append(abs(size * page_matrix[0] * text_matrix[0]) if text.strip() else 0)

        pairs = simulate(name[:40], origins=2, leads=1, basin=name).assign(name=name)
        pdf = render(pairs, "pdf", by=["basin", "station"])
        PdfReader(io.BytesIO(pdf)).pages[0].extract_text(visitor_text=measure)
        return max(sizes)

    assert title_size(name) == pytest.approx(title_size("Doce"))


def test_the_same_pairs_give_the_same_page():
    pairs = simulate(origins=30, leads=1)
    assert render(pairs, "html") == render(pairs.sample(frac=1, random_state=0), "html")


def test_no_pairs_give_valid_files():
    nothing = pd.DataFrame()
    assert render(nothing, "csv") == b"station,variable,model,lead,metric,value,n\n"
    assert json.loads(render(nothing, "json"))["scores"] == []
    assert "nothing to audit yet" in words(render(nothing, "html"))
    assert len(PdfReader(io.BytesIO(render(nothing, "pdf"))).pages) == 1


def test_an_operator_can_replace_a_part(tmp_path):
    (tmp_path / "audit").mkdir()
    (tmp_path / "audit" / "notes.html").write_text("<p>Ask the duty hydrologist.</p>")
    assert b"Ask the duty" in render(simulate(origins=1), "html", overrides=tmp_path)


def test_an_unknown_format_is_refused():
    with pytest.raises(InputError, match="unknown format 'xls': use csv, json"):
        render(pd.DataFrame(), "xls")


def test_tables_need_no_drawing_library():
    code = "import sys, hydromon.reports.audit; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
