import logging
import traceback
from datetime import date, timedelta
from itertools import pairwise

import pytest

from hydromon.errors import InputError
from hydromon.readers import read
from hydromon.sources.ana import AnaService, LoginError, ServiceError
from hydromon.station import Station
from tests.support.ana_server import LOGIN, AnaServer, envelope
from tests.support.reading import values

CODE = "15400000"
FEBRUARY = (date(2024, 2, 1), date(2024, 2, 29))


@pytest.fixture
def ana():
    with AnaServer() as server:
        server.add_month(CODE, "flow", "2024-02", 100.5)
        yield server


@pytest.fixture
def waits():
    return []


@pytest.fixture
def connect(ana, waits):
    def connect(password=ana.password, timeout=10, attempts=4):
        return AnaService(
            ana.url,
            ana.identifier,
            password,
            timeout=timeout,
            attempts=attempts,
            sleep=waits.append,
        )

    return connect


@pytest.fixture
def service(connect):
    with connect() as service:
        yield service


def february(service):
    [reply] = service.series(CODE, "flow", *FEBRUARY)
    return values(read(reply.content, reply.name))[CODE, "flow", "2024-02"]


@pytest.mark.parametrize(("variable", "expected"), [("flow", 2), ("stage", 2), ("rain", 62)])
def test_replies_can_be_read(ana, service, variable, expected):
    ana.add_month("00048000", variable, "2020-01", 2.0)
    [reply] = service.series("48000", variable, date(2020, 1, 10), date(2020, 1, 20))
    assert (reply.first, reply.last, reply.empty) == (date(2020, 1, 1), date(2020, 1, 31), False)
    assert values(read(reply.content, reply.name)) == {("00048000", variable, "2020-01"): expected}


def test_a_long_span_is_asked_for_in_whole_months_with_one_login(ana, service):
    replies = list(service.series(CODE, "flow", date(2019, 3, 15), date(2024, 4, 2)))
    assert (replies[0].first, replies[-1].last) == (date(2019, 3, 1), date(2024, 4, 30))
    assert all(b.first == a.last + timedelta(1) and b.first.day == 1 for a, b in pairwise(replies))
    assert max((reply.last - reply.first).days + 1 for reply in replies) == 366
    assert [reply.empty for reply in replies] == [True] * 4 + [False, True]
    assert len(ana.tokens) == 1


def test_a_span_that_ends_before_it_starts_asks_nothing(ana, service):
    assert list(service.series(CODE, "flow", date(2024, 3, 1), date(2024, 2, 1))) == []
    assert ana.requests == []


def test_revisions_are_found_by_the_date_of_their_update(ana, service):
    ana.add_month(CODE, "flow", "1990-05", 7.0, level=2, updated="2025-06-03")
    june = (date(2025, 6, 1), date(2025, 6, 30))
    assert next(service.series(CODE, "flow", *june)).empty
    [reply] = service.series(CODE, "flow", *june, by_update=True)
    assert values(read(reply.content, reply.name)) == {(CODE, "flow", "1990-05"): 7.0}


def test_null_items_and_months_with_no_values_are_empty(ana, service):
    ana.fail((200, envelope(None), {}))
    assert next(service.series(CODE, "flow", *FEBRUARY)).empty
    ana.add_month(CODE, "flow", "2024-02", None)
    assert next(service.series(CODE, "flow", *FEBRUARY)).empty


def test_items_of_an_unknown_shape_do_not_pass_for_empty(ana, service):
    ana.fail((200, envelope([{"Descarga": "3"}]), {}), (200, envelope("none"), {}))
    assert not next(service.series(CODE, "flow", *FEBRUARY)).empty
    with pytest.raises(ServiceError, match="known shape"):
        february(service)


def test_an_expired_token_is_renewed_once(ana, service):
    february(service)
    ana.expire_tokens()
    assert february(service) == 100.5
    ana.fail(401, 401)
    with pytest.raises(LoginError, match="even a new token"):
        february(service)
    assert len(ana.tokens) == 3


