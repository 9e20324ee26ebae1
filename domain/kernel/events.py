"""Events: facts with their place in the ledger, and what retraction leaves of them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import ClassVar, Generic, TypeVar, cast

from domain.kernel.period import Period


class Fact(ABC):
    """Something that is so. Its fields are a storage format: to change them, raise `class_version` and upcast."""

    TOPIC: ClassVar[str]
    class_version: ClassVar[int] = 1

    @property
    @abstractmethod
    def stream(self) -> str:
        """The aggregate that the fact belongs to."""

    @property
    @abstractmethod
    def summary(self) -> str:
        """What happened, in one sentence."""

    @property
    def about(self) -> Period | None:
        """The days that the fact names."""
        return None


F_co = TypeVar("F_co", bound=Fact, covariant=True)
F = TypeVar("F", bound=Fact)


@dataclass(frozen=True)
class SourceFile:
    """The file that a fact was imported from."""

    name: str
    sha256: str


@dataclass(frozen=True)
class Request:
    """An idempotency key, and a digest of the input that came with it."""

    key: str
    digest: str


@dataclass(frozen=True)
class Event(Generic[F_co]):
    """A recorded fact. The first three fields are those that `eventsourcing` asks of a domain event."""

    originator_id: str
    originator_version: int
    timestamp: datetime
    position: int
    fact: F_co
    actor: str
    reason: str | None = None
    time_stated: bool = False
    request: Request | None = None
    hash: bytes = b""


@dataclass(frozen=True)
class Retracted(Fact):
    """Kept in its target's stream, so that a stream can be read alone."""

    TOPIC = "Retracted"
    target: int
    target_stream: str

    @property
    def stream(self) -> str:
        return self.target_stream

    @property
    def summary(self) -> str:
        return f"Event {self.target} was retracted."


def pending(fact: Fact, position: int) -> Event[Fact]:
    """A fact as if it were recorded, to see what would follow."""
    return Event(fact.stream, 0, datetime.max.replace(tzinfo=UTC), position, fact, actor="")


def retractions(events: Sequence[Event[Fact]]) -> dict[int, int]:
    """Each retracted position with the position that retracts it. A retracted retraction has no effect."""
    retracted_by: dict[int, int] = {}
    for event in reversed(events):
        if isinstance(event.fact, Retracted) and event.position not in retracted_by:
            retracted_by[event.fact.target] = event.position
    return retracted_by


def standing(events: Sequence[Event[Fact]]) -> list[Event[Fact]]:
    """The events of a stream that still count."""
    retracted = retractions(events)
    return [event for event in events if event.position not in retracted and not isinstance(event.fact, Retracted)]


def of_kind(kind: type[F], events: Iterable[Event[Fact]]) -> list[Event[F]]:
    return cast("list[Event[F]]", [event for event in events if isinstance(event.fact, kind)])
