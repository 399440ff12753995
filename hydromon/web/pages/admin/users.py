"""Managing users and their API tokens."""

from collections.abc import Callable

from fastapi import APIRouter, Response

from hydromon.accounts import users
from hydromon.accounts.credentials import SHORTEST_PASSWORD
from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.pipeline.work import Work
from hydromon.store.tokens import list_tokens
from hydromon.store.users import ROLES, list_users
from hydromon.web.access import Admitted, allow
from hydromon.web.headers import set_cookie
from hydromon.web.pages.login import new_password
from hydromon.web.paging import Number
from hydromon.web.responses import page, redirect, url
from hydromon.web.visit import Visit

router = APIRouter()

_TOKEN_COOKIE = "hydromon_new_token"


@router.get("/users")
@allow("admin")
def everyone(visit: Admitted) -> Response:
    return _users_page(visit)


@router.post("/users")
@allow("admin")
def add(visit: Admitted) -> Response:
    try:
        role, password = visit.choice("role", ROLES), new_password(visit)
        with visit.working() as work:
            users.add_user(work, visit.typed("name"), role, password)
    except InputError as error:
        return _users_page(visit, error)
    return redirect(visit, "/users", "saved")


@router.get("/user")
@allow("admin")
def user(visit: Admitted) -> Response:
    secret = visit.request.cookies.get(_TOKEN_COOKIE, "")
    response = _user_page(visit, secret=secret)
    if secret:
        set_cookie(visit, response, _TOKEN_COOKIE, "", 0)
    return response


@router.post("/user/role")
@allow("admin")
def set_role(visit: Admitted) -> Response:
    role = visit.choice("role", ROLES)
    return _change(visit, lambda work: users.set_role(work, _other(visit), role))


@router.post("/user/state")
@allow("admin")
def set_state(visit: Admitted) -> Response:
    disabled = visit.choice("state", ("active", "disabled")) == "disabled"
    return _change(visit, lambda work: users.set_disabled(work, _other(visit), disabled))


@router.post("/user/password")
@allow("admin")
def set_password(visit: Admitted) -> Response:
    return _change(visit, lambda work: users.set_password(work, _other(visit), new_password(visit)))


@router.post("/tokens")
@allow("admin")
def add_token(visit: Admitted) -> Response:
    try:
        with visit.working() as work:
            _, secret = users.add_token(work, visit.typed("name"), visit.typed("label"))
    except InputError as error:
        return _user_page(visit, error)
    # It travels to the next page, which shows it once, so that reloading makes no other.
    response = redirect(visit, url("/user", name=visit.typed("name")))
    set_cookie(visit, response, _TOKEN_COOKIE, secret, 60)
    return response


@router.post("/tokens/{key}/revoke")
@allow("admin")
def revoke_token(visit: Admitted, key: Number) -> Response:
    with visit.working() as work:
        token = users.revoke_token(work, key)
    return redirect(visit, url("/user", name=token.owner), "revoked")


def _other(visit: Visit) -> str:
    """Admins cannot shut themselves out, nor replace their password without knowing it."""
    if users.plain_name(visit.typed("name")) == visit.who:
        raise InputError(Message("only another admin can change your role or disable you"))
    return visit.typed("name")


def _change(visit: Visit, step: Callable[[Work], None]) -> Response:
    try:
        with visit.working() as work:
            step(work)
    except InputError as error:
        return _user_page(visit, error)
    return redirect(visit, url("/user", name=visit.typed("name")), "saved")


def _users_page(visit: Visit, error: InputError | None = None) -> Response:
    with visit.reading() as connection:
        listed = list_users(connection)
        owners = [token.owner for token in list_tokens(connection) if not token.revoked_at]
    return page(
        visit, "users", error, users=listed, owners=owners, roles=ROLES, shortest=SHORTEST_PASSWORD
    )


def _user_page(visit: Visit, error: InputError | None = None, secret: str = "") -> Response:
    with visit.reading() as connection:
        user = users.user_named(connection, visit.typed("name"))
        tokens, history = list_tokens(connection, user.name), users.history_of(connection, user)
    return page(
        visit,
        "user",
        error,
        user=user,
        tokens=tokens,
        history=history,
        secret=secret,
        roles=ROLES,
        shortest=SHORTEST_PASSWORD,
    )
