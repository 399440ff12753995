"""Giving up on a service that keeps failing, so that an outage costs minutes."""

from dataclasses import dataclass

from hydromon.errors import HydromonError
from hydromon.messages import Message

_MOST_REQUESTS = 4
_MOST_SECONDS = 150


class ServiceError(HydromonError):
    """A service refused a request, or kept failing."""


class OutageError(ServiceError):
    """A request that was not made, because of how the ones before it fared."""


@dataclass
class _Streak:
    """The failures of one route since it last worked."""

    successes_before: int
    requests: int = 0
    seconds: float = 0
    cause: Message | None = None

    @property
    def is_over(self) -> bool:
        return self.requests >= _MOST_REQUESTS or self.seconds >= _MOST_SECONDS


class Breaker:
    """A route is one kind of request: a service's telemetry may work while its history is down."""

    def __init__(self, service: str) -> None:
        self._service, self._successes = service, 0
        self._streaks: dict[str, _Streak] = {}
        self._down: Message | None = None

    def check(self, route: str) -> None:
        streak = self._streaks.get(route)
        if cause := self._down or (streak.cause if streak and streak.is_over else None):
            said = Message("%(service)s was not asked again, as it keeps failing: %(cause)s")
            raise OutageError(said.filled(service=self._service, cause=cause))

    def may_retry(self, route: str, seconds: float) -> bool:
        """Only the first of a run of failing requests is retried. `seconds` is its cost so far."""
        return seconds < _MOST_SECONDS and not (route in self._streaks or self._unbroken())

    def succeeded(self, route: str) -> None:
        self._streaks.pop(route, None)
        self._successes += 1

    def failed(self, route: str, seconds: float, cause: Message) -> None:
        """With one route given up and nothing working since, a failure on another ends all."""
        if any(streak.is_over for streak in self._unbroken()):
            self.trip(cause)
        streak = self._streaks.setdefault(route, _Streak(self._successes))
        streak.requests, streak.seconds = streak.requests + 1, streak.seconds + seconds
        streak.cause = cause

    def trip(self, cause: Message) -> None:
        self._down = cause

    def _unbroken(self) -> list[_Streak]:
        return [e for e in self._streaks.values() if e.successes_before == self._successes]
