import io
import re
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

from hydromon.errors import TooShortError
from hydromon.reports.study import render_study
from hydromon.reports.study.render import SECTIONS


def study(series, **changes):
    options = {
        "code": "26100000",
        "name": "<script>alert(1)</script>",
        "variable": "flow",
        "language": "en",
        "issuer": "Basin & Co",
        "made_at": datetime(2024, 5, 1, tzinfo=UTC),
    }
    return render_study(series, **options | changes)


@pytest.fixture(scope="module")
def full(rivers):
    series = rivers["26100000"].dropna()[-132:].copy()
    filled = series[30:33].copy()
    series.iloc[30:34] = np.nan
    return study(series, filled=filled)


def test_a_full_study_has_every_section_and_test(full):
    html = full["html"].decode()
    assert re.findall(r'<h2 id="(\w+)"', html) == ["summary", *SECTIONS, "notes"]
    assert "cannot support" not in html
    assert "Not run" not in html
    tests = "Mann-Kendall Pettitt Dickey-Fuller KPSS Ljung-Box Box-Pierce Shapiro-Wilk Jarque-Bera"
    for test in [*tests.split(), "Levene", "periodogram"]:
        assert re.search(rf'{test}</th>.{{0,160}}class="reading">\w', html, re.DOTALL), test


def test_fills_are_marked_and_not_counted(full):
    html = full["html"].decode()
    assert "<dd>128</dd>" in html
    assert "<dd>4 (3 with fills)</dd>" in html
    assert ">filled</text>" in html


def test_the_pdf_has_a_bookmark_for_each_section_and_names_stay_text(full):
    pdf = PdfReader(io.BytesIO(full["pdf"]))
    assert len(pdf.outline) == len(SECTIONS) + 2
    assert "<script>alert(1)</script>" in pdf.pages[0].extract_text()
    assert b"<script>" not in full["html"]


def test_a_short_record_in_portuguese_says_what_it_lacks_and_keeps_the_rest():
    series = pd.Series(np.arange(-5, 10) + 0.25, pd.period_range("2020-03", periods=15, freq="M"))
    html = study(series, variable="stage", language="pt-BR")["html"].decode()
    assert "A média mensal é de 2,25\N{NO-BREAK SPACE}cm." in html
    assert "São necessários 48 meses observados, e a série tem 15." in html
    assert "Curva de permanência" in html
    assert "Coeficiente de variação" not in html


def test_one_observation_makes_a_study_and_none_is_refused():
    series = pd.Series([np.nan, 3.0], pd.period_range("2020-01", periods=2, freq="M"))
    assert study(series) == study(series, filled=pd.Series([], dtype=float))
    with pytest.raises(TooShortError, match="no usable observation"):
        study(series[:1])
