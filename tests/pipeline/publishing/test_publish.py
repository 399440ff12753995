import io
from datetime import date

import pypdf
import pytest

from hydromon.errors import HydromonError, InputError
from hydromon.pipeline.forecasting.hindcast import hindcast
from hydromon.pipeline.intake.stations import edit_station
from hydromon.pipeline.monthly_round import run_month
from hydromon.pipeline.selection import select_series
from hydromon.store.bulletins import file_content, file_named
from tests.support.fixtures import with_settings
from tests.support.samples import deliver, river

DECEMBER = date(2011, 12, 1)
ENGLISH = '[bulletin]\nlanguages = ["en"]\n'


@pytest.fixture
def work(new_work):
    work = new_work(ENGLISH)
    deliver(work, {"a": river(), "b": river(seed=1, last="2011-09"), "c": river("2011-06")})
    return work


def folder(work):
    files = (path for path in work.installation.bulletins.rglob("*") if path.is_file())
    return {str(path.relative_to(work.installation.bulletins)): path.read_bytes() for path in files}


def text_of(publication):
    [pdf] = [path for path in publication.files if path.suffix == ".pdf"]
    pages = pypdf.PdfReader(io.BytesIO(pdf.read_bytes())).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def test_a_run_publishes_once_and_restores_lost_files(work):
    report = run_month(work)
    published = folder(work)
    assert sorted(published) == [
        f"2011-12/bulletin-2011-12-r1-en.{s}" for s in ("csv", "html", "pdf")
    ]
    assert all(name in text_of(report.publication) for name in ("SSA", "SARIMA"))

    deliver(work, {"a": {"2012-01": 170}, "d": {"2012-01": 5}})
    report.publication.files[0].unlink()
    assert not run_month(work, DECEMBER).publication.new
    assert folder(work) == published


def test_corrected_data_make_a_revision_that_says_what_changed(work):
    run_month(work)
    first = folder(work)
    deliver(work, {"a": {"2011-11": 171.25}})
    publication = run_month(work).publication
    assert publication.edition.revision == 2
    assert "171.25" in text_of(publication)
    assert "thresholds changed" not in text_of(publication)
    assert first.keys() < folder(work).keys()
    with work.database.snapshot() as connection:
        assert {
            name: file_content(connection, file_named(connection, name)) for name in first
        } == first

    deliver(work, {"a": {"2011-11": 172.5}})
    edit_station(work, "a", {"name": "Pirapora"})
    assert "Pirapora (a): its name, place or thresholds changed." in text_of(
        run_month(work).publication
    )


def test_a_new_track_record_or_issuer_makes_a_revision(work):
    run_month(work)
    hindcast(work, date(2011, 10, 1), date(2011, 11, 1), select_series(work.installation, ["a"]))
    assert run_month(work).publication.edition.revision == 2
    publication = run_month(with_settings(work, f'{ENGLISH}issuer = "Agência Doce"')).publication
    assert publication.edition.revision == 3
    assert "Agência Doce" in text_of(publication)


def test_a_fallback_for_a_short_record_is_explained_in_portuguese(new_work):
    work = new_work('[bulletin]\nlanguages = ["pt-BR"]\n')
    deliver(work, {"a": river("2009-07")})
    text = text_of(run_month(work).publication)
    assert (
        "(a série é curta demais). Com tão poucos anos, as faixas são apenas uma indicação" in text
    )
    assert "needs at least" not in text


def test_a_basins_name_cannot_leave_the_folder(work):
    edit_station(work, "a", {"basin": "../../São Francisco", "name": "Pirapora"})
    edit_station(work, "b", {"name": "Colatina"})
    publication = run_month(work, basin="../../São Francisco").publication
    assert {path.parent for path in publication.files} == {work.installation.bulletins / "2011-12"}
    assert "sao-francisco" in publication.files[0].name
    assert "Pirapora" in text_of(publication)
    assert "Colatina" not in text_of(publication)


def test_a_missing_logo_or_broken_template_publishes_nothing(work):
    with pytest.raises(InputError, match=r"logo\.png"):
        run_month(with_settings(work, f'{ENGLISH}logo = "logo.png"'))
    broken = work.installation.home / "templates" / "bulletin" / "bulletin.html"
    broken.parent.mkdir(parents=True)
    broken.write_text("{% if %}")
    with pytest.raises(HydromonError, match="line 1"):
        run_month(work)
    assert folder(work) == {}
