from datetime import date

from hydromon.pipeline.forecasting.forecast import forecast
from hydromon.pipeline.intake.rain_gauges import link_gauges
from hydromon.pipeline.monthly_round import run_month
from hydromon.pipeline.selection import select_series
from tests.support.catchments import deliver_days, flow, rain
from tests.web.serving import text_of

DECEMBER = date(2011, 12, 1)


def test_the_forecast_that_saw_furthest_is_shown_and_a_bulletin_keeps_its_cut_off(new_console):
    console = new_console('forecast.stations.a.model = "periodic"')
    work, operator = console.work, console.as_("operator")
    deliver_days(work, "a", flow()["2005-01-01":"2012-01-20"])
    deliver_days(work, "g", rain()["2005-01-01":"2012-01-20"], "rain")
    link_gauges(work, "a", ["g"])
    forecast(work, DECEMBER, select_series(work.installation), 19)
    run_month(work, DECEMBER, day=9)
    assert "Nothing changed" in text_of(operator.finish(operator.submit("/jobs/run")))

    page = operator.read("/station", code="a")
    assert "from data up to 19 January 2012. Its first month is partly observed." in page
    assert "Rain gauges g" in page
    api = console.with_token("viewer")
    rows = api.get("/api/v1/forecasts", params={"station": "a", "origin": "latest"}).json()["items"]
    assert {row["days_seen"] for row in rows} == {19}
