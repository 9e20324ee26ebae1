"""Where a repository gets its events."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeVar

from domain.kernel.events import Event, Fact, Stream

T = TypeVar("T")


class EventSource(ABC):
    """The ledger's events up to one position. Each concept builds its repository on this."""

    def __init__(self, position: int) -> None:
        self.position = position

    @abstractmethod
    def stream(self, name: str) -> Stream:
        """A stream's events up to the position, oldest first."""

    @abstractmethod
    def event(self, position: int) -> Event[Fact] | None: ...

    def folded(self, name: str, fold: Callable[[], T], *streams: Stream) -> T:
        """A subclass may remember a fold, by its name and these streams, on which alone it depends."""
        return fold()
