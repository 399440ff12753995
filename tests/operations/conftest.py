import pytest

from tests.support.mail_server import PASSWORD, MailServer


@pytest.fixture
def smtp(tmp_path, monkeypatch):
    monkeypatch.setenv("HYDROMON_MAIL__PASSWORD", PASSWORD)
    with MailServer(tmp_path) as server:
        yield server
