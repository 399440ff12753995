from datetime import date

import pytest
from pypdf import PdfReader

from hydromon.errors import InputError, NotFoundError
from hydromon.pipeline.monthly_round import run_month
from hydromon.pipeline.publishing.editions import approve, comment, discard, withdraw
from hydromon.pipeline.selection import select_month
from hydromon.store.bulletins import list_editions
from tests.support.fixtures import at, with_settings
from tests.support.samples import deliver
from tests.support.unattended import editions, files_in, flows, quick

MAY = date(2024, 5, 1)


@pytest.fixture
def work(new_work):
    work = new_work(quick())
    deliver(work, {"a": flows("2024-05"), "b": flows("2024-05", 1)})
    return work


def page(publication, language="en"):
    return next(e for e in publication.files if e.name.endswith(f"{language}.html")).read_text()


def states(work):
    with work.database.snapshot() as connection:
        return [each.state for each in list_editions(connection)]


def test_drafts_are_kept_apart_and_use_up_no_revision(work):
    run_month(work, intent="draft")
    deliver(work, {"a": {"2024-05": 77.0}})
    draft = run_month(work, intent="draft").publication
    assert "It has not been approved" in page(draft)
    assert not editions(work)
    assert not work.installation.bulletins.exists()
    assert len(files_in(work.installation.drafts)) == 3

    published = approve(work, MAY, None, "Ana Lima")
    assert editions(work) == ["2024-05 r1"]
    assert "Draft" not in page(published)
    assert "Signed by Ana Lima" in page(published)
    assert not files_in(work.installation.drafts)
    assert not run_month(work).publication.new


def test_a_draft_lists_what_is_doubtful(work):
    deliver(work, {"a": {"2024-05": 8000.0}, "c": flows("2024-03", 2)})
    draft = run_month(work, intent="draft").publication.edition
    assert list(map(str, draft.holds)) == ["only 1 of 3 series have a sound value for 2024-05"]
    assert list(map(str, draft.doubts)) == [
        "a: flow of 8000 m³/s is suspect (decimal-slip)",
        "c: flow is late, with data to 2024-03",
    ]


def test_nobody_approves_what_they_have_not_read(work):
    first = run_month(work, intent="draft").publication.edition
    deliver(work, {"a": {"2024-05": 77.0}})
    for _ in range(2):
        with pytest.raises(InputError, match="has changed since that draft"):
            approve(work, MAY, None, read=first.id)
    assert not editions(work)
    assert "77.0" in page(approve(work, MAY, None))


def test_commentary_is_shown_as_text_in_each_language(work):
    work = with_settings(work, quick(languages=["en", "pt-BR"]))
    draft = comment(work, MAY, None, {"pt-BR": "Estiagem <b>forte</b>.\r\n\r\nPoupe água."})
    assert '<p lang="pt-BR">Estiagem &lt;b&gt;forte&lt;/b&gt;.</p>' in page(draft)
    comment(work, MAY, None, {"en": "A hard drought."}, "Ana Lima")
    published = approve(work, MAY, None)
    assert ("A hard drought." in page(published), "Poupe" in page(published)) == (True, False)
    assert "Poupe água.</p>" in page(published, "pt-BR")


def test_a_discarded_draft_takes_its_commentary_with_it(work):
    comment(work, MAY, None, {"en": "Kept."})
    approve(work, MAY, None)
    later = at(work, 2024, 6, 16)
    assert "commentary or its signature changed" in page(comment(later, MAY, None, {"en": "Rash."}))
    discard(later, MAY, None)
    assert not run_month(later).publication.new
    with pytest.raises(NotFoundError, match="there is no draft of 2024-05"):
        approve(later, MAY, None)


def test_every_file_of_a_replaced_or_withdrawn_edition_says_so(work):
    first = run_month(work).publication.files
    deliver(work, {"a": {"2024-05": 77.0}})
    second = run_month(work).publication.files
    pages = len(PdfReader(second[2]).pages)
    withdraw(work, MAY, None, "the gauge <i>moved</i>")
    assert states(work) == ["withdrawn", "replaced"]
    for (table, html, pdf), said in ((first, "was replaced on"), (second, "was withdrawn on")):
        assert all(said in row for row in table.read_text().splitlines()[1:])
        assert html.read_text().count(said) == 1
        assert said in " ".join(PdfReader(pdf).pages[0].extract_text().split())
    assert "the gauge &lt;i&gt;moved" in second[1].read_text()
    assert len(PdfReader(second[2]).pages) == pages + 1
    with pytest.raises(NotFoundError, match="no edition of 2024-05 stands"):
        withdraw(work, MAY, None, "again")

    assert not run_month(work, intent="unattended").publication.new
    assert "The last revision was withdrawn." in page(run_month(work).publication)
    assert states(work) == ["approved", "withdrawn", "replaced"]


def test_a_month_that_has_not_ended_or_has_no_observation_is_refused(work):
    deliver(work, {"a": {"2024-06": 60.0}})
    with pytest.raises(InputError, match="2024-06 has not ended"):
        run_month(work, date(2024, 6, 1))
    with pytest.raises(
        InputError, match="no station of the bulletin has an observation for 2024-07"
    ):
        run_month(at(work, 2024, 8, 15), date(2024, 7, 1))
    assert not editions(work)


def test_one_value_under_a_wrong_year_does_not_move_the_default_month(work):
    later = at(work, 2025, 7, 1)
    deliver(later, {"a": {"2025-05": 60.0}})
    assert select_month(later, None) == MAY
    deliver(later, {"b": {"2025-05": 61.0}})
    assert select_month(later, None) == date(2025, 5, 1)
