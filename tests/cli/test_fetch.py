import os
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from tests.support.ana_server import AnaServer, river_gauge
from tests.support.open_servers import OnsServer, psl_file


@pytest.fixture
def use(hydromon):
    def add_settings(server, **more):
        with (Path(os.environ["HYDROMON_HOME"]) / "hydromon.toml").open("a") as file:
            print(f"\n{server.settings(**more)}", file=file)

    return add_settings


def test_a_state_is_listed_enrolled_and_stopped(hydromon, use):
    assert "No station is enrolled" in hydromon("fetch").err
    assert "HYDROMON_ANA__PASSWORD" in hydromon("fetch --station 56994500", status=1).err
    with AnaServer() as ana:
        use(ana)
        facts = {"Estacao_Nome": "COLATINA", "UF_Estacao": "ES", "Sub_Bacia_Nome": "RIO DOCE"}
        ana.add_station("56994500", **river_gauge("2024-01-01", None, **facts))
        ana.add_month("56994500", "flow", "2024-01", 10.0)
        listed = " ".join(hydromon("fetch --state ES --dry-run").out.split())
        assert listed.endswith("ana 56994500 COLATINA RIO DOCE ES flow, stage")
        assert "56994500 flow: 1 new, 0 revised; days: 31 new" in hydromon("fetch --state ES").out
        assert "COLATINA" in hydromon("fetch --dry-run").out
        ana.down = {"/": 500}
        assert "status 500" in hydromon("fetch", status=1).out
    assert len(ana.tokens) == 1
    hydromon("fetch --stop", status=1)
    hydromon("fetch --source nile", status=2)
    assert "ended: 1" in hydromon("fetch --source ana --stop").err


def test_a_reservoir_is_joined_to_its_post(hydromon, use):
    hydromon("ingest flows.csv")
    with OnsServer() as ons:
        use(ons, first_year=datetime.now(UTC).year - 1)
        today = datetime.now(UTC).date()
        ons.add("GRFURN", today - timedelta(70), today - timedelta(2), lambda day: 90 + day.day)
        assert "USINA GRFURN" in hydromon("fetch --source ons --dry-run").out
        hydromon("fetch --source ONS")
    assert "a flow" in hydromon("station edit a --alias GRFURN --alias 6").out
    assert "6, GRFURN" in hydromon("station show grfurn").out
    assert "GRFURN" not in hydromon("export observations").out
    hydromon("station edit a --alias", "")
    assert "GRFURN" in hydromon("station list").out


def test_an_index_is_ingested_and_exported(hydromon):
    Path("nina34.data").write_bytes(psl_file({2024: [1.82]}))
    assert "Index nino34" in hydromon("ingest nina34.data").out
    assert hydromon("export indices").out.split() == ["index,month,value", "nino34,2024-01,1.82"]
