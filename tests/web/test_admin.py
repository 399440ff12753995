"""What an administrator does with no terminal."""

import io
import re
import zipfile

import pytest

from hydromon.operations.schedule.jobs import load_jobs
from hydromon.settings import load_settings
from hydromon.store.subscribers import list_subscribers
from hydromon.store.tokens import list_tokens
from hydromon.store.users import list_users
from hydromon.web.server import server_for
from tests.support.mail_server import PASSWORD as MAIL_PASSWORD
from tests.support.mail_server import MailServer
from tests.support.open_servers import OnsServer
from tests.support.samples import days
from tests.web.serving import PASSWORD, Visitor, csrf_in, running, text_of

SVG = (
    b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><script>alert(1)</script></svg>'
)


def stored(console, query):
    with console.work.database.snapshot() as connection:
        return query(connection)


def test_the_link_makes_one_first_user_and_only_with_its_key(work):
    fields = {"name": "Ana", "password": PASSWORD, "again": PASSWORD}
    with running(server_for(work.installation, "right")) as address, Visitor(address) as visitor:
        visitor.csrf = csrf_in(visitor.get("/setup?key=right"))
        for key in ("", "wrong"):
            assert visitor.get(f"/setup?key={key}").status_code == 404
            assert visitor.submit("/setup", key=key, **fields).status_code == 404
        assert "differ" in text_of(visitor.submit("/setup", key="right", **fields | {"again": "x"}))
        assert "No stations yet" in text_of(
            visitor.finish(visitor.submit("/setup", key="right", **fields))
        )
        assert visitor.submit("/setup", key="right", **fields | {"name": "b"}).status_code == 404
    with work.database.snapshot() as connection:
        assert [(user.name, user.role) for user in list_users(connection)] == [("ana", "admin")]


def test_a_new_token_is_shown_once_and_reloading_makes_no_other(empty):
    admin = empty.as_("admin")
    shown = admin.finish(admin.submit("/tokens", name="vera", label="GIS"))
    assert "hydromon_" in text_of(shown)
    assert "hydromon_" not in text_of(admin.get(shown.url))
    assert len(stored(empty, list_tokens)) == 1


def test_the_issuer_is_saved_beside_what_was_written_by_hand_and_holds_at_once(new_console):
    console = new_console("# By hand.\nbulletin.minor_change = 0.2\n")
    admin, home = console.as_("admin"), console.work.installation.home
    name = 'Comitê "Doce" <b>\\'
    admin.finish(admin.submit("/admin/issuer", issuer=name, sources="ANA", public="yes"))
    admin.finish(admin.submit("/admin/logo", ("../logo.png", SVG)))
    bulletin = load_settings(home).bulletin
    assert (bulletin.issuer, bulletin.sources, bulletin.minor_change) == (name, "ANA", 0.2)
    assert (home / bulletin.logo).read_bytes() == SVG
    assert "# By hand." in (home / "hydromon.toml").read_text()
    front = console.stranger().get("/").text
    assert "Comitê &#34;Doce&#34; &lt;b&gt;" in front
    assert "data:image/svg+xml" in front
    assert "sandbox" in admin.get("/admin/logo").headers["content-security-policy"]
    assert "PNG, JPEG or SVG" in text_of(admin.submit("/admin/logo", ("logo.png", b"text")))
    admin.finish(admin.submit("/admin/logo", remove="yes"))
    assert load_settings(home).bulletin.logo is None


def test_a_setting_that_a_variable_overrides_is_refused_by_name(empty, monkeypatch):
    monkeypatch.setenv("HYDROMON_BULLETIN__ISSUER", "ANA")
    refused = empty.as_("admin").submit("/admin/issuer", issuer="SGB")
    assert "HYDROMON_BULLETIN__ISSUER sets this" in text_of(refused)
    assert "SGB" not in (empty.work.installation.home / "hydromon.toml").read_text()


