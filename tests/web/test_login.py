from datetime import timedelta

import pytest

from hydromon.accounts import logins, users
from hydromon.errors import InputError
from hydromon.store.sql import execute
from tests.support.fixtures import NOW
from tests.web.serving import PASSWORD, csrf_in, text_of


def test_login_leads_back_to_the_page_asked_for_and_logout_ends_the_session(empty):
    visitor = empty.stranger()
    assert visitor.get("/jobs?page=1").headers["location"] == "/login?next=%2Fjobs%3Fpage%3D1"
    assert visitor.log_in(" VERA ", next="/jobs?page=1").headers["location"] == "/jobs?page=1"
    copy = empty.stranger(cookies=dict(visitor.cookies))
    assert copy.get("/").status_code == 200
    visitor.submit("/logout")
    assert copy.get("/").status_code == 303


def test_no_redirect_leaves_the_console(empty):
    visitor = empty.stranger()
    away = ("//a.invalid", "https://a.invalid", "/\\a.invalid", "/\t/a.invalid", "/\r\nA: b", "a:b")
    for target in away:
        assert visitor.log_in("vera", next=target).headers["location"] == "/"
        assert (
            visitor.get("/language", params={"to": "en", "next": target}).headers["location"] == "/"
        )


def test_a_wrong_name_a_wrong_password_and_a_disabled_user_get_one_answer(empty):
    users.set_disabled(empty.work, "otto", True)
    tries = (("nobody", PASSWORD), ("vera", "wrong"), ("otto", PASSWORD))
    answers = {(r.status_code, text_of(r)) for r in (empty.stranger().log_in(*t) for t in tries)}
    [(status, text)] = answers
    assert status == 400
    assert "The name or the password is wrong." in text


@pytest.mark.parametrize(
    ("settings", "headers", "secure", "warned"),
    [
        ("", {}, False, False),
        ("", {"X-Forwarded-Proto": "https"}, True, False),
        ("", {"Host": "rios.example"}, True, True),
        ("web.secure_cookies = false", {"Host": "rios.example"}, False, False),
        ("web.trusted_proxies = []", {"X-Forwarded-Proto": "https"}, False, False),
    ],
)
def test_cookies_are_secure_except_on_plain_loopback(
    new_console, settings, headers, secure, warned
):
    visitor = new_console(settings).stranger(headers=headers)
    form = visitor.get("/login")
    visitor.headers["Cookie"] = form.headers["set-cookie"].partition(";")[0]
    answer = visitor.submit("/login", csrf=csrf_in(form), name="vera", password=PASSWORD)
    attributes = answer.headers["set-cookie"].split("; ")
    assert attributes[0].startswith("hydromon_session=")
    assert {"HttpOnly", "SameSite=lax"} <= set(attributes)
    assert ("Secure" in attributes) == secure
    assert ("not encrypted" in form.text) == warned


def test_five_wrong_passwords_lock_out_even_the_right_one_until_it_is_reset(empty):
    visitor = empty.stranger()
    assert [visitor.log_in("vera", "wrong").status_code for _ in range(6)] == [400] * 5 + [429]
    assert "try again in 15 minutes" in text_of(visitor.log_in("vera"))
    assert visitor.log_in("otto").status_code == 303
    users.set_password(empty.work, "vera", "another horse")
    assert visitor.log_in("vera", "another horse").status_code == 303


@pytest.mark.parametrize("guess", [lambda n: ("ada", f"place {n}"), lambda n: (f"u{n}", "here")])
def test_guesses_spread_over_addresses_or_names_are_limited_for_a_while(work, guess):
    users.add_user(work, "ada", "admin", PASSWORD)
    for name, address in map(guess, range(20)):
        with pytest.raises(InputError, match="is wrong"):
            logins.log_in(work.installation, name, "wrong", address, NOW)
    with pytest.raises(logins.LockedOutError):
        logins.log_in(work.installation, "ada", PASSWORD, "here", NOW + timedelta(minutes=14))
    assert logins.log_in(work.installation, "ada", PASSWORD, "here", NOW + timedelta(minutes=15))


def test_a_session_expires(work):
    users.add_user(work, "ada", "admin", PASSWORD)
    secret = logins.log_in(work.installation, "ada", PASSWORD, "here", NOW)
    owners = [
        logins.user_of_session(work.installation, secret, NOW + timedelta(hours=hours))
        for hours in (11, 12)
    ]
    assert [owner and owner.name for owner in owners] == ["ada", None]


def test_the_database_holds_no_secret(empty):
    session = empty.as_("viewer").cookies["hydromon_session"]
    _, token = users.add_token(empty.work, "vera", "")
    empty.stranger().log_in(PASSWORD, "typed in the wrong field")
    with empty.work.database.snapshot() as connection:
        tables = ("users", "sessions", "tokens", "login_attempts", "changes")
        rows = [execute(connection, f"SELECT * FROM {table}").all() for table in tables]
    assert all(rows)
    stored = str([list(map(tuple, each)) for each in rows])
    assert not any(secret in stored for secret in (PASSWORD, session, token))


def test_users_change_their_own_password_and_their_other_sessions_end(empty):
    here, elsewhere = empty.as_("viewer"), empty.as_("viewer")
    new = {"password": "açaí com limão", "again": "açaí com limão"}
    assert "password is wrong" in text_of(here.submit("/account", current="guess", **new))
    mistyped = here.submit("/account", current=PASSWORD, **new | {"again": "acai"})
    assert "passwords differ" in text_of(mistyped)
    assert "was changed" in text_of(here.finish(here.submit("/account", current=PASSWORD, **new)))
    assert elsewhere.get("/").status_code == 303
    assert elsewhere.log_in("vera").status_code == 400
    decomposed = "ac\u0327ai\u0301 com lima\u0303o"
    assert elsewhere.log_in("vera", decomposed).status_code == 303


def test_the_language_is_the_one_chosen_or_the_browsers_or_the_installations(new_console):
    visitor = new_console('language = "pt-BR"').stranger()
    assert "Entrar" in visitor.read("/login")
    visitor.headers["Accept-Language"] = "de,en-GB;q=0.8,pt;q=0.5"
    assert "Log in" in visitor.read("/login")
    visitor.get("/language?to=pt-BR")
    assert "O nome ou a senha não confere." in text_of(visitor.log_in("vera", "wrong"))
