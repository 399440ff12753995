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
    first, again = (str(import_stations(work, content, "s.csv").message) for _ in range(2))
    assert first.startswith("s.csv: 9 new, 1 changed, 0 unchanged\n")
    assert again == "s.csv: 0 new, 0 changed, 10 unchanged"
    cuiaba = stations(work)["66260001"]
    assert (cuiaba.name, cuiaba.basin, cuiaba.drainage_area_km2) == ("Cuiabá", "Paraguai", 23500)


def test_a_dry_run_tells_what_the_import_then_changes(work):
    add_station(work, "1", {"name": "Old", "latitude": -19.123456})
    content = b"code,name,latitude,low_threshold\n1,New,-19.1234567,5\n2,Other,,\n"
    lines = [
        "s.csv: 1 new, 1 changed, 0 unchanged",
        "New: 2 Other",
        "Changed: 1 name, from 'Old' to 'New'",
        "Changed: 1 latitude, from -19.123456 to -19.1234567",
        "Changed: 1 flow low_threshold, from nothing to 5",
    ]
    trial = str(import_stations(work, content, "s.csv", dry_run=True).message)
    assert trial.split("\n  ") == [lines[0], "Dry run: nothing was written.", *lines[1:]]
    assert [station.name for station in stations(work).values()] == ["Old"]
    assert str(import_stations(work, content, "s.csv").message).split("\n  ") == lines
    assert stations(work)["1"].name == "New"


def test_a_long_report_is_shortened(work):
    content = "code\n" + "\n".join(f"S{number}" for number in range(30))
    lines = str(import_stations(work, content.encode(), "s.csv").message).split("\n  ")
    assert lines[-2:] == ["New: S19", "and 10 more"]


def test_bad_rows_stop_an_import_unless_they_are_skipped(work):
    add_station(work, "1", {"name": "Old", "high_threshold": 4})
    content = b"code,name,latitude,low_threshold\n1,New,,5\n2,Far,95,\n3,Sound,,\n"
    with pytest.raises(InputError, match=r"(?s)--skip-bad-rows.*line 2, station 1: .*line 3: "):
        import_stations(work, content, "s.csv")
    assert list(stations(work)) == ["1"]
    report = import_stations(work, content, "s.csv", skip_bad_rows=True)
    assert "Bad row left out: s.csv, line 3" in str(report.message)
    assert {code: each.name for code, each in stations(work).items()} == {"1": "Old", "3": "Sound"}


def test_a_list_of_nothing_but_bad_rows_is_refused(work):
    with pytest.raises(InputError, match="Mend these rows:"):
        import_stations(work, b"code,latitude\n1,95\n", "s.csv", skip_bad_rows=True)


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
