"""Where a repository gets its events."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeVar

from domain.kernel.events import Event, Fact, Stream
from domain.kernel.fates import Fates

T = TypeVar("T")


class EventSource(ABC):
    """The ledger's events up to one position. Each concept builds its repository on this."""

    def __init__(self, position: int) -> None:
        self.position = position
        self._fates: dict[str, Fates] = {}

    def fates(self, event: Event[Fact]) -> Fates:
        """Which events of this event's stream were retracted or superseded, and by what."""
        if (name := event.originator_id) not in self._fates:
            self._fates[name] = Fates(self.stream(name))
        return self._fates[name]

    @abstractmethod
    def stream(self, name: str) -> Stream:
        """A stream's events up to the position, oldest first."""

    @abstractmethod
    def event(self, position: int) -> Event[Fact] | None: ...

    def folded(self, name: str, fold: Callable[[], T], *streams: Stream) -> T:
        """A subclass may remember a fold, by its name and these streams, on which alone it depends."""
        return fold()
