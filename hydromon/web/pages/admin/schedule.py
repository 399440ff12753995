"""When each job runs, and whether a scheduler is there to run it."""

import re
from typing import get_args

from fastapi import APIRouter, Response

from hydromon.errors import InputError
from hydromon.operations.configure import change_job
from hydromon.operations.schedule.agenda import look_at, retry
from hydromon.operations.schedule.heartbeat import is_beating
from hydromon.operations.schedule.jobs import JOBS, load_jobs
from hydromon.operations.schedule.timetable import Weekday
from hydromon.store.ledger import latest_runs
from hydromon.store.tasks import failing_tasks
from hydromon.web.access import Admitted, allow
from hydromon.web.responses import page, redirect
from hydromon.web.visit import Visit

router = APIRouter(prefix="/admin")

_WEEKDAYS = get_args(Weekday)


@router.get("/schedule")
@allow("admin")
def schedule(visit: Admitted) -> Response:
    return _schedule_page(visit)


@router.post("/schedule")
@allow("admin")
def set_times(visit: Admitted) -> Response:
    """With neither times nor minutes, the job has its shipped times."""
    job, minutes = visit.choice("job", JOBS), visit.optional("every_minutes")
    values = {
        "enabled": bool(visit.optional("enabled")),
        "at": _listed(visit, "at") or None,
        "every_minutes": minutes and _whole(minutes),
        "weekdays": [day for day in _WEEKDAYS if visit.optional(day)] or None,
        "days": [_whole(day) for day in _listed(visit, "days")] or None,
    }
    try:
        with visit.working() as work:
            changed = change_job(work, job, values)
    except InputError as error:
        return _schedule_page(visit, error)
    return redirect(visit, "/admin/schedule", "saved" if changed else "unchanged")


@router.post("/schedule/retry")
@allow("admin")
def retry_failed(visit: Admitted) -> Response:
    return redirect(
        visit, "/admin/schedule", "retried" if retry(visit.installation) else "unchanged"
    )


def _listed(visit: Visit, name: str) -> list[str]:
    return re.findall(r"[^\s,;]+", visit.typed(name))


def _whole(text: str) -> int | str:
    """What is no number is left for the timetable to refuse."""
    return int(text) if text.isascii() and text.isdecimal() and len(text) < 6 else text


def _schedule_page(visit: Visit, error: InputError | None = None) -> Response:
    installation = visit.installation
    jobs = load_jobs(installation.home)
    with visit.reading() as connection:
        runs, failing = latest_runs(connection), failing_tasks(connection)
    return page(
        visit,
        "admin/schedule",
        error,
        jobs=jobs,
        due={job: look_at(installation, job, jobs[job], visit.now).due_at for job in jobs},
        runs={each.job: each for each in runs},
        failing=failing,
        weekdays=dict(zip(_WEEKDAYS, visit.t.weekday_names, strict=True)),
        is_running=is_beating(installation.home, installation.settings.schedule.tick_seconds),
    )
