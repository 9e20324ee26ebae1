"""Events: facts with their place in the ledger, and what retraction leaves of them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from enum import Enum
from operator import attrgetter, not_
from typing import Annotated, Any, ClassVar, Generic, NamedTuple, TypeVar, cast

from pydantic import Field

from domain.kernel.messages import Message
from domain.kernel.period import Period


class Audience(Enum):
    """Which customers may see an event. Staff see every one."""

    EVERY_CUSTOMER = "every customer of the network"
    NAMED_CUSTOMER = "the one in its `customer` field"
    SUPPLIED_CUSTOMER = "the one who was supplied on all the days that it is about"
    WHO_PAYS_IT = "those who are on its price list, or in its levy's group, on one of its days"
    NO_CUSTOMER = "none"
    AS_ITS_TARGET = "whoever may see the event that it retracts"


class Links(NamedTuple):
    """What an event ties its stream to. The index finds it by these."""

    network: str | None = None
    customer: str | None = None
    decision: str | None = None
    point: str | None = None


NO_LINKS = Links()
LEFT_OUT_IF_EMPTY = Field(exclude_if=not_)
"""For a field that a fact gains later, so that the data of its other events stays as it was."""


class Fact(ABC):
    """What an event says. Its fields are a storage format: to change them, raise `class_version` and upcast.

    Nothing below has a default, so mypy names what a new type of event has left out.
    """

    TOPIC: ClassVar[str]
    class_version: ClassVar[int] = 1

    @property
    @abstractmethod
    def stream(self) -> str:
        """The aggregate that it belongs to."""

    @property
    @abstractmethod
    def summary(self) -> Message:
        """What happened, in one sentence."""

    @property
    @abstractmethod
    def about(self) -> Period | None:
        """The days that it names."""

    @property
    @abstractmethod
    def audience(self) -> Audience: ...

    @property
    @abstractmethod
    def links(self) -> Links: ...

    @abstractmethod
    def supersedes(self, earlier: Any, /) -> bool:
        """Whether it takes the place of an earlier fact of its type and stream.

        Unless this is made by `same`, it is asked only about facts that share a month with it.
        """

    @abstractmethod
    def clashes_with(self, other: Any, /) -> bool:
        """Whether it cannot stand beside another of its type and stream, as when a retraction is undone."""


def never(fact: Fact, other: Any, /) -> bool:
    """Always false: the `supersedes` or `clashes_with` of a fact that has no rival."""
    return False


def same(*names: str) -> Callable[[Any, Any], bool]:
    """Make a `supersedes` by which the later fact holds if these attributes are equal."""
    key = attrgetter(*names)

    def supersedes(fact: Fact, earlier: Any, /) -> bool:
        return bool(key(fact) == key(earlier))

    supersedes.__dict__["key"] = key
    return supersedes


F_co = TypeVar("F_co", bound=Fact, covariant=True)
F = TypeVar("F", bound=Fact)


@dataclass(frozen=True)
class SourceFile:
    """The file that a fact was imported from."""

    name: str
    sha256: str


@dataclass(frozen=True)
class IdempotencyKey:
    """An idempotency key, and a digest of the input that came with it."""

    text: str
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
    key: IdempotencyKey | None = None
    hash: bytes = b""
    unsaved: object = field(default=None, compare=False, repr=False)
    """Its row of the log, on the copy that waits to be saved."""


Stream = Sequence[Event[Any]]
"""One aggregate's events, oldest first."""


@dataclass(frozen=True)
class Retracted(Fact):
    """An earlier event stops counting. This is kept in its target's stream, so that a stream can be read alone."""

    TOPIC = "Retracted"
    about, audience, links = None, Audience.AS_ITS_TARGET, NO_LINKS
    supersedes = clashes_with = never
    target: int
    target_stream: str
    spares_documents: Annotated[bool, LEFT_OUT_IF_EMPTY] = False
    """Set if it retracts a party's details. One of an earlier release lacks it, and has changed issued documents."""

    @property
    def stream(self) -> str:
        return self.target_stream

    @property
    def summary(self) -> Message:
        return Message("Event {target} was retracted.", self.target)


def pending(fact: Fact, position: int) -> Event[Fact]:
    """A fact as if it were recorded, to see what would follow."""
    return Event(fact.stream, 0, datetime.max.replace(tzinfo=UTC), position, fact, actor="")


def retractions(events: Stream) -> dict[int, int]:
    """Each retracted position with the position that retracts it. A retracted retraction has no effect."""
    retracted_by: dict[int, int] = {}
    for event in reversed(events):
        if isinstance(event.fact, Retracted) and event.position not in retracted_by:
            retracted_by[event.fact.target] = event.position
    return retracted_by


def standing(events: Stream) -> list[Event[Any]]:
    """The events of a stream that still count."""
    retracted = retractions(events)
    return [event for event in events if event.position not in retracted and not isinstance(event.fact, Retracted)]


def of_kind(kind: type[F], events: Iterable[Event[Fact]]) -> list[Event[F]]:
    return cast("list[Event[F]]", [event for event in events if isinstance(event.fact, kind)])


def repeated(earlier: Event[Fact] | None, fact: Fact) -> Event[Fact] | None:
    """The earlier event, if the fact only says the same again."""
    return earlier if earlier and earlier.fact == fact else None
