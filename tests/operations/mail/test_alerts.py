import pytest

from hydromon.operations.mail.subscriptions import subscribe
from hydromon.pipeline.intake.stations import edit_station
from hydromon.pipeline.monthly_round import run_month
from tests.support.fixtures import at, with_settings
from tests.support.samples import deliver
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
