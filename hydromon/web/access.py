"""Who may use which route. `admit` stands before every route, and refuses one that has no rule."""

import hmac
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeVar

from fastapi import Depends, HTTPException, Request
from fastapi.concurrency import run_in_threadpool

from hydromon.accounts.credentials import digest
from hydromon.accounts.logins import user_of_session, user_of_token
from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.store.users import Role, User
from hydromon.web.bodies import read_body
from hydromon.web.visit import Visit

Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])

SESSION_COOKIE = "hydromon_session"
GUEST_COOKIE = "hydromon_guest"
"""Stands in for a session in protecting the login form."""

_READING = ("GET", "HEAD")


@dataclass(frozen=True)
class _Rule:
    least: Role | Literal["anyone"]
    upload: bool
    bulletins: bool


_RULES: dict[Callable[..., Any], _Rule] = {}


def allow(
    least: Role | Literal["anyone"], *, upload: bool = False, bulletins: bool = False
) -> Callable[[Endpoint], Endpoint]:
    """Open a route to a role and those above it.

    `upload` lets it take a file; `bulletins` opens it to anyone where bulletins are public.
    """

    def register(endpoint: Endpoint) -> Endpoint:
        _RULES[endpoint] = _Rule(least, upload, bulletins)
        return endpoint

    return register


async def admit(request: Request) -> Visit:
    """Routes declare no body, so none is read until its sender is known to be allowed."""
    visit, rule = Visit.of(request), _RULES.get(request.scope["endpoint"])
    if rule is None:
        raise HTTPException(403, Message("Your role does not allow this."))
    if rule.least != "anyone":
        visit.user = await run_in_threadpool(_identify, visit)
        if not (rule.bulletins and visit.installation.settings.web.public_bulletins):
            _require(visit, rule.least)
    if request.method not in _READING:
        await read_body(visit, upload=rule.upload)
        if not visit.to_api:
            _refuse_forgery(visit, SESSION_COOKIE if visit.user else GUEST_COOKIE)
    texts = [visit.path, *visit.form.values(), *(v for _, v in request.query_params.multi_items())]
    if any("\0" in text for text in texts):
        raise InputError(Message("text may not hold a NUL character"))
    return visit


Admitted = Annotated[Visit, Depends(admit)]


def csrf_token(cookie: str) -> str:
    """What a form must carry. Another site can neither read it nor work it out."""
    return digest(f"csrf {cookie}")


def _identify(visit: Visit) -> User | None:
    """A token opens only the API. A session may read the API, but changes things only by forms."""
    request = visit.request
    if visit.to_api and "authorization" in request.headers:
        scheme, _, token = request.headers["authorization"].partition(" ")
        if scheme.lower() == "bearer":
            return user_of_token(visit.installation, token.strip(), visit.now)
    session = request.cookies.get(SESSION_COOKIE)
    if session and (request.method in _READING or not visit.to_api):
        return user_of_session(visit.installation, session, visit.now)
    return None


def _require(visit: Visit, role: Role) -> None:
    if visit.user is None:
        reason = Message("Send a valid API token in the header `Authorization: Bearer TOKEN`.")
        raise HTTPException(401, reason, {"WWW-Authenticate": "Bearer"})
    if not visit.may(role):
        raise HTTPException(403, Message("Your role does not allow this."))


def _refuse_forgery(visit: Visit, cookie_name: str) -> None:
    cookie = visit.request.cookies.get(cookie_name)
    from_elsewhere = visit.request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
    sent = digest(visit.form.get("csrf", ""))
    if from_elsewhere or not cookie or not hmac.compare_digest(sent, digest(csrf_token(cookie))):
        reason = Message("This form has expired, or cookies are blocked. Reload it and try again.")
        raise HTTPException(403, reason)
