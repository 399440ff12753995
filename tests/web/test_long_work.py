"""Uploads, retractions and jobs, which run in the background."""

import threading

from hydromon.store.deliveries import list_deliveries
from hydromon.store.ledger import list_runs
from tests.support.samples import observations, table
from tests.web.serving import text_of


def stored(console, query):
    with console.work.database.snapshot() as connection:
        return query(connection)


def step(preview, name):
    return f"{preview.url.path.replace('/tasks/', '/upload/')}/{name}"


def test_a_preview_shows_each_revision_and_stores_nothing_until_confirmed(console):
    operator, before = console.as_("operator"), observations(console.work)
    content = table({"A": {"2011-12": 150.5, "2012-01": 160}, "C": {"2011-12": 3}})
    preview = operator.finish(operator.submit("/upload", ("C:\\dados\\março.csv", content)))
    old = before.loc[("A", "2011-12"), "value"]
    for words in ("New months 2", "Revised months 1", "new station", f"{old} m³/s 150.5 m³/s"):
        assert words in text_of(preview)
    assert observations(console.work).equals(before)
    assert console.as_("admin").submit(step(preview, "confirm")).status_code == 404

    assert "The file is stored" in text_of(
        operator.finish(operator.submit(step(preview, "confirm")))
    )
    assert "Nothing to store" in text_of(operator.finish(operator.submit(step(preview, "confirm"))))
    latest, _ = stored(console, list_deliveries)
    assert (latest.name, latest.who) == ("março.csv", "otto")
    download = operator.get(f"/deliveries/{latest.id}/file")
    assert download.content == content
    assert download.headers["content-disposition"].startswith("attachment")

    assert operator.submit(f"/deliveries/{latest.id}/retract", why="").status_code == 400
    operator.finish(operator.submit(f"/deliveries/{latest.id}/retract", why="wrong river"))
    assert observations(console.work)["value"].equals(before["value"])
    again = operator.finish(operator.submit(f"/deliveries/{latest.id}/retract", why="twice"))
    assert "Nothing changed. Retracted by otto" in text_of(again)


def test_a_refused_file_is_read_again_with_options_and_stored_as_previewed(empty):
    operator = empty.as_("operator")
    file = ("gauge.csv", b"month;value\n2011-01;1500\n2011-02;1700\n2011-13;1\n")
    preview = operator.finish(operator.submit("/upload", file))
    assert "give “Station”" in text_of(preview)
    options = {"station": "7", "unit": "l/s"}
    preview = operator.finish(operator.submit(step(preview, "preview"), **options))
    assert "leave them out with “Skip bad rows”" in text_of(preview)
    assert "Confirm" not in text_of(preview)
    assert operator.finish(operator.submit(step(preview, "confirm"))).url == preview.url
    options["skip_bad_rows"] = "yes"
    preview = operator.finish(operator.submit(step(preview, "preview"), **options))
    assert "Bad rows left out (1) gauge.csv, line 4" in text_of(preview)
    operator.finish(operator.submit(step(preview, "confirm"), unit="m3/s"))
    assert observations(empty.work).loc["7", "value"].tolist() == [1.5, 1.7]


def test_jobs_started_here_enter_the_ledger_under_the_users_name(console):
    operator = console.as_("operator")
    assert "is in the future" in text_of(operator.submit("/jobs/run", month="2999-01"))
    assert "Nothing changed" in text_of(operator.finish(operator.submit("/jobs/run")))
    span = {"from": "2011-10", "to": "2011-11"}
    assert "Already done 2" in text_of(operator.finish(operator.submit("/jobs/hindcast", **span)))
    runs = [(run.job, run.who, run.status) for run in stored(console, list_runs)]
    assert runs[:2] == [("hindcast", "otto", "done"), ("run", "otto", "done")]
    assert "late, with data to 2011-09" in operator.read("/jobs/2")


def test_progress_shows_while_work_runs_and_a_crash_is_told_plainly(console, monkeypatch):
    release = threading.Event()

    def stalling(work, month, basin, intent):
        work.progress("Forecasting", 3, 10)
        release.wait(60)
        raise ZeroDivisionError("internal detail")

    monkeypatch.setattr("hydromon.web.pages.jobs.run_to_date", stalling)
    operator = console.as_("operator")
    started = [operator.submit("/jobs/run") for _ in range(4)]
    try:
        assert "Forecasting… 3 of 10" in operator.read(started[0].headers["location"])
        assert "several jobs running" in text_of(started.pop())
        assert "Running" in operator.read("/jobs")
    finally:
        release.set()
    for response in started:
        told = text_of(operator.finish(response))
        assert "Something went wrong" in told
        assert "internal detail" not in told
    assert stored(console, list_runs)[0].status == "failed"
