import pytest

from hydromon.errors import InputError
from hydromon.settings import load_settings


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_file_reads_the_same_however_it_was_saved(tmp_path, encoding):
    (tmp_path / "hydromon.toml").write_text('[bulletin]\r\nissuer = "Agência"\r\n', encoding)
    assert load_settings(tmp_path).bulletin.issuer == "Agência"


def test_a_variable_overrides_one_key_of_the_file(tmp_path, monkeypatch):
    (tmp_path / "hydromon.toml").write_text('[forecast]\nmodel = "ssa"\nretrain_months = 3')
    monkeypatch.setenv("HYDROMON_FORECAST__RETRAIN_MONTHS", "6")
    forecast = load_settings(tmp_path).forecast
    assert (forecast.model, forecast.retrain_months) == ("ssa", 6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[fill]\nlongest = 3", "fill.longest: no such setting"),
        ("[fill]\nlongest_gap = -1", "fill.longest_gap: .*greater than"),
        ('time_zone = "Brazil/Atlantis"', "time_zone"),
        ("[bulletin]\nreference_period = [2020, 1991]", "first year is after"),
        ("\n[fill\n", "line 2"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, message):
    (tmp_path / "hydromon.toml").write_text(text)
    with pytest.raises(InputError, match=rf"hydromon\.toml.*{message}"):
        load_settings(tmp_path)


def test_a_misspelt_secret_is_not_repeated(tmp_path, monkeypatch):
    monkeypatch.setenv("HYDROMON_ANA__PASSWROD", "s3cret")
    with pytest.raises(InputError, match=r"ana\.passwrod") as refusal:
        load_settings(tmp_path)
    assert "s3cret" not in str(refusal.value)
