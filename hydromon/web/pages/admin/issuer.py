"""Whose name and logo the bulletins bear, and whether the public may read them."""

from fastapi import APIRouter, Response

from hydromon.errors import InputError, NotFoundError
from hydromon.messages import Message
from hydromon.operations.configure import LARGEST_LOGO_MB, Values, change_settings, save_logo
from hydromon.pipeline.publishing.folder import refresh_site
from hydromon.pipeline.publishing.logo import logo_of
from hydromon.text import printable
from hydromon.web.access import Admitted, allow
from hydromon.web.headers import DOCUMENT_POLICY
from hydromon.web.responses import page, redirect
from hydromon.web.visit import Visit

router = APIRouter(prefix="/admin")

_LONGEST = {"issuer": 200, "sources": 1000}


@router.get("/issuer")
@allow("admin")
def issuer(visit: Admitted) -> Response:
    return _issuer_page(visit)


@router.post("/issuer")
@allow("admin")
def set_issuer(visit: Admitted) -> Response:
    texts = {name: printable(visit.typed(name))[:most] for name, most in _LONGEST.items()}
    try:
        if not texts["issuer"]:
            raise InputError(Message("the issuer needs a name"))
        values = {f"bulletin.{name}": text for name, text in texts.items()}
        return _save(visit, {**values, "web.public_bulletins": bool(visit.optional("public"))})
    except InputError as error:
        return _issuer_page(visit, error)


@router.get("/logo")
@allow("admin")
def logo(visit: Admitted) -> Response:
    if not (found := logo_of(visit.installation)):
        raise NotFoundError(Message("there is nothing at this address"))
    # An SVG may hold a script.
    headers = {"Content-Security-Policy": f"{DOCUMENT_POLICY}; sandbox"}
    return Response(found.content, headers=headers, media_type=found.media_type)


@router.post("/logo")
@allow("admin", upload=True)
def set_logo(visit: Admitted) -> Response:
    try:
        with visit.working() as work:
            name = None if visit.optional("remove") else save_logo(work, visit.sent_file().content)
        return _save(visit, {"bulletin.logo": name})
    except InputError as error:
        return _issuer_page(visit, error)


def _save(visit: Visit, values: Values) -> Response:
    with visit.working() as work:
        changed = change_settings(work, values)
    visit.reload_settings()
    refresh_site(visit.installation)
    return redirect(visit, "/admin/issuer", "saved" if changed else "unchanged")


def _issuer_page(visit: Visit, error: InputError | None = None) -> Response:
    return page(visit, "admin/issuer", error, longest=_LONGEST, largest_logo=LARGEST_LOGO_MB)
