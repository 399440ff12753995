"""What all services share, tried on ANA's, which needs all of it."""

import logging
import stat
import traceback
from contextlib import ExitStack, closing, suppress
from datetime import timedelta

import pytest

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.settings import Settings
from hydromon.sources import client
from hydromon.sources.ana import Ana
from hydromon.sources.breaker import Breaker, OutageError, ServiceError
from hydromon.sources.login import LoginError, forget_refusals
from hydromon.sources.service import Occasion
from tests.support.ana_server import INVENTORY, LOGIN, envelope
from tests.support.fixtures import NOW

CODE = "15400000"


@pytest.fixture
def connect(ana, tmp_path):
    with ExitStack() as stack:

        def connect(minutes_later=0, **more):
            account = {"url": ana.url, "identifier": ana.identifier, "password": ana.password}
            settings = Settings(ana=account | {"attempts": 4, "pause_seconds": 0} | more)
            now = NOW + timedelta(minutes=minutes_later)
            service = Ana(
                Occasion(settings, now, tmp_path, lambda *_: None, lambda _: None, lambda _: False)
            )
            stack.enter_context(closing(service.client))
            return service

        yield connect


@pytest.fixture
def service(connect):
    return connect()


@pytest.mark.parametrize(
    "failure", [417, 500, 504, "html", "drop", (200, envelope(None, 500), {})], ids=str
)
@pytest.mark.parametrize("at", ["login", "data"])
def test_passing_failures_are_retried_with_a_doubling_wait(ana, service, waits, failure, at):
    ana.fail(*[failure] * 3, at=at)
    assert service.offer(CODE)
    assert waits == [2, 4, 8]


def test_requests_are_paced(connect, waits):
    service = connect(pause_seconds=100)
    for _ in range(2):
        service.offer(CODE)
    assert [50 < wait <= 100 for wait in waits] == [True, True]


def test_a_short_wait_that_the_service_asks_for_is_kept_and_a_long_one_ends_it(ana, service, waits):
    ana.fail((503, b"", {"Retry-After": "30"}), (429, b"", {"Retry-After": "3600"}))
    with pytest.raises(ServiceError, match="quota"):
        service.offer(CODE)
    with pytest.raises(OutageError):
        service.offer(CODE)
    assert waits == [30]


def test_it_gives_up_after_its_attempts_and_soon_stops_asking(ana, service, waits):
    ana.down = {INVENTORY: 504}
    with pytest.raises(ServiceError, match=rf"{CODE} inventory.*504.*attempt 4"):
        service.offer(CODE)
    for _ in range(100):
        with suppress(ServiceError):
            service.offer(CODE)
    assert (len(ana.asked(INVENTORY)), waits) == (7, [2, 4, 8])


def test_a_service_that_hangs_is_given_up_after_three_time_outs():
    breaker, cause = Breaker("ANA"), Message("no reply")
    assert breaker.may_retry("flow", 122)
    assert not breaker.may_retry("flow", 246)
    breaker.failed("flow", 242, cause)
    breaker.check("stage")
    assert not breaker.may_retry("stage", 122)
    breaker.failed("stage", 120, cause)
    with pytest.raises(OutageError, match="keeps failing: no reply"):
        breaker.check("telemetry")


def test_routes_that_work_stay_open_beside_those_that_do_not():
    breaker = Breaker("ANA")
    for route in ["flow", "stage", "telemetry"] * 4:
        breaker.check(route)
        breaker.succeeded(route) if route == "telemetry" else breaker.failed(route, 1, Message("x"))
    with pytest.raises(OutageError):
        breaker.check("flow")


@pytest.mark.parametrize("failure", ["stall", "trickle"])
def test_a_slow_reply_times_out(ana, connect, failure):
    ana.fail(failure, at="login")
    with pytest.raises(LoginError, match="no full"):
        connect(timeout_seconds=0.2, attempts=1).offer(CODE)


