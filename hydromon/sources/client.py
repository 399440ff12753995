"""Asking a service: with pauses, retries, limits on each reply, and no secret in any message."""

import json
import logging
import re
import time
from collections.abc import Callable, Collection, Mapping
from contextlib import closing
from typing import Any, NamedTuple

import httpx

from hydromon import __version__
from hydromon.errors import HydromonError, InputError
from hydromon.messages import Message, joined
from hydromon.readers.cells.text import text_of
from hydromon.readers.options import MEGABYTE
from hydromon.settings.services import ServiceSettings
from hydromon.sources.breaker import Breaker, ServiceError

log = logging.getLogger(__name__)

LARGEST_REPLY = 64 * MEGABYTE
_PASSING_STATUSES = {408, 417, 429, *range(500, 600)}
_FIRST_WAIT, _LONGEST_WAIT = 2.0, 120.0
_LOOPBACK = ("127.0.0.1", "::1", "localhost")
_FIT_FOR_A_HEADER = re.compile("[ -~\xa1-\xff]+")


class Answer(NamedTuple):
    status: int
    content: bytes
    version: str = ""
    """Its ETag."""
    body: Any = None
    """The content, once decoded. None if it is not the service's data."""
    said: str = ""
    """The service's own words on a failure."""

    @property
    def told(self) -> Message:
        return joined(": ", [Message("status %(status)s", status=self.status), self.said])


class _PassingError(HydromonError):
    """A failure that another attempt may not meet."""

    def __init__(self, cause: Message, retry_after: str = "") -> None:
        super().__init__(cause)
        self.wait = float(retry_after) if retry_after.isdecimal() else 0.0


