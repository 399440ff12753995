"""Uploading a file: first a dry run, shown as a preview, and then, if confirmed, the ingest."""

from dataclasses import dataclass
from typing import get_args

from fastapi import APIRouter, Response

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.operations.ledger import recorded
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.report import IngestReport
from hydromon.pipeline.work import Work
from hydromon.readers import ReadOptions
from hydromon.readers.options import DateOrder, DecimalMark
from hydromon.variables import VARIABLES
from hydromon.web.access import Admitted, allow
from hydromon.web.responses import page, redirect
from hydromon.web.tasks import ConsoleTask
from hydromon.web.visit import File, Visit

router = APIRouter()


@dataclass(frozen=True)
class Upload:
    file: File
    options: ReadOptions
    skip_bad_rows: bool

    def preview(self, work: Work) -> IngestReport:
        return self._ingest(work, dry_run=True)

    def store(self, work: Work) -> IngestReport:
        with recorded(work, "ingest") as run:
            report = self._ingest(work, dry_run=False)
            run.summary = report.headline
        return report

    def _ingest(self, work: Work, *, dry_run: bool) -> IngestReport:
        file, skip = self.file, self.skip_bad_rows
        return ingest(
            work, file.content, file.name, self.options, dry_run=dry_run, skip_bad_rows=skip
        )


@router.get("/upload")
@allow("operator")
def upload_form(visit: Admitted) -> Response:
    return page(visit, "upload")


@router.post("/upload")
@allow("operator", upload=True)
def upload(visit: Admitted) -> Response:
    try:
        return _preview(visit, visit.sent_file())
    except InputError as error:
        return page(visit, "upload", error)


@router.post("/upload/{key}/preview")
@allow("operator")
def preview_again(visit: Admitted, key: str) -> Response:
    return _preview(visit, _awaiting(visit, key).file)


@router.post("/upload/{key}/confirm")
@allow("operator")
def confirm(visit: Admitted, key: str) -> Response:
    """With the options that were previewed, whatever has been typed since."""
    upload, preview = _awaiting(visit, key), visit.tasks.find(visit.who, key)
    if preview.result is None:
        return redirect(visit, preview.url)
    task = visit.tasks.start(ConsoleTask("ingest", upload.file.name, visit.who), upload.store)
    return redirect(visit, task.url)


def _preview(visit: Visit, file: File) -> Response:
    options = ReadOptions(
        visit.optional("station"),
        visit.optional_choice("variable", VARIABLES),
        visit.optional("unit"),
        visit.optional_choice("date_order", get_args(DateOrder)),
        visit.optional_choice("decimal", get_args(DecimalMark)),
        visit.optional("column"),
    )
    upload = Upload(file, options, bool(visit.optional("skip_bad_rows")))
    task = visit.tasks.start(ConsoleTask("preview", file.name, visit.who, upload), upload.preview)
    return redirect(visit, task.url)


def _awaiting(visit: Visit, key: str) -> Upload:
    given = visit.tasks.find(visit.who, key).given
    if not isinstance(given, Upload):
        raise InputError(Message("choose a file to send"))
    return given
