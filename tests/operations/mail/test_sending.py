import logging
import os
import signal
import sys
from datetime import date

import pytest

from hydromon.errors import InputError, NotFoundError
from hydromon.operations.mail.subscriptions import subscribe, unsubscribe
from hydromon.operations.schedule.agenda import retry
from hydromon.operations.status import read_status
from hydromon.pipeline.intake.stations import edit_station
from hydromon.pipeline.monthly_round import run_month
from tests.support.fixtures import at, with_settings
from tests.support.mail_server import PASSWORD
from tests.support.samples import deliver
from tests.support.unattended import editions, flows, quick, run_pass, runs

ANA, BIA, CAIO = (f"{name}@example.org" for name in ("ana", "bia", "caio"))
MAY, MAIL = "Hydrological bulletin for May 2024", ["mail"]


@pytest.fixture
def work(new_work, smtp):
    work = new_work(quick("attempts = 3") + smtp.settings())
    deliver(work, {"a": flows("2024-05")})
    return work


@pytest.fixture
def published(work):
    run_month(work)
    for address in (ANA, BIA, CAIO):
        subscribe(work, address)
    return work


def problems(work):
    return list(map(str, read_status(work.installation, work.now).problems))


def test_each_subscriber_gets_one_bulletin_by_basin_and_language(work, smtp):
    work = with_settings(work, quick(languages=["en", "pt-BR"]) + smtp.settings())
    deliver(work, {"b": flows("2024-05", 1)})
    edit_station(work, "a", {"basin": "São Francisco"})
    edit_station(work, "b", {"basin": "Doce"})
    subscribe(work, ANA)
    subscribe(work, ANA.upper())
    subscribe(work, BIA, "São Francisco", "pt-BR")
    run_pass(work, only=["bulletin", "mail"])
    assert not run_pass(work, 2024, 6, 16, 12, only=["bulletin", "mail"]).attempted
    assert smtp.recipients in ([[ANA], [BIA]], [[BIA], [ANA]])
    assert smtp.subjects(ANA) == [MAY]
    assert smtp.subjects(BIA) == ["Boletim hidrológico de maio de 2024: São Francisco"]
    [pdf] = smtp.to(BIA)[0].iter_attachments()
    [path] = work.installation.bulletins.rglob("*sao-francisco*pt-BR.pdf")
    assert (pdf.get_filename(), pdf.get_content()) == (path.name, path.read_bytes())
    assert not editions(work, "Doce")


def test_with_no_pdf_engine_the_page_is_attached(work, smtp, monkeypatch):
    monkeypatch.setitem(sys.modules, "plutoprint", None)
    subscribe(work, ANA)
    run_pass(work, only=["bulletin", "mail"])
    [page] = smtp.to(ANA)[0].iter_attachments()
    [path] = work.installation.bulletins.rglob("*.html")
    assert (page.get_filename(), page.get_payload(decode=True)) == (path.name, path.read_bytes())


def test_past_months_published_by_hand_flood_nobody(work, smtp):
    subscribe(work, ANA)
    for month in (3, 5, 4):
        run_month(work, date(2024, month, 1))
    run_pass(work, only=MAIL)
    assert smtp.subjects(ANA) == [MAY]


def test_months_that_are_caught_up_are_all_sent_in_order(work, smtp):
    in_april = at(work, 2024, 4, 15, 12)
    subscribe(in_april, ANA)
    run_pass(in_april, only=["bulletin", "mail"])
    run_pass(work, only=["bulletin", "mail"])
    assert [subject.split()[-2] for subject in smtp.subjects(ANA)] == ["March", "April", "May"]


def test_a_bad_address_blocks_no_other_and_is_not_tried_again(published, smtp):
    smtp.replies[ANA] = "550 no such mailbox"
    assert run_pass(published, only=MAIL).failed
    assert smtp.recipients == [[BIA], [CAIO]]
    assert not run_pass(published, 2024, 6, 15, 13, only=MAIL).attempted
    assert problems(published) == [
        f"mail not sent: 1, the first to {ANA}: the server said 550 no such mailbox"
    ]
    unsubscribe(published, ANA)
    assert not problems(published)


def test_a_passing_failure_is_retried_with_backoff_then_by_the_operator(published, smtp):
    smtp.replies[BIA] = "451 try later"
    tried = [m for m in range(9) if run_pass(published, 2024, 6, 15, 12, m, only=MAIL).failed]
    assert tried == [0, 1, 3]
    smtp.replies.clear()
    assert retry(published.installation) == ["mail (1 unsent)"]
    run_pass(published, 2024, 6, 15, 13, only=MAIL)
    assert smtp.recipients == [[ANA], [CAIO], [BIA]]
    assert len({message["Message-ID"] for message in smtp.received}) == 3
    assert not problems(published)


