"""Making the first user, by the link that `serve` prints while there is none."""

import hmac

from fastapi import APIRouter, Response

from hydromon.accounts.credentials import SHORTEST_PASSWORD, digest
from hydromon.accounts.users import add_user
from hydromon.errors import InputError, NotFoundError
from hydromon.messages import Message
from hydromon.pipeline.work import start_work
from hydromon.store.users import list_users
from hydromon.web.access import Admitted, allow
from hydromon.web.pages.login import enter, guest_page, new_password
from hydromon.web.responses import redirect
from hydromon.web.visit import Visit

router = APIRouter()


@router.get("/setup")
@allow("anyone")
def setup_form(visit: Admitted) -> Response:
    _require_key(visit)
    return guest_page(visit, "admin/first_user", None, shortest=SHORTEST_PASSWORD)


@router.post("/setup")
@allow("anyone")
def set_up(visit: Admitted) -> Response:
    _require_key(visit)
    try:
        password = new_password(visit)
        with start_work(visit.installation, "setup link", visit.now) as work:
            user = add_user(work, visit.form.get("name", ""), "admin", password, first=True)
    except InputError as error:
        return guest_page(visit, "admin/first_user", error, shortest=SHORTEST_PASSWORD)
    return enter(visit, user.name, password, redirect(visit, "/"))


def _require_key(visit: Visit) -> None:
    key = visit.request.app.state.setup_key
    with visit.reading() as connection:
        is_open = key and not list_users(connection)
    if not (is_open and hmac.compare_digest(digest(key), digest(visit.typed("key")))):
        raise NotFoundError(
            Message("this link has been used, or the server has printed another since")
        )
