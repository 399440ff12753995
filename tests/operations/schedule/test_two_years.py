"""Twenty-four months of a small network, with a scheduler that is fed only through its inbox."""

import io
import multiprocessing
import os
import re
import signal
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hydromon.operations.mail.subscriptions import subscribe
from hydromon.operations.status import read_status
from hydromon.pipeline.installation import open_installation
from hydromon.pipeline.intake.retract import retract
from hydromon.pipeline.publishing import publish
from hydromon.readers import ReadOptions
from hydromon.store.overview import overview
from hydromon.store.rewrites import open_rewrites
from hydromon.store.staleness import staleness
from hydromon.workers.mapping import Workers
from tests.support.fixtures import ThreadPool, at
from tests.support.samples import dated, deliver, forecasts, observations, river
from tests.support.unattended import drop, editions, files_in, flows, quick, run_pass, runs

READER, DUTY = "reader@example.org", "duty@example.org"
MONTHS = [str(month) for month in pd.period_range("2022-07", "2024-06", freq="M")]
LATE, MISTYPED = {"2022-09", "2023-06"}, {"2023-02", "2023-12"}
"""Station b reports these after the bulletin's day; a gets these wrong at first."""
DOWN = {"2023-08", "2023-09"}
"""The scheduler is off while these months' files arrive."""
TRUTH = {
    "a": flows(MONTHS[-1]).rename(str),
    "b": flows(MONTHS[-1], 1).rename(str),
    "closed": flows("2021-09", 2).rename(str),
}


def deliveries_of(month):
    """The day of the following month on which each file comes."""
    a, b = TRUTH["a"][month], TRUTH["b"][month]
    yield 3, {"a": {month: round(a * 1.2, 3) if month in MISTYPED else a}}
    yield 20 if month in LATE else 3, {"b": {month: b}}
    if month in MISTYPED:
        yield 20, {"a": {month: a}}


def test_two_years_with_files_late_and_corrected(new_work, smtp):
    work = at(
        new_work(quick("late_share = 0.5\nleast_reported = 0.3") + smtp.settings(operators=[DUTY])),
        2022,
        8,
        1,
    )
    subscribe(work, READER)
    drop(work, "history.csv", {code: values[:"2022-06"] for code, values in TRUTH.items()})
    for month in MONTHS:
        following = pd.Period(month) + 1
        for day in (3, 10, 20):
            for code_values in (file for due, file in deliveries_of(month) if due == day):
                drop(work, f"{min(code_values)}-{month}.csv", code_values)
            if month not in DOWN:
                assert not run_pass(work, following.year, following.month, day, 12).failed

    revised = LATE | MISTYPED
    expected = [f"{month} r{n}" for month in MONTHS for n in (1, 2) if n == 1 or month in revised]
    assert editions(work) == expected
    sent = [next(each.iter_attachments()).get_filename() for each in smtp.to(READER)]
    assert sent == [f"bulletin-{each.replace(' ', '-')}-en.pdf" for each in expected]
    assert smtp.subjects(DUTY) == ["hydromon: silent stations"]

    pages = {path.stem: path.read_text() for path in work.installation.bulletins.rglob("*.html")}
    for month in LATE:
        first, second = (pages[f"bulletin-{month}-r{n}-en"] for n in (1, 2))
        assert (named_late(first), named_late(second)) == ({"b"}, set())

    record = observations(work)["value"]
    for code, values in TRUTH.items():
        assert record[code].to_dict() == pytest.approx(values.to_dict())
    made = forecasts(work).query("station != 'closed'").groupby(["station", "origin"])["kind"]
    kinds = {
        (code, month): "hindcast" if month in DOWN else "issued" for code, month in made.groups
    }
    assert made.first().to_dict() == kinds
    assert set(kinds) >= {(code, month) for code in "ab" for month in MONTHS}

    assert all(name.startswith("accepted/") for name in files_in(work.installation.inbox))
    assert {run.status for run in runs(work)} == {"done"}
    assert len(runs(work)) < 15 * len(MONTHS)
    assert not read_status(work.installation, at(work, 2024, 7, 21).now).problems
    with work.database.snapshot() as connection:
        ages = staleness(connection)
        live = [ages[each.series_id] for each in overview(connection) if each.code != "closed"]
    assert all(f"{each.trained_through:%Y-%m}" > "2023-06" for each in live)


def named_late(page):
    sentence = page.partition("Data are late at ")[2].partition(".")[0]
    return set(sentence.split()) & {"a", "b"}


TYPOS = {"2022-10": 100, "2023-11": 0.01}
"""What station a's first value of these months is multiplied by."""
FALSE_DAY, WRONG_UNIT = "2022-12-17", slice("2023-03-12", "2023-04-19")
DEAD = slice("2023-07-21", "2023-09-09")
REWRITTEN, KILLED = "2024-01", {"2023-01", "2024-04"}
MONTHLY = {code: river("2008-01", MONTHS[-1], seed).rename(str) for seed, code in enumerate("abct")}


