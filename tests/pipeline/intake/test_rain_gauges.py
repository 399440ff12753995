from datetime import date

import numpy as np
import pytest

from hydromon.errors import InputError, NotFoundError
from hydromon.pipeline.forecasting.forecast import forecast
from hydromon.pipeline.forecasting.rebuild import Rebuilder
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.rain_gauges import gauges_fact, link_gauges, suggest_gauges
from hydromon.pipeline.intake.stations import edit_station
from hydromon.pipeline.selection import select_series
from tests.support.catchments import BY_THE_DAY, deliver_days, flow, outlooks, rain
from tests.support.fixtures import run_command
from tests.support.samples import deliver

TOTALS = rain().resample("M").sum()


@pytest.fixture
def work(new_work):
    work = new_work(BY_THE_DAY)
    deliver(work, {"a": flow().resample("M").mean()})
    return work


def deliver_totals(work, **gauges):
    rows = (
        f"{code},{month},{value:.2f}\n" for code, v in gauges.items() for month, value in v.items()
    )
    ingest(work, f"station,month,rain (mm)\n{''.join(rows)}".encode(), "rain.csv")


def linked(work):
    with work.database.snapshot() as connection:
        return gauges_fact(connection, "a")["rain_gauges"]


def catchment_rain(work):
    [series] = select_series(work.installation, ["a"], "flow")
    forecast(work, date(2011, 12, 1), [series])
    with work.database.snapshot() as connection:
        rebuilt = Rebuilder([series.station]).rebuild(connection, series, outlooks(work)[-1])
        return rebuilt.known.predictors["rain"]


def test_a_stations_own_rain_counts_until_others_are_linked(work):
    assert linked(work) is None
    deliver_totals(work, a=TOTALS, g=TOTALS * 2, h=TOTALS * 3)
    assert linked(work) == "a"
    assert [link_gauges(work, "A", ["h", "G"]) for _ in range(2)] == [True, False]
    assert linked(work) == "g, h"
    edit_station(work, "g", {"aliases": "h"})
    assert linked(work) == "g"
    link_gauges(work, "a", [])
    assert linked(work) == "a"


def test_only_rain_is_linked_and_only_to_a_river(work):
    deliver_totals(work, g=TOTALS)
    with pytest.raises(NotFoundError, match="station a has no rain"):
        link_gauges(work, "a", ["g", "a"])
    with pytest.raises(InputError, match="station g has no flow"):
        link_gauges(work, "g", ["g"])
    assert linked(work) is None


def test_rain_is_monthly_until_a_gauge_has_days_and_then_keeps_its_months(work):
    deliver_totals(work, g=TOTALS)
    link_gauges(work, "a", ["g"])
    monthly = catchment_rain(work)
    np.testing.assert_allclose(monthly.dropna(), TOTALS[monthly.dropna().index])
    assert monthly.count() >= 142
    deliver_days(work, "h", rain()["2009-01-01":] * 3, "rain")
    link_gauges(work, "a", ["g", "h"])
    daily = catchment_rain(work)
    np.testing.assert_allclose(
        daily["2011-12-01":], rain()["2011-12-01":"2011-12-31"] * 2, rtol=1e-3
    )
    assert daily["2003-05-01":"2003-05-31"].sum() == pytest.approx(2 * TOTALS["2003-05"], rel=1e-3)


def test_gauges_are_suggested_if_near_and_followed_by_the_river(work):
    other = rain(1).resample("M").sum()
    noisy = TOTALS + 0.7 * other
    deliver_totals(work, near=TOTALS, noisy=noisy, far=TOTALS, other=other, short=TOTALS[:30])
    for code, latitude in {"a": -20, "near": -20.2, "far": -22, "other": -20, "short": -20}.items():
        edit_station(work, code, {"latitude": latitude, "longitude": -44})
    with work.database.snapshot() as connection:
        found = suggest_gauges(connection, "a")
    assert [(each.gauge.code, each.distance_km) for each in found] == [
        ("near", pytest.approx(22.2, abs=0.1)),
        ("noisy", None),
    ]
    edit_station(work, "a", {"drainage_area_km2": 20_000})
    home = work.installation.home
    assert "far" in run_command(home, "station", "rain", "a", "--suggest").stdout
    assert linked(work) is None
    run_command(home, "station", "rain", "a", "--suggest", "--link")
    assert "far, near, noisy" in run_command(home, "station", "show", "a").stdout
    assert "none" in run_command(home, "station", "rain", "a", "--gauge", "").stdout