class Client:
    def __init__(
        self,
        title: str,
        settings: ServiceSettings,
        decode: Callable[[Answer], Answer],
    ) -> None:
        self._url = _checked_url(title, settings.url)
        self._title, self._settings, self._decode = title, settings, decode
        self._secrets: list[str] = []
        self._last_asked = -float("inf")
        self.breaker = Breaker(title)
        # Redirects are not followed: they would take a password to another address.
        self._http = httpx.Client(
            base_url=self._url,
            headers={"User-Agent": f"hydromon/{__version__}"},
            timeout=settings.timeout_seconds,
            follow_redirects=False,
            trust_env=self._url.host not in _LOOPBACK,
        )

    def close(self) -> None:
        self._http.close()

    def secret(self, text: str) -> str | None:
        """Keep it out of messages. None if no header can carry it, since httpx would quote it."""
        if not _FIT_FOR_A_HEADER.fullmatch(text := text.strip()):
            return None
        self._secrets.append(text)
        return text

    def get(
        self,
        what: str | Message,
        path: str,
        parameters: Mapping[str, str] | None = None,
        headers: Mapping[str, str] | None = None,
        *,
        route: str | None = None,
        also: Collection[int] = (),
    ) -> Answer:
        """An answer of status 200, or `also` one of these. `route` is by default the path."""
        route = route or path
        self.breaker.check(route)
        answer = self._persist(what, route, self._request(what, path, parameters, headers or {}))
        self.breaker.succeeded(route)
        if answer.status != 200 and answer.status not in also:
            said = Message("%(what)s: the service refused the request (%(told)s)")
            raise ServiceError(said.filled(what=what, told=answer.told))
        return answer

    def _request(
        self,
        what: str | Message,
        path: str,
        parameters: Mapping[str, str] | None,
        headers: Mapping[str, str],
    ) -> httpx.Request:
        """`path` may be a whole address that a reply gave, and must then be the service's own."""
        encoded = {name.encode(): value.encode("latin-1") for name, value in headers.items()}
        try:
            request = self._http.build_request("GET", path, params=parameters, headers=encoded)
        except httpx.InvalidURL:
            request = None
        if not request or _origin(request.url) != _origin(self._url):
            raise ServiceError(Message("%(what)s: the address is not the service's own", what=what))
        return request

    def _persist(self, what: str | Message, route: str, request: httpx.Request) -> Answer:
        attempt, lost = 0, 0.0
        while True:
            attempt += 1
            if (pause := self._last_asked + self._settings.pause_seconds - time.monotonic()) > 0:
                time.sleep(pause)
            self._last_asked = time.monotonic()
            try:
                return self._attempt(request)
            except _PassingError as error:
                cause, asked = error.message, error.wait
            wait = max(min(_FIRST_WAIT * 2 ** min(attempt - 1, 10), _LONGEST_WAIT), asked)
            lost += time.monotonic() - self._last_asked
            if asked > _LONGEST_WAIT:
                self.breaker.trip(cause)
                break
            if attempt >= self._settings.attempts or not self.breaker.may_retry(route, lost + wait):
                break
            log.info("%s: %s; trying again in %g s", what, cause, wait)
            time.sleep(wait)
            lost += wait
        self.breaker.failed(route, lost, cause)
        said = Message("%(what)s: %(cause)s, at attempt %(attempts)s; try again later")
        raise ServiceError(said.filled(what=what, cause=cause, attempts=attempt))

    def _attempt(self, request: httpx.Request) -> Answer:
        timeout = self._settings.timeout_seconds
        deadline = time.monotonic() + timeout
        try:
            with closing(self._http.send(request, stream=True)) as response:
                content = _content(response, deadline)
        except httpx.TimeoutException:
            raise _PassingError(
                Message("no full reply in %(timeout)s s", timeout=timeout)
            ) from None
        except httpx.HTTPError as error:
            said = Message("the connection failed (%(error)s)", error=self._masked(str(error)))
            raise _PassingError(said) from None
        version = response.headers.get("ETag", "")
        version = version if _FIT_FOR_A_HEADER.fullmatch(version) else ""
        answer = self._decode(Answer(response.status_code, content, version))
        answer = answer._replace(said=self._masked(answer.said))
        if answer.status in _PASSING_STATUSES:
            said = Message("the service failed (%(told)s)", told=answer.told)
            if answer.status == 429:
                said = Message("the service's quota is used up (%(told)s)", told=answer.told)
            raise _PassingError(said, response.headers.get("Retry-After", ""))
        if answer.status == 200 and answer.body is None:
            said = Message("the service sent a web page, or other text, in place of its data")
            raise _PassingError(said)
        return answer

    def _masked(self, text: str) -> str:
        """Someone else's words, made short and safe to show."""
        for secret in sorted(self._secrets, key=len, reverse=True):
            text = text.replace(secret, "***")
        return "".join(letter if letter.isprintable() else " " for letter in text[:200])


def json_object(content: bytes) -> dict[str, Any]:
    """Empty for anything else."""
    try:
        found = json.loads(text_of(content) or "")
    except (ValueError, RecursionError):
        return {}
    return found if isinstance(found, dict) else {}


def objects_in(what: str | Message, listed: object) -> list[dict[str, Any]]:
    listed = listed or []
    if not isinstance(listed, list) or not all(isinstance(item, dict) for item in listed):
        raise unknown_shape(what)
    return listed


def unknown_shape(what: str | Message) -> ServiceError:
    return ServiceError(Message("%(what)s: the reply is not in the known shape", what=what))


def _checked_url(title: str, address: str) -> httpx.URL:
    try:
        url = httpx.URL(address)
    except httpx.InvalidURL:
        url = httpx.URL()
    private = url.scheme == "https" or (url.scheme == "http" and url.host in _LOOPBACK)
    if not private or not url.host or url.userinfo:
        said = Message("the address of %(service)s must start https:// and hold no password")
        raise InputError(said.filled(service=title))
    return url


def _origin(url: httpx.URL) -> tuple[object, ...]:
    return url.scheme, url.host, url.port


def _content(response: httpx.Response, deadline: float) -> bytes:
    content = bytearray()
    for chunk in response.iter_bytes():
        content += chunk
        if time.monotonic() > deadline:
            raise httpx.ReadTimeout("the reply trickled in")
        if len(content) > LARGEST_REPLY:
            raise _PassingError(Message("the reply is far too large"))
    return bytes(content)
