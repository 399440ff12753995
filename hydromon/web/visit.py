"""One request: who makes it, in which language, and what they typed."""

import re
from collections.abc import Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from functools import cached_property
from typing import TypeVar

from fastapi import Request

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.months import parse_month
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.work import Work, start_work
from hydromon.reports.translation import LANGUAGES, Translator, translator
from hydromon.store.database import Connection
from hydromon.store.users import Role, User
from hydromon.web.tasks import ConsoleTasks

Choice = TypeVar("Choice", bound=str)

LANGUAGE_COOKIE = "hydromon_language"


@dataclass(frozen=True)
class File:
    name: str
    content: bytes


@dataclass
class Visit:
    request: Request
    user: User | None = None
    form: dict[str, str] = field(default_factory=dict)
    file: File | None = None
    now: datetime = field(default_factory=lambda: datetime.now(UTC))

    @staticmethod
    def of(request: Request) -> "Visit":
        """The same one for the guard, the route and whatever reports their errors."""
        visit: Visit = request.scope.setdefault("visit", Visit(request))
        return visit

    @property
    def installation(self) -> Installation:
        installation: Installation = self.request.app.state.installation
        return installation

    @property
    def tasks(self) -> ConsoleTasks:
        tasks: ConsoleTasks = self.request.app.state.tasks
        return tasks

    @property
    def who(self) -> str:
        if self.user is None:
            raise RuntimeError("an open route has no user to act for")
        return self.user.name

    @property
    def address(self) -> str:
        return self.request.client.host if self.request.client else ""

    @property
    def to_api(self) -> bool:
        return self.path.startswith("/api/")

    @property
    def path(self) -> str:
        # Not `request.url`, which is built from the Host header.
        return str(self.request.scope["path"])

    @property
    def here(self) -> str:
        """A link back to this page; to the first page, if this one answers a form."""
        if self.request.method != "GET":
            return "/"
        target = b"?".join([self.request.scope["raw_path"], self.request.scope["query_string"]])
        return target.decode("latin-1").rstrip("?")

    @cached_property
    def t(self) -> Translator:
        """In the language last chosen, or else the browser's, or else the installation's."""
        accepted = self.request.headers.get("accept-language", "").lower().split(",")
        wishes = [self.request.cookies.get(LANGUAGE_COOKIE, ""), *accepted]
        spoken = (each for wish in wishes for each in LANGUAGES if wish.strip()[:2] == each[:2])
        language = next(spoken, self.installation.settings.language)
        return translator(language, self.installation.overrides)

    def reload_settings(self) -> None:
        self.request.app.state.installation = self.installation.reloaded()

    def may(self, role: Role) -> bool:
        return self.user is not None and self.user.acts_as(role)

    def reading(self) -> AbstractContextManager[Connection]:
        return self.installation.database.snapshot()

    def working(self) -> AbstractContextManager[Work]:
        return start_work(self.installation, self.who, self.now)

    def typed(self, name: str, default: str = "") -> str:
        """A field of the form that was sent or, failing that, of the query."""
        return self.form.get(name, self.request.query_params.get(name, default))

    def optional(self, name: str) -> str | None:
        return self.typed(name).strip() or None

    def month(self, name: str) -> date | None:
        typed = self.optional(name)
        return parse_month(typed) if typed else None

    def choice(self, name: str, choices: Iterable[Choice]) -> Choice:
        allowed = list(choices)
        if chosen := next((each for each in allowed if each == self.typed(name)), None):
            return chosen
        raise InputError(
            Message("%(name)s must be one of %(choices)s", name=name, choices=", ".join(allowed))
        )

    def optional_choice(self, name: str, choices: Iterable[Choice]) -> Choice | None:
        return self.choice(name, choices) if self.optional(name) else None

    def refuse_thousands(self, *names: str) -> None:
        """Pages show 1,200 or 1.200 for twelve hundred, which the steps would read as 1.2."""
        mark = re.escape(self.t.number(1000)[1])
        for name in names:
            if re.fullmatch(
                rf"[-−]?[1-9]\d{{0,2}}{mark}\d{{3}}", typed := self.typed(name).strip()
            ):
                raise InputError(
                    Message(
                        "%(typed)s may be in thousands: write it with no thousands mark",
                        typed=repr(typed),
                    )
                )

    def sent_file(self) -> File:
        if self.file is None:
            raise InputError(Message("choose a file to send"))
        return self.file
