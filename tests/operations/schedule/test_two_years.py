"""Twenty-four months of a small network, with a scheduler that is fed only through its inbox."""

import pandas as pd
import pytest

from hydromon.operations.mail.subscriptions import subscribe
from hydromon.operations.status import read_status
from hydromon.store.overview import overview
from tests.support.fixtures import at
from tests.support.samples import forecasts, observations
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
    work = at(new_work(quick("late_share = 0.5") + smtp.settings(operators=[DUTY])), 2022, 8, 1)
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
        live = [each for each in overview(connection) if each.code != "closed"]
    assert all(f"{each.trained_through:%Y-%m}" > "2023-06" for each in live)


def named_late(page):
    sentence = page.partition("Data are late at ")[2].partition(".")[0]
    return set(sentence.split()) & {"a", "b"}
