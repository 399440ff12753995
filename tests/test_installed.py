"""The package as a user gets it: a wheel, away from the checkout."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pypdf

from tests.support.fixtures import run_command

PROJECT = Path(__file__).parent.parent
RIVERS = ["Colatina", "Moura Brasil", "Xavantina", "Santa Vitória", "Porto Nacional"]
RIVERS += ["Córrego do Galo", "Cuiabá", "Armazém Capivari", "Engenho Itapissirica", "Envira"]


def test_the_demo_runs_from_a_wheel(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=PROJECT, check=True, capture_output=True)
    site, user = tmp_path / "site", tmp_path / "São João"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    assert list((site / "hydromon" / "jobs").glob("*.toml"))

    result = run_command("", "demo", env={"HOME": str(user), "PYTHONPATH": str(site)}, cwd=site)
    assert result.returncode == 0, result.stderr
    paths = [Path(line) for line in result.stdout.splitlines()]
    assert all(path.is_file() and path.is_relative_to(user / "hydromon-demo") for path in paths)
    assert any(path.name.startswith("audit") for path in paths)
    [bulletin] = [path for path in paths if path.name == "bulletin-2011-12-r1-en.pdf"]
    pages = [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(bulletin).pages]
    for name in RIVERS:
        assert any(name in page and "SSA" in page and "SARIMA" in page for page in pages), name
    assert "ANA HidroWeb" in pages[-1]
    again = run_command(user / "hydromon-demo", "run", "--month", "2011-12")
    assert "Nothing has changed" in again.stderr
    assert not (user / "hydromon-demo" / "database" / "data" / "postmaster.pid").exists()