def telemetry():
    """Station t's readings, every six hours, with their faults."""
    middles = pd.PeriodIndex(MONTHLY["t"].index, freq="M").to_timestamp() + pd.Timedelta(days=15)
    times = pd.date_range("2022-05-01", "2024-07-20", freq="6h")
    flow = np.interp(times.as_unit("s").astype(int), middles.as_unit("s").astype(int), MONTHLY["t"])
    readings = pd.Series(flow * np.random.default_rng(0).lognormal(0, 0.02, len(times)), times)
    readings[FALSE_DAY] *= 100
    readings[WRONG_UNIT] *= 1000
    readings[DEAD] = np.nan
    return readings.round(2)


def die_while_publishing(work, *moment):
    def live():
        publish.render_bulletin = lambda *_, **__: os.kill(os.getpid(), signal.SIGKILL)
        with open_installation(work.installation.home) as own:
            run_pass(replace(work, installation=own, workers=Workers(ThreadPool(), 600)), *moment)

    child = multiprocessing.get_context("fork").Process(target=live)
    child.start()
    child.join()
    assert child.exitcode == -signal.SIGKILL


def test_two_years_of_typos_wrong_units_a_dead_feed_and_kills(new_work, smtp):
    settings = quick("late_share = 0.5\nreissue_days = []").replace("climatology", "periodic")
    work = at(new_work(settings + smtp.settings(operators=[DUTY])), 2022, 8, 1)
    subscribe(work, READER)
    history = {
        code: values[: "2022-04" if code == "t" else "2022-06"] for code, values in MONTHLY.items()
    }
    drop(work, "history.csv", history)
    readings, mailed = telemetry(), []

    def note_what_was_mailed():
        name = next(smtp.received[-1].iter_attachments(), None)
        if name:
            [html] = work.installation.bulletins.rglob(name.get_filename().replace("pdf", "html"))
            mailed.append(
                (html.parent.name, html.read_text(), html.with_suffix(".csv").read_text())
            )

    def day_passes(today):
        nonlocal readings
        new, readings = readings[readings.index < today], readings[readings.index >= today]
        if new.count():
            values = [None if np.isnan(each) else each for each in new]
            drop(work, f"t-{today:%F}.csv", dated(values, new.index[0], "6h", station="t"))
        if today.day == 3 and f"{today.to_period('M') - 1}" in KILLED:
            die_while_publishing(work, today.year, today.month, today.day, 11)
        assert not run_pass(work, today.year, today.month, today.day, 12).failed

    smtp.on_message = note_what_was_mailed
    for month in MONTHS:
        start = (pd.Period(month) + 1).start_time
        true = {code: {month: MONTHLY[code][month]} for code in "abc"}
        typed = round(MONTHLY["a"][month] * TYPOS.get(month, 1), 3)
        drop(work, f"{month}.csv", true | {"a": {month: typed}})
        if month == REWRITTEN:
            litres = ReadOptions(variable="flow", unit="l/s")
            deliver(at(work, 2024, 2, 2), {"b": MONTHLY["b"][:"2023-12"]}, options=litres)
        day_passes(start.replace(day=3))
        if month in TYPOS:
            drop(work, f"{month}-mended.csv", true)
        if month == REWRITTEN:
            assert month not in dict.fromkeys(each for each, *_ in mailed)
            with work.database.snapshot() as connection:
                [rewrite] = open_rewrites(connection)
            retract(at(work, 2024, 2, 4), rewrite.delivery, "not litres")
        # Only a feed that has been seen to come daily is missed.
        for day in (17, 18, 19, 20, 21, 26) if month == "2023-06" else (20,):
            day_passes(start.replace(day=day))

    assert list(dict.fromkeys(month for month, *_ in mailed)) == MONTHS
    for month, page, table in mailed:
        for extreme, codes in re.findall(r"A record (high|low) for the month at ([^.]*)", page):
            for code in set(re.split(", | and ", codes)):
                same = MONTHLY[code][:month][lambda s, m=month: s.index.str[-2:] == m[-2:]]
                record = same.max() if extreme == "high" else same.min()
                assert same[month] == pytest.approx(record, rel=0.15), (month, code)
        ahead = pd.read_csv(io.StringIO(table)).query("model == 'periodic' and lead == 1")
        assert ahead["q50"].between(20, 400).all(), month
    told = "".join(each.get_content() for each in smtp.to(DUTY))
    for trouble in (
        *(f"a flow, {month}: " for month in TYPOS),
        f"t flow, {FALSE_DAY}: ",
        "t flow, 2023-03",
        "the last usable day is 20 July 2023",
        "rewrote 192 of the 192 months of b flow",
        f"the bulletin of {REWRITTEN} is held",
        *(f"bulletin {month}, begun at" for month in KILLED),
    ):
        assert trouble in told
