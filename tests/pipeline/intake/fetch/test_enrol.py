import pytest

from hydromon.errors import NotFoundError
from hydromon.pipeline.intake.fetch import FetchReport, Wanted, fetch, preview, stop_fetching
from tests.support.ana_server import INVENTORY, river_gauge
from tests.support.samples import observations, stations

LISTED = {
    "56994500": ("ES", "56", "RIO DOCE", "1"),
    "56850000": ("MG", "56", "RIO DOCE", "1"),
    "56000001": ("MG", "56", "RIO DOCE", "0"),
    "61135000": ("MG", "61", "RIO GRANDE", "1"),
    "46902000": ("BA", "46", "RIOS SÃO FRANCISCO,GRANDE E OUTROS", "1"),
    "40100000": ("MG", "40", "RIOS SÃO FRANCISCO,PARAOPEBA E OUTROS", "1"),
}


@pytest.fixture
def work(ana, new_work):
    for code, (state, number, basin, operating) in LISTED.items():
        place = {"UF_Estacao": state, "Sub_Bacia_Codigo": number, "Sub_Bacia_Nome": basin}
        fields = river_gauge("2024-01-01", None, Operando=operating, codigobacia=code[0], **place)
        ana.add_station(code, **fields)
        ana.add_month(code, "flow", "2024-01", 10.0)
    return new_work(ana.settings())


def listed(work, **wanted):
    return [offer.station.code for _, offer in preview(work, Wanted(**wanted), FetchReport())]


@pytest.mark.parametrize(
    ("wanted", "codes"),
    [
        ({"state": "mg"}, ["40100000", "56850000", "61135000"]),
        ({"basin": "doce"}, ["56850000", "56994500"]),
        ({"basin": "Rio Doce", "state": "ES"}, ["56994500"]),
        ({"basin": "Grande"}, ["61135000"]),
        ({"basin": "paraopeba"}, ["40100000"]),
        ({"state": "MG", "variable": "rain"}, []),
    ],
)
def test_a_dry_run_lists_the_operating_stations_and_enrols_none(work, wanted, codes):
    assert listed(work, **wanted) == codes
    assert not listed(work)
    assert not stations(work)


def test_a_basins_number_spares_the_other_regions(ana, work):
    assert listed(work, basin="46") == ["46902000"]
    assert ana.asked(INVENTORY) == [{"Código da Bacia": "4"}]


@pytest.mark.parametrize(
    ("wanted", "said"),
    [
        ({"basin": "sao francisco"}, "several basins; give one's number or name: 40 RIOS SÃO"),
        ({"basin": "Nilo", "state": "ES"}, "the basins are: 56 RIO DOCE"),
        ({"basin": "rio"}, "no operating station"),
        ({"state": "SP"}, "lists no operating station"),
        ({"state": "Minas"}, "such as MG"),
    ],
)
def test_a_place_in_doubt_is_refused(work, wanted, said):
    [failure] = fetch(work, Wanted(**wanted)).failures
    assert said in str(failure)
    assert not stations(work)


def test_a_basin_is_enrolled_and_fetched_until_stopped(ana, work):
    fetch(work, Wanted(basin="doce"))
    assert len(observations(work)) == 2
    assert stop_fetching(work, Wanted(["56850000"])) == 1
    assert list(fetch(work).series) == [("56994500", "flow"), ("56994500", "stage")]
    assert list(fetch(work, Wanted(variable="stage")).series) == [("56994500", "stage")]
    with pytest.raises(NotFoundError, match="not enrolled"):
        stop_fetching(work, Wanted(["56850000"]))
    assert len(observations(work)) == 2
