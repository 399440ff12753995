"""The client of ANA's web service. It follows the service's published description."""

import json
import logging
import re
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple, Self

import httpx

from hydromon.errors import HydromonError, InputError
from hydromon.messages import Message, joined
from hydromon.months import days_in, month_of, month_range
from hydromon.readers.cells.codes import ana_code
from hydromon.readers.cells.text import text_of
from hydromon.readers.formats.ana_replies import has_no_values, inventory_station
from hydromon.readers.options import MEGABYTE
from hydromon.station import Station

log = logging.getLogger(__name__)

SERIES_PATHS = {
    "flow": "HidroSerieVazao/v1",
    "stage": "HidroSerieCotas/v1",
    "rain": "HidroSerieChuva/v1",
}
_LOGIN_PATH = "OAUth/v1"
_INVENTORY_PATH = "HidroInventarioEstacoes/v1"
_CODE = "Código da Estação"
_PASSING_STATUSES = {408, 417, 429, *range(500, 600)}
_FIRST_WAIT, _LONGEST_WAIT = 2.0, 120.0
_LARGEST_REPLY = 16 * MEGABYTE
_LOOPBACK = ("127.0.0.1", "::1", "localhost")
_FIT_FOR_A_HEADER = re.compile("[ -~\xa1-\xff]+")


class ServiceError(HydromonError):
    """ANA's service refused a request, or kept failing."""


class LoginError(ServiceError):
    """There is no way in, so no other request will work either."""


@dataclass(frozen=True)
class Reply:
    name: str
    content: bytes = field(repr=False)
    """The reply as it came, which `readers.read` accepts unless it is `empty`."""
    first: date
    last: date
    empty: bool


class _Answer(NamedTuple):
    status: int
    content: bytes
    items: Any
    message: str


class _PassingError(HydromonError):
    """A failure that another attempt may not meet."""

    def __init__(self, cause: Message, retry_after: str = "") -> None:
        super().__init__(cause)
        self.wait = float(retry_after) if retry_after.isdecimal() else 0.0


