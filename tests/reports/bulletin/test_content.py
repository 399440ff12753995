"""What the bulletin says. conftest.py explains the figures."""

import numpy as np
import pandas as pd
import pytest

from hydromon.errors import Failure
from hydromon.messages import verbatim
from hydromon.reports.bulletin import (
    BulletinChanged,
    Fallback,
    ForecastChanged,
    NoForecast,
    Skill,
    StationChanged,
    ValueChanged,
)
from hydromon.station import Station


def test_one_station_in_figures(make):
    text = make.text(make.entry(low_threshold=130, high_threshold=190))
    assert "Flow at Colatina was 150 m³/s: below normal." in text
    assert "Colatina 150 60 below 6th lowest of 31 250 395 150 below" in text
    assert "Jan 2022 150 110 – 190 777 888 250" in text
    # Classes end at 126 and 172.5; Q90 is 135 and Q95 is 115.
    assert "Q90 <135 Q95 <115 Threshold <130 Threshold >190" in text
    assert "Jan 2022 26 46 28 35% 15% 30% 10%" in text


def test_portuguese_has_its_words_and_decimal_commas(make):
    text = make.text(make.entry(low_threshold=1234.5), language="pt-BR", basin="Doce")
    assert "Boletim hidrológico Dezembro de 2021 · Bacia: Doce" in text
    assert "A vazão em Colatina foi de 150 m³/s: abaixo do normal." in text
    assert "Limiar <1.234,5" in text
    assert "não é um alerta de cheia" in text
    assert " the " not in text


def test_the_summary_counts_classes_and_names_extremes(make):
    latest = {"A": 50, "B": 250, "C": 250, "D": 250, "E": 390}
    entries = [make.entry(name, record=make.record(value)) for name, value in latest.items()]
    text = make.text(*entries, make.entry("F", high_threshold=120, record=make.record(250)))
    assert "Flow was normal at 4 of 6 stations, above normal at 1 and below normal at 1." in text
    assert "It was much below normal at A. It was much above normal at E." in text
    assert "A record low for the month at A. Over the high threshold at F." in text
    assert "1 much below 4 normal 1 much above" in text
    assert "over the high threshold is likely within three months at F." in text


def test_a_long_list_names_the_largest_rivers(make):
    record = make.record(50)
    entries = [
        make.entry(f"R{n}", record=record.assign(value=record.value * n)) for n in range(1, 8)
    ]
    assert "much below normal at R7, R6, R5 and 4 more." in make.text(*entries)


def test_stations_are_grouped_by_basin_and_namesakes_told_apart(make):
    stations = [
        Station("1", "Ponte"),
        Station("2", "Ponte", basin="Doce"),
        Station("3", "Água", basin="Doce"),
    ]
    text = make.text(*(make.entry(station=station) for station in stations))
    table = text[text.index("Doce · Flow (m³/s)") :]
    places = [table.index(x) for x in ("Água", "Ponte (2)", "Other stations", "Ponte (1)")]
    assert places == sorted(places)


def test_late_silent_short_and_failed_stations_each_say_why(make):
    def without(name, reason, record, detail=""):
        missing = NoForecast(reason, verbatim(detail))
        return make.entry(name, record=record, forecasts={}, model=None, no_forecast=missing)

    text = make.text(
        make.entry("Late", origin=make.month - 3),
        make.entry("Spare", fallback=Fallback("nnar", Failure(verbatim("no fit")))),
        without("Quiet", "silent", make.record(last="2019-12")),
        without("New", "too_short", make.record(first="2021-06")),
        without("Empty", "too_short", make.record()[:0]),
        without("Broken", "failed", make.record(), "singular matrix"),
    )
    assert "Data are late at Late. No data for over a year, and no forecast, at Quiet." in text
    assert "There is no forecast for Broken, Empty and New." in text
    assert "Late Last observed in September 2021, 3 months behind." in text
    assert "Last observed in December 2019. No forecast: the station is silent." in text
    assert "New No forecast: the record is too short." in text
    assert "Empty No usable observations." in text
    assert "Broken No forecast: the models failed (singular matrix)." in text
    assert "Spare Blend stands in for NNAR (no fit)." in text
    assert "Series observed in December 2021: 3 of 6." in text


def test_a_doubt_about_one_of_a_stations_variables_names_it(make):
    late = make.month - 3
    text = make.text(
        make.entry("Ponte"),
        make.entry("Ponte", variable="turbidity", origin=late),
        make.entry("Vila", origin=late),
        make.entry("Vila", variable="turbidity", origin=late),
    )
    assert "Data are late at Vila and Ponte · turbidity." in text


def test_a_chance_at_the_last_quantile_is_not_shown_beyond_the_bounds(make):
    text = make.text(make.entry(low_threshold=102.5, high_threshold=102.5))
    assert "35% 15% 3% 97%" in text