def test_a_refused_login_loses_no_mail_and_shows_no_password(published, smtp, caplog):
    smtp.password = "changed"
    with caplog.at_level(logging.DEBUG, "hydromon"):
        assert run_pass(published, only=MAIL).failed
    assert "login was refused" in caplog.text
    assert PASSWORD not in f"{caplog.text} {runs(published)} {published.settings}"
    smtp.password = PASSWORD
    run_pass(published, 2024, 6, 15, 13, only=MAIL)
    assert smtp.recipients == [[ANA], [BIA], [CAIO]]


def test_a_stop_in_the_middle_of_a_message_sends_nothing_twice(published, smtp):
    smtp.on_message = lambda: os.kill(os.getpid(), signal.SIGINT)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            run_pass(published, only=MAIL)
    finally:
        signal.signal(signal.SIGINT, previous)
    smtp.on_message = lambda: None
    run_pass(published, 2024, 6, 15, 13, only=MAIL)
    assert smtp.recipients == [[ANA], [BIA], [CAIO]]


def test_users_text_cannot_add_a_header(work, smtp, monkeypatch):
    basin = "Doce =?utf-8?q?=0D=0AX-Added:_1?= %(month)s"
    monkeypatch.setenv("HYDROMON_BULLETIN__ISSUER", f'Água, "S.A."\r\nBcc: {BIA}')
    work = with_settings(work, quick() + smtp.settings())
    edit_station(work, "a", {"basin": basin})
    subscribe(work, ANA, basin)
    run_pass(work, only=["bulletin", "mail"])
    [message] = smtp.received
    assert smtp.recipients == [[ANA]]
    assert not {"Bcc", "X-Added"} & set(message)
    assert [each.addr_spec for each in message["From"].addresses] == ["rivers@example.org"]
    assert basin in message.get_body().get_content()


def test_a_bulletin_too_large_to_attach_is_announced(published, smtp):
    run_pass(with_settings(published, quick() + smtp.settings(max_attachment_mb=0.001)), only=MAIL)
    assert "too large to attach" in smtp.received[0].get_content()


def test_without_a_mail_server_nothing_fails(published):
    assert not run_pass(with_settings(published, quick()), only=["alerts", "mail"]).attempted


def test_a_subscription_that_could_never_be_served_is_refused(work):
    with pytest.raises(NotFoundError, match="no station is in basin 'Doce'"):
        subscribe(work, ANA, "Doce")
    with pytest.raises(InputError, match="no bulletin is made in pt-BR"):
        subscribe(work, ANA, language="pt-BR")
    with pytest.raises(NotFoundError, match="no such subscription"):
        unsubscribe(work, ANA)


def test_a_renamed_basin_is_a_problem_but_stops_no_bulletin(work):
    edit_station(work, "a", {"basin": "Doce"})
    subscribe(work, ANA, "Doce")
    edit_station(work, "a", {"basin": "Rio Doce"})
    assert not run_pass(work, only=["bulletin"]).failed
    assert problems(work) == ["basin 'Doce' has subscribers, but no station"]


def test_a_bulletin_too_large_for_the_server_goes_without_its_pdf(published, smtp):
    smtp.size_limit = 10_000
    assert not run_pass(published, only=MAIL).failed
    [message] = smtp.to(ANA)
    assert not list(message.iter_attachments())
    assert "too large to attach" in message.get_body().get_content()


def test_a_refused_greeting_is_tried_again(published, smtp):
    smtp.replies[ANA] = "504 5.5.2 <rios>: Helo command rejected: need fully-qualified hostname"
    assert run_pass(published, only=MAIL).failed
    smtp.replies.clear()
    run_pass(published, 2024, 6, 15, 13, only=MAIL)
    assert smtp.subjects(ANA) == [MAY]


def test_a_bulletin_says_how_to_unsubscribe_however_long_the_address(published, smtp):
    sender = "boletim.hidrologico.mensal+rios@comite-da-bacia-do-rio-doce.example.org"
    run_pass(with_settings(published, quick() + smtp.settings(sender=sender)), only=MAIL)
    header = dict(smtp.to(ANA)[0].raw_items())["List-Unsubscribe"]
    assert header == f"<mailto:{sender.replace('+', '%2B')}?subject=unsubscribe>"
