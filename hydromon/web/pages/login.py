"""Logging in and out, choosing a language, and changing one's own password."""

from fastapi import APIRouter, Response

from hydromon.accounts import logins
from hydromon.accounts.credentials import SHORTEST_PASSWORD, new_secret
from hydromon.accounts.users import set_password
from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.reports.translation import LANGUAGES
from hydromon.store.users import list_users
from hydromon.web.access import GUEST_COOKIE, SESSION_COOKIE, Admitted, allow, csrf_token
from hydromon.web.headers import needs_https, set_cookie
from hydromon.web.responses import page, redirect
from hydromon.web.visit import LANGUAGE_COOKIE, Visit

router = APIRouter()

_YEAR_SECONDS = 366 * 24 * 3600


@router.get("/login")
@allow("anyone")
def login_form(visit: Admitted) -> Response:
    return _login_page(visit)


@router.post("/login")
@allow("anyone")
def log_in(visit: Admitted) -> Response:
    name, password = visit.form.get("name", ""), visit.form.get("password", "")
    try:
        return enter(visit, name, password, redirect(visit, visit.typed("next")))
    except InputError as error:
        return _login_page(visit, error)


@router.post("/logout")
@allow("viewer")
def log_out(visit: Admitted) -> Response:
    logins.log_out(visit.installation, visit.request.cookies[SESSION_COOKIE])
    response = redirect(visit, "/login", "left")
    set_cookie(visit, response, SESSION_COOKIE, "", 0)
    return response


@router.get("/language")
@allow("anyone")
def choose_language(visit: Admitted) -> Response:
    response = redirect(visit, visit.typed("next"))
    set_cookie(visit, response, LANGUAGE_COOKIE, visit.choice("to", LANGUAGES), _YEAR_SECONDS)
    return response


@router.get("/account")
@allow("viewer")
def account(visit: Admitted) -> Response:
    return page(visit, "account", shortest=SHORTEST_PASSWORD)


@router.post("/account")
@allow("viewer")
def change_password(visit: Admitted) -> Response:
    current = visit.form.get("current", "")
    try:
        password = new_password(visit)
        logins.check_password(visit.installation, visit.who, current, visit.address, visit.now)
        with visit.working() as work:
            set_password(work, visit.who, password)
    except InputError as error:
        return page(visit, "account", error, shortest=SHORTEST_PASSWORD)
    return enter(visit, visit.who, password, redirect(visit, "/account", "password"))


def new_password(visit: Visit) -> str:
    if visit.form.get("password") != visit.form.get("again"):
        raise InputError(Message("the two new passwords differ"))
    return visit.form.get("password", "")


def enter(visit: Visit, name: str, password: str, response: Response) -> Response:
    session = logins.log_in(visit.installation, name, password, visit.address, visit.now)
    if replaced := visit.request.cookies.get(SESSION_COOKIE):
        logins.log_out(visit.installation, replaced)
    set_cookie(visit, response, SESSION_COOKIE, session)
    return response


def _login_page(visit: Visit, error: InputError | None = None) -> Response:
    with visit.reading() as connection:
        nobody = not list_users(connection)
    return guest_page(visit, "login", error, nobody=nobody)


def guest_page(
    visit: Visit, template: str, error: InputError | None, **context: object
) -> Response:
    """One with a form for someone who has no session."""
    known = visit.request.cookies.get(GUEST_COOKIE)
    guest = known or new_secret()
    response = page(
        visit, template, error, csrf=csrf_token(guest), insecure=needs_https(visit), **context
    )
    if not known:
        set_cookie(visit, response, GUEST_COOKIE, guest)
    return response
