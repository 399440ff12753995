import re

from hydromon.accounts import users
from tests.web.serving import PASSWORD, text_of

TWICE = {"password": PASSWORD, "again": PASSWORD}


def test_an_admin_adds_promotes_and_disables_a_user_and_each_change_names_them(empty):
    admin, visitor = empty.as_("admin"), empty.stranger()
    admin.finish(admin.submit("/users", name="João", role="viewer", **TWICE))
    visitor.log_in("joão")
    assert visitor.get("/upload").status_code == 403
    admin.submit("/user/role", name="joão", role="operator")
    assert visitor.get("/upload").status_code == 200
    admin.submit("/user/state", name="joão", state="disabled")
    admin.submit("/user/state", name="joão", state="active")
    assert visitor.get("/upload").status_code == 303
    admin.submit("/user/password", name="joão", password="another horse", again="another horse")
    assert visitor.log_in("joão", "another horse").status_code == 303
    history = admin.read("/user", name="joão").partition("Who changed what")[2]
    for change in ("Role: Viewer", "Role: Operator", "Disabled", "Enabled", "The password was"):
        assert f"ada {change}" in history


def test_a_bad_new_user_is_refused_in_words(empty):
    admin = empty.as_("admin")
    for fields, words in (
        ({"name": "VERA"}, "User vera exists"),
        ({"name": "<script>"}, "no spaces"),
        ({"password": "short", "again": "short"}, "needs 10 to 1000 characters"),
        ({"role": "root"}, "role must be one of"),
    ):
        response = admin.submit("/users", **{"name": "new", "role": "viewer", **TWICE, **fields})
        assert response.status_code == 400
        assert words in text_of(response)


def test_admins_cannot_shut_themselves_out(empty):
    admin = empty.as_("admin")
    assert admin.submit("/user/role", name="Ada", role="viewer").status_code == 400
    assert admin.submit("/user/state", name="ada", state="disabled").status_code == 400
    assert admin.submit("/user/password", name="ada", **TWICE).status_code == 400
    assert admin.get("/users").status_code == 200


def test_a_token_is_shown_once_and_works_until_revoked_or_its_owner_is_disabled(empty):
    admin = empty.as_("admin")
    [token] = re.findall(
        r"hydromon_[\w-]{43}", admin.finish(admin.submit("/tokens", name="vera", label="GIS")).text
    )
    assert token not in admin.get("/user?name=vera").text
    program = empty.stranger(headers={"Authorization": f"Bearer {token}"})
    for disabled, status in ((True, 401), (False, 200)):
        users.set_disabled(empty.work, "vera", disabled)
        assert program.get("/api/v1/stations").status_code == status
    assert "ada Token 1: revoked" in text_of(admin.finish(admin.submit("/tokens/1/revoke")))
    assert program.get("/api/v1/stations").status_code == 401
    assert admin.submit("/tokens/1/revoke").status_code == 404