@pytest.mark.parametrize(
    "failure", [417, 500, 504, "html", "drop", (200, envelope(None, 500), {})], ids=str
)
@pytest.mark.parametrize("at", ["login", "data"])
def test_passing_failures_are_retried_with_a_doubling_wait(ana, service, waits, failure, at):
    ana.fail(*[failure] * 3, at=at)
    assert february(service) == 100.5
    assert waits == [2, 4, 8]


def test_the_wait_that_the_service_asks_for_is_kept_up_to_a_limit(ana, service, waits):
    ana.fail((429, b"", {"Retry-After": "30"}), (503, b"", {"Retry-After": "86400"}))
    february(service)
    assert waits == [30, 120]


def test_it_gives_up_after_its_attempts(ana, service, waits):
    ana.fail(*[504] * 4)
    with pytest.raises(ServiceError, match=rf"{CODE} flow 2024-02-01 .*504.*attempt 4"):
        february(service)
    assert len(waits) == 3


@pytest.mark.parametrize("failure", ["stall", "trickle"])
def test_a_slow_reply_times_out(ana, connect, failure):
    ana.fail(failure, at="login")
    with connect(timeout=0.2, attempts=1) as service, pytest.raises(LoginError, match="no full"):
        february(service)


def test_a_bad_parameter_is_not_retried(ana, service, waits):
    ana.fail(406)
    with pytest.raises(ServiceError, match=r"refused.*406"):
        february(service)
    assert waits == []


def test_a_wrong_password_is_tried_once(ana, connect):
    with connect("mistyped") as service, pytest.raises(LoginError, match="check the identifier"):
        february(service)
    assert len(ana.requests) == 1


def test_a_redirect_is_not_followed(ana, service):
    ana.fail((302, b"", {"Location": ana.url + "/elsewhere"}), at="login")
    with pytest.raises(LoginError, match="302"):
        february(service)
    assert [path for path, _ in ana.requests] == [LOGIN]


def test_secrets_reach_no_log_message_or_repr_even_when_echoed(ana, service, caplog):
    caplog.set_level(logging.DEBUG)
    february(service)
    secrets = [ana.identifier, ana.password, *ana.tokens]
    ana.fail(*[(500, envelope(None, 500, " ".join(secrets)), {})] * 4)
    with pytest.raises(ServiceError) as caught:
        february(service)
    shown = caplog.text + repr(service) + "".join(traceback.format_exception(caught.value))
    assert "trying again" in shown
    assert [secret for secret in secrets if secret in shown] == []


@pytest.mark.parametrize("password", ["", "two\nlines", "密码"])
def test_a_password_that_no_header_can_carry_is_refused_unquoted(connect, password):
    with pytest.raises(LoginError, match=r"unusable character$"):
        connect(password)


def test_an_address_must_be_private_and_hold_no_password(ana):
    for address in (ana.url.replace("http", "ftp"), ana.url.replace("//", "//me:secret@"), ""):
        with pytest.raises(InputError, match="must start https"):
            AnaService(address, "me", "secret", timeout=1, attempts=1)


def test_only_anas_codes_and_variables_are_asked_for(service):
    with pytest.raises(InputError, match="not an ANA station code"):
        service.station("cantareira")
    with pytest.raises(InputError, match="no turbidity"):
        next(service.series(CODE, "turbidity", *FEBRUARY))


def test_a_station_comes_from_the_inventory(ana, service):
    ana.add_station(
        "00048000",
        Estacao_Nome="SOURE ",
        Rio_Nome="N/A",
        Latitude="-0.728",
        Longitude="-48.516",
        Area_Drenagem=None,
        UF_Estacao="PA",
    )
    expected = Station("00048000", name="SOURE", state="PA", latitude=-0.728, longitude=-48.516)
    assert service.station("48000") == expected
    assert service.station(CODE) is None


def test_recorded_replies_come_through_unchanged(ana, service, reference_data):
    [recording] = (reference_data / "files/ana_rest").glob("HidroSerieCotas*")
    ana.add_recorded("stage", recording.read_bytes())
    [reply] = service.series(CODE, "stage", date(2020, 1, 1), date(2020, 1, 1))
    assert read(reply.content, "").readings == read(recording.read_bytes(), "").readings
