"""The words of e-mails. The first line of each template is the subject."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from hydromon.messages import Message
from hydromon.reports.templating import render
from hydromon.text import printable
from hydromon.variables import VARIABLES


@dataclass(frozen=True)
class Letter:
    subject: str
    body: str
    language: str


@dataclass(frozen=True)
class FailedJob:
    job: str
    error: Message


@dataclass(frozen=True)
class RejectedFile:
    name: str
    reason: str


@dataclass(frozen=True)
class Undelivered:
    recipient: str
    subject: str
    error: Message


@dataclass(frozen=True)
class _AtStation:
    code: str
    name: str | None
    variable: str
    month: date
    """The last with data."""


class Silence(_AtStation):
    pass


@dataclass(frozen=True)
class Crossing(_AtStation):
    value: float
    threshold: float


@dataclass(frozen=True)
class _OnDay:
    code: str
    name: str | None
    variable: str
    day: date


class Quiet(_OnDay):
    pass


@dataclass(frozen=True)
class DayCrossing(_OnDay):
    value: float
    threshold: float
    level: str = ""
    """Its name, if it is an alert level."""


@dataclass(frozen=True)
class _InWords:
    message: Message


class Held(_InWords):
    """A bulletin that has not gone out."""


class Doubtful(_InWords):
    """Data that a person should look at."""


class Killed(_InWords):
    pass


Trouble = (
    FailedJob | RejectedFile | Undelivered | Silence | Crossing | Quiet | DayCrossing | _InWords
)
_SECTIONS = {
    "jobs": FailedJob,
    "files": RejectedFile,
    "messages": Undelivered,
    "silences": Silence,
    "crossings": Crossing,
    "quiet": Quiet,
    "day_crossings": DayCrossing,
    "held": Held,
    "doubtful": Doubtful,
    "killed": Killed,
}


def bulletin_letter(
    language: str,
    overrides: Path | None,
    *,
    issuer: str,
    month: date,
    basin: str | None,
    revision: int,
    attached: bool,
    findings: str,
) -> Letter:
    return _letter(
        "bulletin",
        language,
        overrides,
        issuer=printable(issuer),
        month=month,
        basin=basin and printable(basin),
        revision=revision,
        attached=attached,
        findings=findings.strip(),
    )


def withdrawal_letter(
    language: str,
    overrides: Path | None,
    *,
    issuer: str,
    month: date,
    basin: str | None,
    revision: int,
    why: str,
) -> Letter:
    about = {"month": month, "basin": basin and printable(basin), "revision": revision}
    return _letter("withdrawal", language, overrides, issuer=printable(issuer), why=why, **about)


def alert_letter(
    language: str, overrides: Path | None, issuer: str, troubles: Sequence[Trouble]
) -> Letter:
    sections = {
        name: [each for each in troubles if isinstance(each, kind)]
        for name, kind in _SECTIONS.items()
    }
    units = {name: variable.unit for name, variable in VARIABLES.items()}
    return _letter("alert", language, overrides, issuer=printable(issuer), units=units, **sections)


def trial_letter(language: str, overrides: Path | None) -> Letter:
    return _letter("trial", language, overrides)


def _letter(name: str, language: str, overrides: Path | None, **context: object) -> Letter:
    subject, _, body = render(f"mail/{name}.txt", language, overrides, **context).partition("\n")
    return Letter(subject.strip(), f"{body.strip()}\n", language)
