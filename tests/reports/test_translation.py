import subprocess
import sys
from datetime import datetime
from zoneinfo import ZoneInfo

import pandas as pd
import pytest

from hydromon.errors import InputError
from hydromon.reports.overrides import OverrideError
from hydromon.reports.translation import translator
from hydromon.variables import VARIABLES


@pytest.mark.parametrize(
    ("value", "decimals", "english", "portuguese"),
    [
        (1234567.891, 2, "1,234,567.89", "1.234.567,89"),
        (12.345, None, "12.3", "12,3"),
        (99.96, None, "100", "100"),
        (0.012345, None, "0.0123", "0,0123"),
        (7, None, "7", "7"),
        (-0.001, 1, "0.0", "0,0"),
        (-1500.0, None, "−1,500", "−1.500"),
        (float("nan"), None, "–", "–"),
        (None, 1, "–", "–"),
    ],
)
def test_numbers(value, decimals, english, portuguese):
    assert translator("en").number(value, decimals) == english
    assert translator("pt-BR").number(value, decimals) == portuguese


def test_exact_numbers_keep_their_digits_and_no_more():
    t = translator("pt-BR")
    assert [t.exact(x) for x in (1234.5, 1000.0, 0.0)] == ["1.234,5", "1.000", "0"]


def test_months_and_times():
    en, pt, march = translator("en"), translator("pt-BR"), pd.Period("2012-03")
    assert (en.month(march), en.month(march, "short")) == ("March 2012", "Mar 2012")
    assert (pt.month(march), pt.month(march, "short")) == ("março de 2012", "mar/2012")
    moment = datetime(2024, 7, 5, 9, 30, tzinfo=ZoneInfo("America/Sao_Paulo"))
    assert pt.datetime(moment) == "5 de julho de 2024, 09:30 UTC-03"


def test_plurals_and_lists():
    pt = translator("pt-BR")
    said = [pt.ngettext("%(num)s flag open", "%(num)s flags open", n) for n in (1, 1200)]
    assert pt.join(said) == "1 pendência e 1.200 pendências"
    assert translator("en").join("abc") == "a, b and c"


@pytest.mark.parametrize("name", VARIABLES)
def test_every_variable_has_a_portuguese_name(name):
    assert translator("pt-BR").variable(name) != name


def test_an_unknown_language_is_refused():
    with pytest.raises(InputError, match="use en or pt-BR"):
        translator("fr")


@pytest.fixture
def catalogue(tmp_path):
    (tmp_path / "locales" / "pt_BR").mkdir(parents=True)
    return tmp_path / "locales" / "pt_BR" / "ours.po"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_an_operators_wording_wins_however_it_was_saved(tmp_path, catalogue, encoding):
    assert translator("pt-BR", tmp_path).variable("rain") == "chuva"
    catalogue.write_bytes('msgid "rain"\r\nmsgstr "precipitação"\r\n'.encode(encoding))
    t = translator("pt-BR", tmp_path)
    assert (t.variable("rain"), t.variable("flow")) == ("precipitação", "vazão")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('msgid "rain"\nmsgstr "%(mm)s"\n', r"line 1: %\(mm\)s is not in the msgid"),
        ('msgid "rain"\nmsgstr "100% chuva"\n', "line 1: write a per cent sign as %%"),
        ('msgid "rain"\nchuva\n', "line 2: cannot read"),
    ],
)
def test_a_broken_catalogue_is_named(tmp_path, catalogue, text, complaint):
    catalogue.write_text(text)
    with pytest.raises(OverrideError, match=f"ours.po, {complaint}"):
        translator("pt-BR", tmp_path)


def test_words_templates_and_csv_load_without_the_numeric_stack():
    code = (
        "import sys, hydromon.reports.templating, hydromon.reports.spreadsheet;"
        "print({'numpy', 'matplotlib', 'plutoprint'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
