"""What a service must do: say what it has, and ask for what is new. It never sees the database."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path
from typing import ClassVar

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.settings import Settings
from hydromon.sources.client import Answer, Client
from hydromon.sources.download import Download
from hydromon.station import Station
from hydromon.store.bookmarks import Bookmark
from hydromon.store.enrolments import Enrolment


@dataclass(frozen=True)
class Occasion:
    """What a service may know of the installation, during one fetch."""

    settings: Settings
    now: datetime
    """In the installation's time zone."""
    tokens: Path
    """A folder to keep them in."""
    last_reported: Callable[[str, str], date | None]
    """For a code and a variable, the last month that has a value from other than telemetry."""
    telemetry_code: Callable[[str], str | None]
    """The other code, if any, that a station names for its telemetry."""
    was_swept: Callable[[str], bool]
    """Whether the errand so named has ever come to its end."""
    since: date | None = None
    """The month that the operator asked to go back to."""

    @property
    def today(self) -> date:
        return self.now.date()


@dataclass(frozen=True)
class Offer:
    """A station that a service has."""

    station: Station
    variables: Sequence[str] = ()
    """Empty if the service does not say."""
    details: dict[str, str] = field(default_factory=dict)
    """They come back in its enrolment."""
    on_request: Sequence[str] = ()
    """Variables that it may have too, and is asked for only if they are named."""

    @property
    def has_telemetry(self) -> bool:
        return "telemetry" in self.details


@dataclass(frozen=True)
class Errand:
    """A run of requests with a bookmark of its own. One's failure stops no other."""

    name: str
    downloads: Callable[[Bookmark], Iterator[Download]]
    """It moves the bookmark before each download, and that is saved once the download is stored."""
    series: Sequence[tuple[str, str]] = ()
    """The codes and variables that it is for, if they are known beforehand."""
    is_urgent: bool = False
    """Once begun, it goes before the others."""


class Service(ABC):
    name: ClassVar[str]
    """Of its section in the settings, too."""
    title: ClassVar[str]
    variables: ClassVar[tuple[str, ...]]
    """The first is the usual one."""
    comes_whole: ClassVar[bool] = False
    """Whether it can be fetched with no station named."""

    def __init__(self, occasion: Occasion) -> None:
        self.occasion = occasion
        own = getattr(occasion.settings, self.name)
        self.client = Client(self.title, own, self.decode)

    @staticmethod
    def is_set_up(settings: Settings) -> bool:
        """Whether the settings hold all that it needs, such as an account."""
        return True

    @staticmethod
    def spelt(code: str) -> str:
        """A code as the service's files give it. Raises InputError for one that cannot be its."""
        return code.strip()

    @abstractmethod
    def decode(self, answer: Answer) -> Answer:
        """Give it its body, if it is the service's data."""

    @abstractmethod
    def offer(self, code: str) -> Offer | None: ...

    def offers(self, state: str | None, basin: str | None) -> list[Offer]:
        """The operating stations of a state or a basin; with neither, all."""
        said = Message("%(service)s has no list by state or basin: name stations with --station")
        raise InputError(said.filled(service=self.title))

    @abstractmethod
    def errands(self, enrolments: Sequence[Enrolment], begun: Collection[str]) -> Iterator[Errand]:
        """`begun` has the names of those that have a bookmark."""