def test_a_reply_has_a_limit_and_a_shape(ana, connect, monkeypatch):
    monkeypatch.setattr(client, "LARGEST_REPLY", 500)
    ana.fail((200, envelope(["x" * 500]), {}), (200, envelope("none"), {}))
    for said in ("far too large", "known shape"):
        with pytest.raises(ServiceError, match=said):
            connect(attempts=1).offer(CODE)


def test_a_bad_parameter_is_not_retried(ana, service, waits):
    ana.fail(406)
    with pytest.raises(ServiceError, match=r"refused.*406"):
        service.offer(CODE)
    assert waits == []


def test_a_redirect_is_not_followed(ana, service):
    ana.fail((302, b"", {"Location": ana.url + "/elsewhere"}), at="login")
    with pytest.raises(LoginError, match="302"):
        service.offer(CODE)
    assert [path for path, _ in ana.requests] == [LOGIN]


def test_an_expired_token_is_renewed_once(ana, service):
    service.offer(CODE)
    ana.expire_tokens()
    assert service.offer(CODE)
    ana.fail(401, 401)
    with pytest.raises(LoginError, match="even a new token"):
        service.offer(CODE)
    assert len(ana.tokens) == 3


def test_a_token_is_kept_privately_while_it_lasts_and_for_its_own_account(ana, connect, tmp_path):
    for minutes in (0, 50):
        connect(minutes).offer(CODE)
    assert len(ana.tokens) == 1
    [kept] = tmp_path.iterdir()
    assert stat.S_IMODE(kept.stat().st_mode) == 0o600
    assert ana.password not in kept.read_text()
    connect(60).offer(CODE)
    assert len(ana.tokens) == 2
    with pytest.raises(LoginError):
        connect(61, password="another").offer(CODE)
    kept.write_bytes(b"\xff damaged")
    assert connect().offer(CODE)


def test_a_wrong_password_is_tried_once_until_someone_acts(ana, connect, tmp_path):
    for days in range(3):
        with pytest.raises(LoginError, match="check the identifier"):
            connect(days * 1440, password="mistyped").offer(CODE)
    assert len(ana.requests) == 1
    forget_refusals(tmp_path)
    with pytest.raises(LoginError):
        connect(password="mistyped").offer(CODE)
    assert len(ana.requests) == 2
    assert connect().offer(CODE)


def test_an_outage_is_not_taken_for_a_wrong_password(ana, connect):
    ana.fail(503, at="login")
    with pytest.raises(LoginError, match="503"):
        connect(attempts=1).offer(CODE)
    assert connect().offer(CODE)


def test_secrets_reach_no_log_message_or_repr_even_when_echoed(ana, service, caplog):
    caplog.set_level(logging.DEBUG)
    service.offer(CODE)
    secrets = [ana.identifier, ana.password, *ana.tokens]
    ana.fail(*[(500, envelope(None, 500, " ".join(secrets)), {})] * 4)
    with pytest.raises(ServiceError) as caught:
        service.offer(CODE)
    shown = caplog.text + repr(service.occasion) + "".join(traceback.format_exception(caught.value))
    assert "trying again" in shown
    assert [secret for secret in secrets if secret in shown] == []


@pytest.mark.parametrize("password", [" ", "two\nlines", "密码"])
def test_a_password_that_no_header_can_carry_is_refused_unquoted(connect, password):
    with pytest.raises(LoginError, match=r"unusable character$"):
        connect(password=password)


def test_an_address_must_be_private_and_hold_no_password(ana, connect):
    for address in (ana.url.replace("http", "ftp"), ana.url.replace("//", "//me:secret@"), ""):
        with pytest.raises(InputError, match="must start https"):
            connect(url=address)


def test_a_refusal_that_may_be_a_proxys_is_tried_again_the_next_day(ana, connect):
    ana.fail(403, at="login")
    for minutes in (0, 600):
        with pytest.raises(LoginError, match="403"):
            connect(minutes).offer(CODE)
    assert connect(1440).offer(CODE)
