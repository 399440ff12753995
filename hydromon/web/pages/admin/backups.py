"""Making backups, and taking one away. Restoring needs an empty database, and so a terminal."""

from datetime import UTC, datetime

from fastapi import APIRouter, Response
from fastapi.responses import FileResponse

from hydromon.errors import InputError, NotFoundError
from hydromon.messages import Message
from hydromon.operations.backup import back_up, holds_secrets, list_backups
from hydromon.operations.ledger import recorded
from hydromon.pipeline.work import Work
from hydromon.web.access import Admitted, allow
from hydromon.web.responses import page, redirect
from hydromon.web.tasks import ConsoleTask

router = APIRouter(prefix="/admin")


@router.get("/backups")
@allow("admin")
def backups(visit: Admitted) -> Response:
    found = {path.name: path.stat() for path in list_backups(visit.installation)}
    listed = [
        (name, datetime.fromtimestamp(e.st_mtime, UTC), e.st_size) for name, e in found.items()
    ]
    return page(visit, "admin/backups", backups=listed)


@router.post("/backups")
@allow("admin")
def back_up_now(visit: Admitted) -> Response:
    task = ConsoleTask("backup", "", visit.who, then="/admin/backups", notice="backed_up")
    return redirect(visit, visit.tasks.start(task, _back_up).url)


@router.get("/backups/{name}")
@allow("admin")
def download(visit: Admitted, name: str) -> Response:
    """The name is looked up among the backups, and never made into a path."""
    path = next((each for each in list_backups(visit.installation) if each.name == name), None)
    if path is None:
        raise NotFoundError(Message("there is nothing at this address"))
    if holds_secrets(path):
        raise InputError(
            Message(
                "this backup has a copy of hydromon.toml with a password or key in it: move those "
                "to the environment, and back up again"
            )
        )
    return FileResponse(path, media_type="application/zip", filename=path.name)


def _back_up(work: Work) -> None:
    with recorded(work, "backup") as run:
        run.summary = Message("wrote %(file)s", file=back_up(work.installation, work.now).name)
