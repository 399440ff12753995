import pytest

from hydromon.errors import InputError
from hydromon.pipeline.intake.stations import add_station, edit_station, import_stations
from hydromon.resources import shipped
from hydromon.store.changes import changes_to
from hydromon.store.overview import overview
from hydromon.store.stations import stations_by_code


def stations(work):
    with work.database.snapshot() as connection:
        return stations_by_code(connection)


def test_importing_twice_changes_nothing_and_keeps_other_facts(work):
    add_station(work, "66260001", {"basin": "Paraguai"})
    content = (shipped("data") / "ana_stations.csv").read_bytes()
    assert import_stations(work, content, "s.csv") == {"new": 9, "changed": 1, "unchanged": 0}
    assert import_stations(work, content, "s.csv") == {"new": 0, "changed": 0, "unchanged": 10}
    cuiaba = stations(work)["66260001"]
    assert (cuiaba.name, cuiaba.basin, cuiaba.drainage_area_km2) == ("Cuiabá", "Paraguai", 23500)


def test_an_edit_is_recorded_and_an_empty_value_clears_a_fact(work):
    add_station(work, "1", {"name": "x'); DROP TABLE stations; --", "river": "Doce"})
    assert edit_station(work, "1", {"river": "", "latitude": "-19,5", "low_threshold": 12})
    assert not edit_station(work, "1", {"latitude": -19.5})
    with work.database.snapshot() as connection:
        latest = changes_to(connection, "station", "1")[0]
        [row] = overview(connection)
    assert (latest.who, latest.detail["river"]) == ("ana", ["Doce", None])
    assert (row.name, row.variable, row.low_threshold) == (
        "x'); DROP TABLE stations; --",
        "flow",
        12,
    )


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        ({"latitude": 91}, "between -90 and 90"),
        ({"longitude": "west"}, "must be a number"),
        ({"low_threshold": "nan"}, "must be a number"),
        ({"low_threshold": 5, "high_threshold": 4}, "must be under"),
        ({"name": "x" * 201}, "longer than"),
    ],
)
def test_impossible_facts_are_refused_whole(work, edits, cause):
    with pytest.raises(InputError, match=cause):
        add_station(work, "1", edits)
    assert not stations(work)


def test_a_station_cannot_be_added_twice(work):
    add_station(work, "1", {})
    with pytest.raises(InputError, match="exists"):
        add_station(work, " 1 ", {})
