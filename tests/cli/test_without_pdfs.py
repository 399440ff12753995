"""Where the PDF engine has no wheel, everything else works, and the operator is told."""

import sys
from pathlib import Path

import pytest
from pypdf import PdfReader


@pytest.fixture
def lose_engine(monkeypatch):
    return lambda: monkeypatch.setitem(sys.modules, "plutoprint", None)


def written(printed):
    return [Path(line) for line in printed.out.splitlines() if line.startswith("/")]


@pytest.mark.parametrize(
    ("command", "suffixes"), [("run", [".csv", ".html"]), ("analyse a", [".html"])]
)
def test_documents_come_as_html_with_a_note(hydromon, lose_engine, command, suffixes):
    lose_engine()
    hydromon("ingest flows.csv")
    printed = hydromon(command)
    assert [path.suffix for path in written(printed)] == suffixes
    assert printed.err.count("no PDF can be made here") == 1


def test_an_audit_as_pdf_is_refused_and_writes_nothing(hydromon, lose_engine, tmp_path):
    lose_engine()
    hydromon("ingest flows.csv")
    hydromon("hindcast --from 2011-01 --to 2011-02")
    refusal = hydromon("audit --format pdf --output audit.pdf", status=1)
    assert "open the HTML in a browser" in refusal.err
    assert not (tmp_path / "audit.pdf").exists()


def test_a_pdf_from_another_machine_still_says_that_it_was_withdrawn(hydromon, lose_engine):
    hydromon("ingest flows.csv")
    [pdf] = [path for path in written(hydromon("run")) if path.suffix == ".pdf"]
    pages = len(PdfReader(pdf).pages)
    lose_engine()
    hydromon("edition withdraw 2011-12 --why", "régua (nova) trocada")
    cover, *rest = PdfReader(pdf).pages
    assert "régua (nova) trocada" in " ".join(cover.extract_text().split())
    assert len(rest) == pages
