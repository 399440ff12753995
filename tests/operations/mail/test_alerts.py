import re

import pytest

from hydromon.operations.mail.subscriptions import subscribe
from hydromon.operations.status import read_status
from hydromon.pipeline.intake.fetch import Wanted, fetch, stop_fetching
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.levels import set_level
from hydromon.pipeline.intake.stations import edit_station
from hydromon.pipeline.monthly_round import run_month
from tests.support.ana_server import AnaServer, river_gauge
from tests.support.fixtures import at, with_settings
from tests.support.samples import dated, days, deliver
from tests.support.unattended import drop, flows, quick, run_pass

DUTY, CHIEF = "duty@example.org", "chief@example.org"
JOBS = ["inbox", "backup", "alerts", "mail"]


@pytest.fixture
def work(new_work, smtp):
    work = new_work(quick() + smtp.settings(operators=[DUTY, CHIEF]))
    deliver(work, {"a": flows("2024-05")})
    return work


def test_operators_hear_of_all_that_is_new_in_one_message_and_once(work, smtp):
    deliver(work, {"closed": flows("2023-04", 1)})
    edit_station(work, "a", {"name": "Ponte Nova", "low_threshold": 500})
    work.installation.backups.write_text("a file in the folder's place")
    drop(work, "junk.csv", b"junk")
    for day in (15, 16, 17):
        run_pass(work, 2024, 6, day, 12, only=JOBS)
    assert smtp.recipients == [[DUTY], [CHIEF]]
    assert smtp.subjects(DUTY) == [
        "hydromon: failed jobs, crossed thresholds, silent stations and rejected files"
    ]
    body = smtp.received[0].get_content()
    for line in (
        f"- backup: {work.installation.backups}: File exists\n",
        f"- a Ponte Nova, flow: {flows('2024-05').iloc[-1]} m³/s in May 2024, below 500\n",
        "- closed, flow: no data since April 2023\n",
        "- rejected/junk.csv (junk.csv: ",
    ):
        assert line in body


def test_a_threshold_is_told_at_each_crossing_not_each_month(work, smtp):
    work = with_settings(work, f'language = "pt-BR"{quick()}{smtp.settings(operators=[DUTY])}')
    edit_station(work, "a", {"high_threshold": 90})
    for month, value in ((6, 95.5), (7, 96), (8, 70), (9, 97)):
        work = at(work, 2024, month + 1, 2)
        deliver(work, {"a": {f"2024-{month:02}": value}})
        run_pass(work, only=["alerts", "mail"])
    first, second = (message.get_content() for message in smtp.received)
    assert "a, vazão: 95,5 m³/s em junho de 2024, acima de 90" in first
    assert "setembro" in second


def test_undelivered_bulletins_are_told_but_undelivered_alerts_breed_no_more(work, smtp):
    smtp.replies = dict.fromkeys(["gone@example.org", CHIEF], "550 no such mailbox")
    subscribe(work, "gone@example.org")
    run_month(work)
    for hour in range(12, 17):
        run_pass(work, 2024, 6, 15, hour, only=["alerts", "mail"])
    assert smtp.subjects(DUTY) == ["hydromon: undelivered bulletins"]
    assert "gone@example.org" in smtp.received[0].get_content()


def test_the_causes_are_in_the_operators_language_too(work, smtp):
    work = with_settings(work, f'language = "pt-BR"{quick()}{smtp.settings(operators=[DUTY])}')
    drop(work, "empty.csv", b" ")
    drop(work, "odd/options.toml", b'variable = "wind"')
    drop(work, "odd/flows.csv", {"a": flows("2024-05")})
    run_pass(work, only=JOBS)
    body = smtp.received[0].get_content()
    assert "(empty.csv: o arquivo está vazio)" in body
    assert "odd/flows.csv continua na caixa de entrada" in body
    assert "variável desconhecida 'wind'" in body


def feed(work, first, values, **table):
    """A day's value each morning after, from this day of June. Returns the work on the last."""
    for day, value in enumerate(values, first):
        work = at(work, 2024, 6, day + 1, 12)
        ingest(work, dated([value], f"2024-06-{day:02}", **table), "day.csv")
        run_pass(work, only=["alerts", "mail"])
    return work


def bodies(smtp):
    return [each.get_content() for each in smtp.received[::2]]


def test_a_station_that_reported_daily_is_missed_after_some_days_and_others_are_not(work, smtp):
    ingest(work, dated(range(50, 65), "2024-06-01", station="b"), "fortnight.csv")
    feed(work, 15, [70, 71, 72])
    for day in (20, 21, 22):
        run_pass(work, 2024, 6, day, 12, only=["alerts", "mail"])
        assert len(bodies(smtp)) == (day > 20)
    assert smtp.subjects(DUTY) == ["hydromon: quiet stations"]
    assert "- a, flow: the last usable day is 17 June 2024\n\n" in bodies(smtp)[0]
    status = read_status(work.installation, at(work, 2024, 6, 22).now)
    assert [each.series.station for each in status.quiet] == ["a"]


def test_a_fetched_station_is_live_from_the_start_but_not_by_its_manual_record(work, smtp):
    with AnaServer() as ana:
        for code in ("56000001", "56000002"):
            ana.add_station(code, **river_gauge("2024-01-01", "2024-05-01"))
            ana.add_month(code, "flow", "2024-05", list(range(50, 81)))
        ana.add_telemetry("56000001", "2024-06-01", "2024-06-05", flow=lambda time: 70 + time.day)
        fetch(with_settings(work, ana.settings()), Wanted(["56000001", "56000002"]))
    run_pass(work, only=["alerts", "mail"])
    assert re.findall("5600000.", bodies(smtp)[0]) == ["56000001"]
    stop_fetching(work, Wanted(["56000001"]))
    assert not read_status(work.installation, work.now).quiet


def test_a_day_past_a_threshold_is_told_once_while_the_river_hovers_there(work, smtp):
    edit_station(work, "a", {"high_threshold": 200})
    feed(work, 15, [190, 201.5, 199, 202, 198, 197])
    [body] = bodies(smtp)
    assert "- a, flow: 201.5 m³/s on 16 June 2024, above 200\n" in body
    feed(work, 21, [196, 203])
    assert len(bodies(smtp)) == 2


def test_a_doubtful_day_an_old_day_and_a_dry_day_raise_no_alert(work, smtp):
    edit_station(work, "a", {"high_threshold": 200})
    edit_station(work, "a", {"low_threshold": 20, "variable": "rain"})
    ingest(work, dated([210, 211], "2024-06-01"), "old.csv")
    ingest(work, dated([0, 2], "2024-06-13", heading="rain (mm)"), "rain.csv")
    ingest(work, dated([900, 901], "2024-06-14 06:00", "h"), "two hours.csv")
    run_pass(work, only=["alerts", "mail"])
    assert days(work).loc[("flow", "2024-06-14"), "quality"] == "suspect"
    assert not smtp.received


def test_each_alert_level_is_told_once_as_the_river_reaches_it(work, smtp):
    for name, value in (("Attention", "105"), ("Flood", "125")):
        set_level(work, "a", None, name, "high", value)
    for day, value in enumerate((100, 110, 112, 125), 11):
        work = at(work, 2024, 6, day + 1, 12)
        ingest(work, dated([value], f"2024-06-{day}"), f"{day}.csv")
        run_pass(work, only=["alerts", "mail"])
    first, second = (message.get_content() for message in smtp.to(DUTY))
    assert "110 m³/s on 12 June 2024, which reaches the level Attention (105)" in first
    assert "the level Flood (125)" in second
    assert "Attention" not in second
