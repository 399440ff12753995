from hydromon.pipeline.intake.ingest import ingest
from tests.support.samples import dated, days
from tests.web.serving import text_of

PLACE = {"station": "a", "variable": "flow", "month": "2021-04"}


def test_a_flagged_day_is_found_in_the_queue_and_ruled_on(empty):
    flows = [50 + day / 10 for day in range(30)]
    ingest(empty.work, dated([*flows[:9], 5090, *flows[10:]]), "days.csv")
    operator, viewer = empty.as_("operator"), empty.as_("viewer")
    assert "10 Apr 2021 5,090 m³/s Suspect" in viewer.read("/review")
    assert "10 5,090.0 Suspect" in viewer.read("/days", **PLACE)
    assert "Reject" not in viewer.read("/days", **PLACE)

    def submit(visitor, day, **fields):
        return visitor.submit(
            "/days", **PLACE, **{"from": day, "to": day, "why": "a slip"} | fields
        )

    assert submit(viewer, "2021-04-10", verdict="rejected").status_code == 403
    assert "is not a day" in text_of(submit(operator, "2021-04-31", verdict="rejected"))
    page = operator.finish(submit(operator, "2021-04-10", verdict="rejected"))
    assert "10 5,090.0 Bad Rejected by otto" in text_of(page)
    operator.finish(submit(operator, "2021-04-10", value="50.9"))
    assert days(empty.work)["value"].tolist() == flows
    assert "No open flags" in viewer.read("/review")