class AnaService:
    """Each request has `timeout` seconds, and `attempts` tries with a doubling wait between."""

    def __init__(
        self,
        base_url: str,
        identifier: str,
        password: str,
        *,
        timeout: float,
        attempts: int,
        sleep: Callable[[float], object] = time.sleep,
    ) -> None:
        url = _checked_url(base_url)
        self._credentials = {"Identificador": identifier.strip(), "Senha": password.strip()}
        # Checked here, because the HTTP library's own complaint would quote them.
        if not all(map(_FIT_FOR_A_HEADER.fullmatch, self._credentials.values())):
            raise LoginError(
                Message("ANA's identifier or password is empty, or has an unusable character")
            )
        self._secrets = list(self._credentials.values())
        self._token: str | None = None
        self._timeout, self._attempts, self._sleep = timeout, max(attempts, 1), sleep
        # Redirects are not followed: they would take the password to another address.
        self._client = httpx.Client(
            base_url=url,
            timeout=timeout,
            follow_redirects=False,
            trust_env=url.host not in _LOOPBACK,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def series(
        self, code: str, variable: str, first: date, last: date, *, by_update: bool = False
    ) -> Iterator[Reply]:
        """Ask for whole months, a year at a time: those measured, or else revised, in the span."""
        if variable not in SERIES_PATHS:
            raise InputError(
                Message(
                    "ANA's service has no %(variable)s: use %(choices)s",
                    variable=variable,
                    choices=", ".join(SERIES_PATHS),
                )
            )
        code = ana_code(code)
        for start, end in _windows(first, last):
            name = f"ANA {code} {variable} {'revised ' * by_update}{start} to {end}"
            parameters = {
                _CODE: str(int(code)),
                "Tipo Filtro Data": "DATA_ULTIMA_ATUALIZACAO" if by_update else "DATA_LEITURA",
                "Data Inicial (yyyy-MM-dd)": start.isoformat(),
                "Data Final (yyyy-MM-dd)": end.isoformat(),
            }
            answer = self._ask(name, SERIES_PATHS[variable], parameters)
            yield Reply(name, answer.content, start, end, has_no_values(answer.items or []))

    def station(self, code: str) -> Station | None:
        """What ANA's inventory says of a station; None if it is not there."""
        code = ana_code(code)
        answer = self._ask(
            Message("ANA %(code)s inventory", code=code), _INVENTORY_PATH, {_CODE: str(int(code))}
        )
        for item in answer.items or []:
            if str(item.get("codigoestacao")).zfill(8) == code:
                return inventory_station(code, item)
        return None

    def _ask(self, what: str | Message, path: str, parameters: Mapping[str, str]) -> _Answer:
        for _ in range(2):
            self._token = self._token or self._log_in()
            answer = self._get(what, path, {"Authorization": f"Bearer {self._token}"}, parameters)
            if answer.status != 401:
                break
            self._token = None
        else:
            raise LoginError(
                Message(
                    "%(what)s: the service refuses even a new token; check the account", what=what
                )
            )
        if answer.status != 200:
            raise ServiceError(
                Message(
                    "%(what)s: the service refused the request (%(told)s)",
                    what=what,
                    told=_told(answer),
                )
            )
        items = answer.items or []
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            raise ServiceError(Message("%(what)s: the reply is not in the known shape", what=what))
        return answer

    def _log_in(self) -> str:
        try:
            answer = self._get(Message("ANA login"), _LOGIN_PATH, self._credentials, {})
        except ServiceError as error:
            raise LoginError(error.message) from None
        token = answer.items.get("tokenautenticacao") if isinstance(answer.items, dict) else None
        if not isinstance(token, str) or not _FIT_FOR_A_HEADER.fullmatch(token.strip()):
            raise LoginError(
                Message(
                    "ANA login: the service gave no token (%(told)s); check the identifier, the "
                    "password and the service's address",
                    told=_told(answer),
                )
            )
        self._secrets.append(token.strip())
        return token.strip()

    def _get(
        self,
        what: str | Message,
        path: str,
        headers: Mapping[str, str],
        parameters: Mapping[str, str],
    ) -> _Answer:
        for attempt in range(1, self._attempts + 1):
            try:
                return self._attempt(path, headers, parameters)
            except _PassingError as error:
                cause = error.message
                wait = min(max(_FIRST_WAIT * 2 ** min(attempt - 1, 10), error.wait), _LONGEST_WAIT)
            if attempt < self._attempts:
                log.info("%s: %s; trying again in %g s", what, cause, wait)
                self._sleep(wait)
        raise ServiceError(
            Message(
                "%(what)s: %(cause)s, at attempt %(attempts)s; try again later",
                what=what,
                cause=cause,
                attempts=self._attempts,
            )
        )

    def _attempt(
        self, path: str, headers: Mapping[str, str], parameters: Mapping[str, str]
    ) -> _Answer:
        encoded = {name.encode(): value.encode("latin-1") for name, value in headers.items()}
        deadline = time.monotonic() + self._timeout
        try:
            with self._client.stream("GET", path, params=parameters, headers=encoded) as response:
                content = _body(response, deadline)
        except httpx.TimeoutException:
            raise _PassingError(
                Message("no full reply in %(timeout)s s", timeout=self._timeout)
            ) from None
        except httpx.HTTPError as error:
            raise _PassingError(
                Message("the connection failed (%(error)s)", error=self._masked(str(error)))
            ) from None
        envelope = _envelope(content)
        status = response.status_code
        if status == 200 and re.fullmatch("[45][0-9][0-9]", str(envelope.get("code"))):
            status = int(envelope["code"])
        message = self._masked(str(envelope.get("message") or ""))
        answer = _Answer(status, content, envelope.get("items"), message)
        if status in _PASSING_STATUSES:
            retry_after = response.headers.get("Retry-After", "")
            raise _PassingError(
                Message("the service failed (%(told)s)", told=_told(answer)), retry_after
            )
        if status == 200 and "items" not in envelope:
            raise _PassingError(
                Message("the service sent a web page, or other text, in place of its data")
            )
        return answer

    def _masked(self, text: str) -> str:
        """Someone else's words, made short and safe to show."""
        for secret in sorted(self._secrets, key=len, reverse=True):
            text = text.replace(secret, "***")
        return "".join(letter if letter.isprintable() else " " for letter in text[:200])


def _checked_url(base_url: str) -> httpx.URL:
    try:
        url = httpx.URL(base_url)
    except httpx.InvalidURL:
        url = httpx.URL()
    private = url.scheme == "https" or (url.scheme == "http" and url.host in _LOOPBACK)
    if not private or not url.host or url.userinfo:
        raise InputError(
            Message("the address of ANA's service must start https:// and hold no password")
        )
    return url


def _windows(first: date, last: date) -> Iterator[tuple[date, date]]:
    """Runs of twelve whole months, which never pass the service's limit of 366 days."""
    months = month_range(month_of(first), month_of(last))
    for at in range(0, len(months), 12):
        run = months[at : at + 12]
        yield run[0], run[-1].replace(day=days_in(run[-1]))


def _body(response: httpx.Response, deadline: float) -> bytes:
    content = bytearray()
    for chunk in response.iter_bytes():
        content += chunk
        if time.monotonic() > deadline:
            raise httpx.ReadTimeout("the reply trickled in")
        if len(content) > _LARGEST_REPLY:
            raise _PassingError(Message("the reply is far too large"))
    return bytes(content)


def _envelope(content: bytes) -> dict[str, Any]:
    try:
        found = json.loads(text_of(content) or "")
    except (ValueError, RecursionError):
        return {}
    return found if isinstance(found, dict) else {}


def _told(answer: _Answer) -> Message:
    return joined(": ", [Message("status %(status)s", status=answer.status), answer.message])
