from tests.support.fixtures import run_command
from tests.support.samples import table
from tests.support.unattended import flows, quick


def test_from_a_draft_to_a_withdrawal(new_home, tmp_path):
    home = new_home(quick())

    def hydromon(*arguments, **options):
        result = run_command(home, *arguments, **options)
        assert result.returncode == 0, result.stderr
        return result

    (tmp_path / "flows.csv").write_bytes(table({"a": flows("2024-05"), "b": flows("2022-05", 1)}))
    (tmp_path / "words.txt").write_bytes("Vazões baixas.".encode("cp1252"))
    hydromon("ingest", tmp_path / "flows.csv")
    assert "is now closed" in hydromon("station", "close", "b").stderr
    assert "drafts/bulletin-2024-05-draft-en.pdf" in hydromon("run", "--draft").stdout
    hydromon("edition", "comment", "2024-05", "--file", tmp_path / "words.txt")
    hydromon("edition", "approve", "2024-05", "--sign", "Ana Lima")
    page = home / "bulletins/2024-05/bulletin-2024-05-r1-en.html"
    assert "Vazões baixas." in page.read_text()
    hydromon("edition", "withdraw", "2024-05", "--why", "wrong curve")
    *_, row = hydromon("edition", "list").stdout.splitlines()
    assert (row.split()[:3], "wrong curve" in row) == (["2024-05", "1", "withdrawn"], True)