def test_subscribers_are_added_all_or_none_and_removed_one_by_one(console):
    admin = console.as_("admin")
    refused = admin.submit("/admin/subscribers", addresses="a@example.org, b@")
    assert "'b@' is not an e-mail address" in text_of(refused)
    assert stored(console, list_subscribers) == []
    for basin in ("", "Doce"):
        admin.finish(admin.submit("/admin/subscribers", addresses="a@example.org", basin=basin))
    admin.finish(admin.submit("/admin/subscribers/remove", address="a@example.org"))
    assert [each.basin for each in stored(console, list_subscribers)] == ["Doce"]
    admin.finish(admin.submit("/admin/operators", operators="c@example.org; d@example.org"))
    assert len(load_settings(console.work.installation.home).mail.operators) == 2


def test_a_test_message_is_sent_or_its_failure_told_and_no_secret_is_shown(
    new_console, tmp_path, monkeypatch
):
    monkeypatch.setenv("HYDROMON_MAIL__PASSWORD", MAIL_PASSWORD)
    with MailServer(tmp_path) as smtp:
        admin = new_console(smtp.settings()).as_("admin")
        sent = admin.finish(admin.submit("/admin/mail/test", to="a@example.org"))
        assert "The server took the test message" in text_of(sent)
        assert MAIL_PASSWORD not in sent.text
        smtp.replies = {"b@example.org": "550 no such mailbox"}
        assert "no such mailbox" in text_of(
            admin.finish(admin.submit("/admin/mail/test", to="b@example.org"))
        )
        assert smtp.recipients == [["a@example.org"]]


def test_stations_are_previewed_enrolled_fetched_and_stopped(new_console):
    with OnsServer() as ons:
        ons.add("GRFURN", "2024-01-01", "2024-03-31", lambda day: 500 + day.day)
        console = new_console(ons.settings(first_year=2024))
        admin = console.as_("admin")
        assert "Name the stations" in text_of(admin.submit("/admin/fetch/preview", source="usgs"))
        preview = admin.finish(admin.submit("/admin/fetch/preview", source="ons"))
        assert days(console.work).empty
        key = preview.url.path.rpartition("/")[2]
        assert "Deliveries stored: 1" in text_of(
            admin.finish(admin.submit("/admin/fetch", preview=key))
        )
        assert len(days(console.work)) == 91
        assert "All that it has ONS" in admin.read("/admin/fetch")
        stopped = admin.finish(admin.submit("/admin/fetch/stop", source="ons", code="*"))
        assert "All that it has" not in text_of(stopped)


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"at": "25:00"}, "write times of day"),
        ({"at": "07:00", "every_minutes": "5"}, "not both"),
        ({"at": "07:00", "days": "31"}, "days"),
        ({"every_minutes": "often"}, "every_minutes"),
    ],
)
def test_job_times_are_saved_unless_they_are_wrong(empty, fields, said):
    admin, home = empty.as_("admin"), empty.work.installation.home
    times = {"at": "19:30, 6:00", "sat": "yes", "enabled": "yes"}
    saved = admin.finish(admin.submit("/admin/schedule", job="backup", **times))
    assert "Back up 06:00, 19:30 · Sat" in text_of(saved)
    assert said in text_of(admin.submit("/admin/schedule", job="backup", **fields))
    assert load_jobs(home)["backup"].text() == "06:00, 19:30 on sat"
    admin.finish(admin.submit("/admin/schedule", job="backup", enabled="yes"))
    assert load_jobs(home)["backup"].text() == "23:00"


@pytest.mark.parametrize(
    "secret", ["", 'usgs.api_key = "abc"', 'database_url = "postgresql://a:b@c/d"']
)
def test_a_backup_is_made_and_can_be_taken_away_unless_it_holds_a_secret(empty, secret):
    admin = empty.as_("admin")
    (empty.work.installation.home / "hydromon.toml").write_text(f'language = "en"\n{secret}')
    listed = admin.finish(admin.submit("/admin/backups"))
    taken = admin.get(re.search(r"/admin/backups/hydromon-\w+\.zip", listed.text)[0])
    if secret:
        assert "with a password or key in it" in text_of(taken)
    else:
        assert "home/hydromon.toml" in zipfile.ZipFile(io.BytesIO(taken.content)).namelist()
    assert admin.get("/admin/backups/..%2Fhydromon.toml").status_code == 404
