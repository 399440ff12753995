"""The kinds of answer that a route gives: a page, a redirect or a file."""

import re
from collections.abc import Mapping
from functools import partial
from pathlib import PurePosixPath
from urllib.parse import quote, urlencode

from fastapi import HTTPException, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from hydromon.accounts.logins import LockedOutError
from hydromon.errors import HydromonError, InputError, NotFoundError
from hydromon.messages import Message, verbatim
from hydromon.reports.templating import render
from hydromon.reports.translation import LANGUAGES
from hydromon.reports.workbook import XLSX
from hydromon.variables import VARIABLES
from hydromon.web.access import SESSION_COOKIE, csrf_token
from hydromon.web.assets import asset_url
from hydromon.web.headers import DOCUMENT_POLICY, set_cookie
from hydromon.web.labels import NOTICES, Labels
from hydromon.web.refusals import refusal_lines, reworded
from hydromon.web.visit import File, Visit

Refusal = HydromonError | HTTPException

_NOTICE_COOKIE = "hydromon_notice"
_LOCAL_TARGET = re.compile(r"/(?!/)[\w\-.~/?&=%+#*,:@]*", re.ASCII)
_MEDIA_TYPES = {".html": "text/html", ".pdf": "application/pdf", ".csv": "text/csv", ".xlsx": XLSX}


def page(
    visit: Visit, template: str, /, error: Refusal | None = None, **context: object
) -> Response:
    """With an `error`, the page says what was refused, and its forms keep what was typed."""
    installation, cookies = visit.installation, visit.request.cookies
    notice = cookies.get(_NOTICE_COOKIE, "")
    shared = {
        "visit": visit,
        "csrf": csrf_token(cookies.get(SESSION_COOKIE, "")),
        "error": refusal_lines(visit.t, reason_of(error)) if error else None,
        "notice": visit.t.gettext(NOTICES[notice]) if notice in NOTICES else None,
        "issuer": installation.settings.bulletin.issuer,
        "languages_spoken": LANGUAGES,
        "variables": VARIABLES,
        "label": Labels(visit.t, installation.settings.time_zone),
        "reworded": partial(reworded, visit.t),
        "asset": asset_url,
        "url": url,
    }
    html = render(
        f"web/{template}.html", visit.t.language, installation.overrides, **shared | context
    )
    response = HTMLResponse(html, status_of(error) if error else 200)
    if notice:
        set_cookie(visit, response, _NOTICE_COOKIE, "", 0)
    return response


def redirect(visit: Visit, target: str, notice: str | None = None) -> Response:
    """To a page of this console, whatever `target` says. `notice` is a key of NOTICES."""
    response = RedirectResponse(target if _LOCAL_TARGET.fullmatch(target) else "/", 303)
    if notice:
        set_cookie(visit, response, _NOTICE_COOKIE, notice, 60)
    return response


def url(path: str, query: Mapping[str, object] | None = None, /, **changes: object) -> str:
    """A link. Users' text goes only in its query, where no slash or dot has a meaning."""
    values = {name: value for name, value in {**(query or {}), **changes}.items() if value}
    return f"{path}?{urlencode(values)}" if values else path


def document(file: File) -> Response:
    """A bulletin or an audit, which we made. The browser shows it if it can."""
    suffix = PurePosixPath(file.name).suffix
    # Some browsers show a PDF as an embedded object, under the file's own policy.
    policy = DOCUMENT_POLICY + ("; object-src 'self'" if suffix == ".pdf" else "")
    headers = {
        "Content-Security-Policy": policy,
        "Content-Disposition": disposition(
            "inline" if suffix in (".html", ".pdf") else "attachment", file.name
        ),
    }
    return Response(file.content, headers=headers, media_type=_MEDIA_TYPES[suffix])


def download(file: File) -> Response:
    """A file that someone sent us. The browser never shows it."""
    headers = {"Content-Disposition": disposition("attachment", file.name)}
    return Response(file.content, headers=headers, media_type="application/octet-stream")


def status_of(error: Refusal) -> int:
    if isinstance(error, HTTPException):
        return error.status_code
    statuses = ((NotFoundError, 404), (LockedOutError, 429), (InputError, 400))
    return next((status for kind, status in statuses if isinstance(error, kind)), 503)


def reason_of(error: Refusal) -> Message:
    """The framework's own refusals come as text."""
    return verbatim(error.detail) if isinstance(error, HTTPException) else error.message


def disposition(kind: str, name: str) -> str:
    return f"{kind}; filename*=UTF-8''{quote(name, safe='')}"
