import pytest

from hydromon.errors import InputError
from hydromon.operations.mail.sending import send_trial
from hydromon.operations.mail.smtp import ServerError
from hydromon.settings import load_settings
from hydromon.settings.operations import mail_address
from tests.support.fixtures import with_settings
from tests.support.mail_server import PASSWORD, MailServer

ANA = "ana@example.org"


@pytest.mark.parametrize(
    ("security", "password"), [("starttls", PASSWORD), ("tls", PASSWORD), ("starttls", "coração")]
)
def test_a_message_goes_over_tls_after_a_login(work, tmp_path, monkeypatch, security, password):
    monkeypatch.setenv("HYDROMON_MAIL__PASSWORD", password)
    with MailServer(tmp_path, security, password=password) as server:
        send_trial(with_settings(work, server.settings()), ANA)
    assert server.subjects(ANA) == ["A test message from hydromon"]


def test_a_local_relay_needs_neither(work, tmp_path):
    with MailServer(tmp_path, "none") as server:
        send_trial(with_settings(work, server.settings(username=None)), ANA)
    assert server.recipients == [[ANA]]


@pytest.mark.parametrize(
    ("server_options", "settings", "cause"),
    [
        ({}, {"ca_file": None}, "certificate is not trusted"),
        ({"security": "tls"}, {"ca_file": None}, "certificate is not trusted"),
        ({"name": "other.test"}, {}, "certificate is not trusted.*mismatch"),
        ({"security": "none"}, {"security": "starttls"}, "STARTTLS extension not supported"),
        ({}, {"ca_file": "missing.pem"}, "missing.pem, is not a file of certificates"),
        ({"password": "another"}, {}, "login was refused"),
    ],
)
def test_nothing_is_sent_to_a_server_that_fails_a_check(
    work, tmp_path, monkeypatch, server_options, settings, cause
):
    monkeypatch.setenv("HYDROMON_MAIL__PASSWORD", PASSWORD)
    with (
        MailServer(tmp_path, **server_options) as server,
        pytest.raises(ServerError, match=cause) as refusal,
    ):
        send_trial(with_settings(work, server.settings(**settings)), ANA)
    assert not server.received
    assert PASSWORD not in str(refusal.value)


@pytest.mark.parametrize(
    "text",
    [
        "ana",
        "ana@example.org\r\nBcc: bia@example.org",
        "ana@example.org, bia@example.org",
        "Ana <ana@example.org>",
        "=?utf-8?q?x?=@example.org",
        "a" * 250 + "@example.org",
    ],
)
def test_an_address_is_one_bare_address(text):
    with pytest.raises(InputError, match="not an e-mail address"):
        mail_address(text)


@pytest.mark.parametrize("listed", ["a@x.org, b@x.org", '["a@x.org", "b@x.org"]'])
def test_operators_can_come_from_the_environment(tmp_path, monkeypatch, listed):
    monkeypatch.setenv("HYDROMON_MAIL__OPERATORS", listed)
    assert load_settings(tmp_path).mail.operators == ("a@x.org", "b@x.org")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('host = "127.0.0.1"', "set the sender"),
        ('username = "ana"\nsecurity = "none"', "never sent without TLS"),
        ('operators = ["ana"]', "not an e-mail address"),
    ],
)
def test_settings_that_cannot_work_are_refused(tmp_path, text, cause):
    (tmp_path / "hydromon.toml").write_text(f"[mail]\n{text}")
    with pytest.raises(InputError, match=cause):
        load_settings(tmp_path)


@pytest.mark.parametrize(
    ("host_name", "setting", "greeting"),
    [
        ("rios", None, "[127.0.0.1]"),
        ("rios.local", None, "[127.0.0.1]"),
        ("rios.example.org", None, "rios.example.org"),
        ("rios", "mail.example.org", "mail.example.org"),
    ],
)
def test_the_greeting_is_never_a_bare_name(work, smtp, monkeypatch, host_name, setting, greeting):
    monkeypatch.setattr("socket.gethostname", lambda: host_name)
    send_trial(with_settings(work, smtp.settings(ehlo_name=setting)), ANA)
    assert smtp.greetings == [greeting]
