"""A service's token, kept between commands; and a refused password, so that it is tried once."""

import json
import logging
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from hashlib import scrypt
from pathlib import Path
from secrets import token_hex

from hydromon.errors import explain
from hydromon.files import write_atomically
from hydromon.messages import Message
from hydromon.sources.breaker import ServiceError
from hydromon.sources.client import Answer, Client, json_object

log = logging.getLogger(__name__)

_NEXT_DAY = timedelta(hours=23)


class LoginError(ServiceError):
    """There is no way in, so no other request will work either."""


class PasswordError(LoginError):
    """The service refused the account. Trying it again could get the address blocked."""

    def __init__(self, message: Message, *, is_certain: bool) -> None:
        """A refusal that may be a proxy's, or a passing fault's, is tried again the next day."""
        super().__init__(message)
        self.is_certain = is_certain


class Login:
    """`account` is all that a token depends on: address, name and password. It is not stored."""

    def __init__(
        self,
        client: Client,
        log_in: Callable[[], str],
        *,
        path: Path,
        account: str,
        now: datetime,
        lasts: timedelta,
    ) -> None:
        self._client, self._log_in, self._path = client, log_in, path
        self._until, self._tomorrow = ((now + each).timestamp() for each in (lasts, _NEXT_DAY))
        kept = _read(path)
        self._salt = str(kept.get("salt") or token_hex(8))
        self._account = scrypt(account.encode(), salt=self._salt.encode(), n=2**14, r=8, p=1).hex()
        kept = kept if kept.get("account") == self._account else {}
        until = kept.get("until")
        if isinstance(until, float) and not now.timestamp() < until <= self._tomorrow:
            kept = {}
        self._token = self._client.secret(str(kept.get("token", "")))
        self._refusal = Message.from_json(kept["refusal"]) if kept.get("refusal") else None

    def get(self, what: str | Message, path: str, parameters: Mapping[str, str]) -> Answer:
        for _ in range(2):
            self._token = self._token or self._new_token()
            bearer = {"Authorization": f"Bearer {self._token}"}
            answer = self._client.get(what, path, parameters, bearer, also=[401])
            if answer.status != 401:
                return answer
            self._token = None
        said = Message("%(what)s: the service refuses even a new token; check the account")
        raise LoginError(said.filled(what=what))

    def _new_token(self) -> str:
        if self._refusal:
            said = Message(
                "%(refusal)s. It was not tried again: change the account, or run "
                "`hydromon fetch` or `hydromon schedule retry`"
            )
            raise LoginError(said.filled(refusal=self._refusal))
        try:
            token = self._log_in()
        except PasswordError as error:
            until = None if error.is_certain else self._tomorrow
            self._keep(refusal=error.message.to_json(), until=until)
            raise
        except ServiceError as error:
            raise LoginError(error.message) from None
        self._keep(token=token, until=self._until)
        return token

    def _keep(self, **facts: object) -> None:
        content = json.dumps({"salt": self._salt, "account": self._account, **facts})
        try:
            write_atomically(self._path, content.encode(), 0o600)
        except OSError as error:
            log.warning("The login could not be kept for the next command: %s", explain(error))


def forget_refusals(folder: Path) -> None:
    for path in folder.glob("*.json"):
        if _read(path).get("refusal"):
            path.unlink(missing_ok=True)


def _read(path: Path) -> dict[str, object]:
    try:
        return json_object(path.read_bytes())
    except OSError:
        return {}
