"""Facts about imported tables. A heading or a title may hold a person's name, so they keep only its place or digest."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from domain.kernel.events import NO_LINKS, Audience, Event, Fact, SourceFile, Stream, never, of_kind, standing
from domain.kernel.messages import Message, Worded, listed
from domain.kernel.period import Period
from domain.kernel.streams import imports_stream


class DoubtKind(Enum):
    HEADING = "HEADING"
    UNREAD_COLUMN = "UNREAD_COLUMN"
    TITLE = "TITLE"
    UNREAD_ROWS = "UNREAD_ROWS"
    OTHER_SHEET = "OTHER_SHEET"
    NUMBERS = "NUMBERS"
    DATES = "DATES"
    OTHER_NETWORK = "OTHER_NETWORK"


@dataclass(frozen=True)
class Doubt(Worded):
    kind: DoubtKind
    number: int | None = None
    """That of its column or its row."""

    @property
    def message(self) -> Message:
        return {
            DoubtKind.HEADING: Message("the heading of column {number}", self.number),
            DoubtKind.UNREAD_COLUMN: Message("the unread column {number}", self.number),
            DoubtKind.TITLE: Message("the words in row {number}", self.number),
            DoubtKind.UNREAD_ROWS: Message("the unread rows from {number}", self.number),
            DoubtKind.OTHER_SHEET: Message("its other sheets"),
            DoubtKind.NUMBERS: Message("what its numbers mean"),
            DoubtKind.DATES: Message("what its dates mean"),
            DoubtKind.OTHER_NETWORK: Message("a layout that another network has confirmed"),
        }[self.kind]


@dataclass(frozen=True)
class KeptColumn:
    heading: str
    role: str
    unit: str | None = None
    skip: tuple[str, ...] = ()
    is_counter: bool = False


@dataclass(frozen=True)
class KeptLayout:
    """The layout of a table, less all that changes from month to month."""

    signature: str
    """Tables with the same headings and titles, but for their dates, have the same."""
    columns: tuple[KeptColumn, ...]
    titles: tuple[str, ...]
    sheets: tuple[str, ...]
    """Those that were not read."""
    settings: tuple[tuple[str, str], ...]


@dataclass(frozen=True, kw_only=True)
class ImportFact(Fact):
    audience, links = Audience.NO_CUSTOMER, NO_LINKS
    supersedes = clashes_with = never

    network: str
    file: SourceFile
    layouts: tuple[KeptLayout, ...]

    @property
    def stream(self) -> str:
        return imports_stream(self.network)


@dataclass(frozen=True, kw_only=True)
class ImportDoubted(ImportFact):
    """A file was recorded although it may have been misread."""

    TOPIC = "ImportDoubted"
    doubts: tuple[Doubt, ...]
    points: tuple[str, ...]
    period: Period

    @property
    def about(self) -> Period:
        return self.period

    @property
    def summary(self) -> Message:
        return Message("The file {name} was imported with doubts about {doubts}.", self.file.name, listed(self.doubts))

    @cached_property
    def point_set(self) -> frozenset[str]:
        return frozenset(self.points)


@dataclass(frozen=True, kw_only=True)
class ImportConfirmed(ImportFact):
    """A clerk has seen that a file was read rightly. Files like it are read the same way."""

    TOPIC = "ImportConfirmed"
    about = None

    @property
    def summary(self) -> Message:
        return Message("The import of the file {name} was confirmed.", self.file.name)


AnyImportFact = ImportDoubted | ImportConfirmed


def unconfirmed(events: Stream) -> list[Event[ImportDoubted]]:
    """The doubted imports of a network whose files nobody has confirmed since."""
    events = standing(events)
    confirmed = {each.fact.file.sha256: each.position for each in of_kind(ImportConfirmed, events)}
    return [each for each in of_kind(ImportDoubted, events) if confirmed.get(each.fact.file.sha256, 0) < each.position]


def on_record(fact: AnyImportFact, events: Stream) -> Event[Fact] | None:
    """The network's last fact of imports, if it says the same."""
    return next((each for each in standing(events)[-1:] if each.fact == fact), None)
