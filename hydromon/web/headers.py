"""The headers and cookies that tell a browser what it may do."""

from fastapi import Response
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hydromon.web.visit import Visit

_NOTHING = "default-src 'none'; base-uri 'none'; frame-ancestors 'none'"
_PAGE_POLICY = (
    f"{_NOTHING}; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; "
    "connect-src 'self'; form-action 'self'"
)
DOCUMENT_POLICY = (
    f"{_NOTHING}; style-src 'unsafe-inline'; img-src data:; font-src data:; form-action 'none'"
)
"""A bulletin or an audit carries its styles, fonts and pictures inside it, and runs no script."""

PROTECTIONS = {
    "Content-Security-Policy": _PAGE_POLICY,
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_LOOPBACK = ("127.0.0.1", "localhost", "[::1]")


def protected(app: ASGIApp) -> ASGIApp:
    """Give every response the PROTECTIONS that it does not set for itself."""

    async def protecting(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_protected(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in PROTECTIONS.items():
                    headers.setdefault(name, value)
            await send(message)

        await app(scope, receive, send_protected)

    return protecting


def set_cookie(
    visit: Visit, response: Response, name: str, value: str, seconds: int | None = None
) -> None:
    """With no `seconds` it lasts until the browser closes; with zero it is removed."""
    secure = _encrypted(visit) or needs_https(visit)
    response.set_cookie(name, value, seconds, secure=secure, httponly=True, samesite="lax")


def needs_https(visit: Visit) -> bool:
    """Whether this is plain HTTP from another machine, over which no cookie will travel."""
    host = visit.request.headers.get("host", "").lower()
    local = host in _LOOPBACK or host.rpartition(":")[0] in _LOOPBACK
    return visit.installation.settings.web.secure_cookies and not local and not _encrypted(visit)


def _encrypted(visit: Visit) -> bool:
    return bool(visit.request.scope["scheme"] == "https")
