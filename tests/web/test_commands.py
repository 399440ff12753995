"""`hydromon user` and the ways in which `hydromon serve` refuses to start."""

import pytest
from typer.testing import CliRunner

from hydromon.accounts import logins, users
from hydromon.cli import app
from hydromon.errors import InputError, NotFoundError
from hydromon.web.server import listen
from tests.support.fixtures import NOW
from tests.web.serving import PASSWORD


@pytest.fixture
def user(work, monkeypatch):
    monkeypatch.setenv("HYDROMON_HOME", str(work.installation.home))
    # In this process, the command must leave the logging and the threads of other tests alone.
    for name in ("cli.configure_logging", "cli.session.configure_logging"):
        monkeypatch.setattr(f"hydromon.{name}", lambda *_: None)
    monkeypatch.setattr("hydromon.workers.process_pool.use_one_thread", lambda: None)

    def run(*arguments, typed=None):
        return CliRunner().invoke(app, ["user", *arguments], typed, catch_exceptions=False)

    return run


def test_a_user_is_managed_from_the_command_line(user, work):
    user("add", "Ana", "--who", "root", typed=f"{PASSWORD}\r\n")
    assert logins.check_password(work.installation, "ana", PASSWORD, "here", NOW).role == "viewer"
    user("role", "ana", "admin")
    user("password", "ana", typed="another horse")
    ana = logins.check_password(work.installation, "ana", "another horse", "here", NOW)
    for command, state in (("disable", "disabled"), ("enable", "active")):
        user(command, "ana")
        assert user("list").stdout.splitlines()[2].split()[:3] == ["ana", "admin", state]
    with work.database.snapshot() as connection:
        history = users.history_of(connection, ana)
    assert (len(history), history[-1].who) == (5, "root")


def test_a_token_alone_goes_to_standard_output(user, work):
    user("add", "ana", typed=PASSWORD)
    [token] = user("token", "add", "ana", "--label", "GIS").stdout.splitlines()
    assert logins.user_of_token(work.installation, token, NOW).name == "ana"
    listed = user("token", "list").stdout
    assert "GIS" in listed
    assert token not in listed
    user("token", "revoke", "1")
    assert logins.user_of_token(work.installation, token, NOW) is None
    with pytest.raises(NotFoundError, match="no token"):
        user("token", "revoke", "9" * 30)


def test_a_password_is_never_an_argument_and_never_empty(user):
    assert user("add", "ana", "--password", PASSWORD).exit_code == 2
    with pytest.raises(InputError, match="a password needs"):
        user("add", "ana", typed="")


def test_a_port_in_use_is_refused_in_words():
    with listen("127.0.0.1", 0) as first, pytest.raises(InputError, match="already in use"):
        listen(*first.getsockname())