def test_fills_and_doubtful_values_are_marked(make):
    record = make.record()
    record.loc[make.month, "quality"] = "suspect"
    record.loc[make.month - 1, ["origin", "lower", "upper"]] = ["filled", 200.0, 300.0]
    record.loc[make.month - 12, ["quality", "value"]] = ["bad", 98765.0]
    text = make.text(make.entry(record=record, open_flags=2))
    assert "Colatina 150? suspect, awaits review 250* – 150" in text
    assert "filled, with its 90% range suspect rejected" in text
    assert "1 month filled, 1 value suspect and 2 flags open." in text
    assert "98,765" not in text


def test_a_dry_river_gets_the_chance_of_no_flow_and_traces_are_zero(make):
    record = make.record(latest=0)
    record.loc[record.index.month != 6, "value"] = 0.0
    forecasts = {"combined": make.forecast(0, 0.01)}
    text = make.text(make.entry(record=record, forecasts=forecasts))
    assert "No flow Jan 2022 100 >97%" in text
    assert "about 0 m³/s (80% range: 0 – 0): normal." in text


def test_stage_may_be_negative_and_has_no_ratio_or_q90(make):
    record = make.record().assign(value=lambda frame: frame.value - 300)
    forecasts = {"combined": make.forecast(-200, -100)}
    text = make.text(make.entry(variable="stage", record=record, forecasts=forecasts))
    assert "Colatina −150 – below" in text
    assert "−190 to −110" in text
    assert "Q90 <" not in text


def skills(kind, *bounds):
    return [
        Skill(kind, lead, 60, 0.35, lower, upper, 0.9)
        for lead, (lower, upper) in enumerate(bounds, start=1)
    ]


@pytest.mark.parametrize(
    ("bounds", "station", "network"),
    [
        ([(0.1, 0.5)] * 3 + [(-0.1, 0.5)], "beaten climatology at 1 to 3 months", "Good skill"),
        ([(-0.1, 0.5)], "Forecasts have no proven skill here", "No proven skill"),
        ([(-0.5, -0.1)], "have done worse than climatology", "Worse than climatology"),
        ([(None, None)], "too few pairs to judge this", "Too few pairs to judge"),
    ],
)
def test_skill_is_claimed_only_when_proven(make, bounds, station, network):
    text = make.text(make.entry(track_record=skills("issued", *bounds)))
    assert station in text
    assert f"Pairs 1 {network}" in text


def test_issued_forecasts_and_hindcasts_are_never_pooled(make):
    both = skills("issued", (None, None)) + skills("hindcast", (0.1, 0.5))
    text = make.text(make.entry("A", track_record=both), make.entry("B", track_record=both[1:]))
    issued, hindcasts = text.split("Flow: skill by lead")[1:]
    assert issued.startswith(" · issued forecasts")
    assert "1 Too few pairs to judge – – 90% 60" in issued
    assert "1 Good skill 35% 2 of 2 90% 120" in hindcasts
    assert text.count("Track record · hindcasts") == 2


def test_last_months_forecast_is_set_against_observations_only(make):
    filled = make.record().assign(
        origin=lambda r: np.where(r.index == make.month, "filled", r.origin)
    )
    text = make.text(
        make.entry("A", previous=make.forecast(100, 200).iloc[0]),
        make.entry("B", previous=make.forecast(200, 300).iloc[0]),
        make.entry("C", previous=make.forecast(100, 200).iloc[0], record=filled),
    )
    assert "Inside the 90% range in December 2021: 1 of 2." in text
    assert "B 250 205 – 295 150 m³/s under the range" in text


def test_a_revision_says_what_changed(make):
    code, month = "code Colatina", pd.Period("2021-11")
    changes = [
        ForecastChanged(code, "flow"),
        ValueChanged(code, "flow", month, 2504.5, 250.45),
        ValueChanged(code, "flow", month, None, 3),
        ValueChanged("7", "rain", month, 4, None),
        StationChanged("8", "added"),
        BulletinChanged("look"),
    ]
    text = make.text(make.entry(), revision=2, changes=changes)
    front, _, listed = text.partition("Changes in this revision")
    assert "Revision 2 replaces revision 1." in front
    assert "flow for November 2021 changed from 2,504.5 to 250.45 m³/s." in front
    assert "flow for November 2021 was added, 3 m³/s." in listed
    assert "7: rain for November 2021, 4 mm, was withdrawn. 8 was added." in listed
    assert "The issuer, layout, languages or reference period changed." in front
    assert "the forecast of flow changed." in listed


def test_a_network_with_no_stations_says_so(make):
    assert "No station has a sound value for December 2021." in make.text()
