"""The jobs' files: the shipped ones, with the operator's own laid over them."""

from pathlib import Path

from pydantic import ValidationError

from hydromon.errors import InputError, NotFoundError
from hydromon.messages import Message, joined
from hydromon.operations.schedule.timetable import Timetable
from hydromon.resources import shipped
from hydromon.settings import read_toml, wrong_settings

# The order in which a pass takes them.
JOBS = (
    "inbox",
    "fetch",
    "check",
    "train",
    "forecast",
    "verify",
    "bulletin",
    "backup",
    "alerts",
    "mail",
)
_TIMES = {"at", "every_minutes"}


def load_jobs(home: Path) -> dict[str, Timetable]:
    own = {path.stem: path for path in (home / "jobs").glob("[!.]*.toml")}
    if unknown := sorted(own.keys() - set(JOBS)):
        raise InputError(
            Message(
                "%(file)s: name the file after a job: %(choices)s",
                file=own[unknown[0]],
                choices=", ".join(JOBS),
            )
        )
    return {job: _timetable(shipped("jobs") / f"{job}.toml", own.get(job)) for job in JOBS}


def job_named(name: str) -> str:
    if name not in JOBS:
        raise NotFoundError(
            Message(
                "there is no job %(name)s: the jobs are %(choices)s",
                name=repr(name),
                choices=", ".join(JOBS),
            )
        )
    return name


def _timetable(default: Path, own: Path | None) -> Timetable:
    given = read_toml(own) if own else {}
    replaced = _TIMES if _TIMES & given.keys() else set()
    kept = {key: value for key, value in read_toml(default).items() if key not in replaced}
    try:
        return Timetable(**kept | given)
    except ValidationError as error:
        raise InputError(joined(": ", [own or default, wrong_settings(error)])) from None
