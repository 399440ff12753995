"""The jobs' files: the shipped ones, with the operator's own laid over them."""

from pathlib import Path
from typing import Any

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
    return {job: _timetable(job, own.get(job)) for job in JOBS}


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


def timetable_from(job: str, own: dict[str, Any]) -> Timetable:
    """What an operator's file holds, over the shipped one's. It raises pydantic's error."""
    replaced = _TIMES if _TIMES & own.keys() else set()
    default = read_toml(shipped("jobs") / f"{job}.toml")
    return Timetable(**{key: value for key, value in default.items() if key not in replaced} | own)


def _timetable(job: str, own: Path | None) -> Timetable:
    try:
        return timetable_from(job, read_toml(own) if own else {})
    except ValidationError as error:
        raise InputError(joined(": ", [own, wrong_settings(error)])) from None
