"""Every route against every kind of visitor."""

import re

import pytest
from fastapi.routing import iter_route_contexts

from hydromon.web.app import create_app
from tests.web.serving import csrf_in, text_of

RANKS = ("anyone", "viewer", "operator", "admin")
LEAST_ROLE = {
    "anyone": """GET /healthz, HEAD /healthz, GET /login, POST /login, GET /language,
        GET /static/{name}, GET /setup, POST /setup""",
    "viewer": """GET /, GET /{path:path}, GET /scripts/{name}, POST /logout, GET /account,
        POST /account, GET /station, GET /review, GET /deliveries, GET /deliveries/{key},
        GET /deliveries/{key}/file, GET /bulletins, GET /bulletins/{month}/{name}, GET /audit,
        POST /audit, GET /jobs, GET /jobs/{key}, GET /tasks/{key}, GET /tasks/{key}/file, GET /docs,
        GET /api/v1/openapi.json, GET /api/v1/stations, GET /api/v1/observations,
        GET /api/v1/forecasts, GET /api/v1/accuracy, GET /api/v1/bulletins,
        GET /api/v1/bulletins/{month}/{name}, GET /days, GET /public, GET /station/detail,
        POST /station/study, GET /api/v1/days, GET /api/v1/flags, GET /api/v1/indicators,
        GET /api/v1/seasons""",
    "operator": """GET /station/new, POST /station/new, POST /station/import, GET /station/edit,
        POST /station/edit, GET /upload, POST /upload, POST /upload/{key}/preview,
        POST /upload/{key}/confirm, POST /deliveries/{key}/retract, POST /review, GET /value,
        POST /value, POST /jobs/run, POST /jobs/hindcast, POST /api/v1/observations, POST /days,
        GET /edition, GET /drafts/{name}, POST /edition/comment, POST /edition/approve,
        POST /edition/discard, POST /edition/withdraw, POST /station/duties, POST /station/remove,
        POST /deliveries/{key}/confirm, POST /station/import/{key}, POST /station/level,
        POST /review/many""",
    "admin": """GET /users, POST /users, GET /user, POST /user/role, POST /user/state,
        POST /user/password, POST /tokens, POST /tokens/{key}/revoke, GET /admin/issuer,
        POST /admin/issuer, GET /admin/logo, POST /admin/logo, GET /admin/mail,
        POST /admin/subscribers, POST /admin/subscribers/remove, POST /admin/operators,
        POST /admin/mail/test, GET /admin/fetch, POST /admin/fetch, POST /admin/fetch/preview,
        POST /admin/fetch/stop, GET /admin/schedule, POST /admin/schedule,
        POST /admin/schedule/retry, GET /admin/backups, POST /admin/backups,
        GET /admin/backups/{name}""",
}
RULES = {
    tuple(route.split()): role for role, routes in LEAST_ROLE.items() for route in routes.split(",")
}
# Logging out comes last, as it ends the session.
ROUTES = sorted(RULES, key=lambda route: route[1] == "/logout")


def admitted(visitor, method, route):
    path = re.sub(r"{.*?}", "1", route)
    form = {"csrf": visitor.csrf} if method == "POST" else None
    response = visitor.request(method, path, data=form)
    assert response.status_code < 500, (method, path)
    sent_to_login = response.headers.get("location", "").startswith("/login") and path != "/logout"
    if path == "/logout" and response.status_code == 303:
        return "hydromon_session" in response.headers.get("set-cookie", "")
    return response.status_code not in (401, 403) and not sent_to_login


def test_every_route_has_a_rule_here(work):
    routes = iter_route_contexts(create_app(work.installation).routes)
    assert {(method, route.path) for route in routes for method in route.methods} == set(RULES)


@pytest.mark.parametrize("role", RANKS)
def test_a_session_opens_the_routes_of_its_role_and_no_others(empty, role):
    visitor = empty.stranger() if role == "anyone" else empty.as_(role)
    own, guest = visitor.csrf, csrf_in(visitor.get("/login"))
    for method, route in ROUTES:
        visitor.csrf = guest if route in ("/login", "/setup") else own or guest
        by_token_only = method == "POST" and route.startswith("/api/")
        expected = RANKS.index(role) >= RANKS.index(RULES[method, route]) and not by_token_only
        assert admitted(visitor, method, route) == expected, (method, route)


@pytest.mark.parametrize("role", RANKS[1:])
def test_a_token_opens_the_api_of_its_role_and_no_page(empty, role):
    program = empty.with_token(role)
    for method, route in ROUTES:
        least = RULES[method, route]
        if least != "anyone":
            expected = route.startswith("/api/") and RANKS.index(role) >= RANKS.index(least)
            assert admitted(program, method, route) == expected, (method, route)


def test_a_route_added_without_a_rule_is_closed_even_to_admins(empty):
    empty.app.post("/forgotten")(lambda: "secret")
    assert empty.as_("admin").submit("/forgotten").status_code == 403


@pytest.mark.parametrize("header", [None, "Bearer", "Bearer hydromon_wrong", "Basic YWRhOmFkYQ=="])
def test_the_api_answers_401_without_a_valid_token(empty, header):
    response = empty.stranger().get(
        "/api/v1/stations", headers=header and {"Authorization": header}
    )
    assert response.status_code == 401
    assert response.headers["www-authenticate"] == "Bearer"


def test_every_form_needs_its_own_sessions_csrf_token(empty):
    admin, other = empty.as_("admin"), empty.as_("operator")
    for method, route in ROUTES:
        if method == "POST" and not route.startswith("/api/"):
            path = re.sub(r"{.*?}", "1", route)
            for token in ("", "é", other.csrf):
                response = admin.submit(path, csrf=token)
                assert response.status_code == 403, route
                assert "This form has expired" in text_of(response)


def test_a_form_from_another_site_is_refused_even_with_the_token(empty):
    operator = empty.as_("operator")
    operator.headers["Sec-Fetch-Site"] = "same-site"
    assert operator.submit("/station/new", code="A").status_code == 403


def test_the_setting_opens_the_bulletins_and_nothing_else(new_console, stocked):
    stranger = new_console("web.public_bulletins = true", template=stocked).stranger()
    for method, route in ROUTES:
        if RULES[method, route] != "anyone":
            is_public = "/bulletins" in route or route in ("/", "/public")
            assert admitted(stranger, method, route) == is_public, route
    archive = stranger.get("/bulletins")
    assert "ana" not in text_of(archive)
    assert "São João" in stranger.get(re.search(r'href="([^"]+\.html)"', archive.text)[1]).text


def test_pages_run_only_our_scripts_and_documents_run_none(console):
    viewer = console.as_("viewer")
    for path in ("/", "/login", "/docs", "/nowhere", "/api/v1/stations"):
        policy = viewer.get(path).headers["content-security-policy"]
        assert "default-src 'none'" in policy
        assert "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy
    bulletin = viewer.get("/bulletins/2011-12/bulletin-2011-12-r1-en.html")
    assert bulletin.status_code == 200
    assert "default-src 'none'" in bulletin.headers["content-security-policy"]
    assert "script-src" not in bulletin.headers["content-security-policy"]
