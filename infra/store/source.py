"""Where a repository gets its streams and its month summaries."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Protocol, TypeVar

from sqlalchemy import bindparam

from domain.kernel.events import Event, Fact, Stream
from domain.kernel.values import is_storable
from domain.metering.month import MonthSummary
from infra.batches import batches_of
from infra.store.application import LedgerApplication
from infra.store.lookup import Lookup
from infra.store.recorder import ENTRIES
from infra.store.summaries import summaries_at
from infra.store.tables import events

T = TypeVar("T", str, int)
Summaries = dict[str, Mapping[date, MonthSummary]]

MOST_IN_A_QUERY = 5000

_IN_ORDER = ENTRIES.order_by(events.c.stream, events.c.version)
_STREAMS = Lookup(_IN_ORDER.where(events.c.position <= bindparam("position")), events.c.stream)


class Source(Protocol):
    def streams(self, names: Sequence[str], position: int) -> dict[str, Stream]: ...

    def summaries(self, points: Iterable[str], year: int | None, position: int) -> Summaries: ...


class Stored:
    """The source that reads the database."""

    def __init__(self, app: LedgerApplication) -> None:
        self._app = app

    def streams(self, names: Sequence[str], position: int) -> dict[str, Stream]:
        if len(names) == 1 and is_storable(names[0]):
            return {names[0]: up_to(position, self._app.stream(names[0]))}
        found: dict[str, list[Event[Fact]]] = {name: [] for name in names}
        for some in chunks(filter(is_storable, names)):
            for event in self._app.selected(_STREAMS.on(self._app.connection), ids=some, position=position):
                found[event.originator_id].append(event)
        return dict(found)

    def summaries(self, points: Iterable[str], year: int | None, position: int) -> Summaries:
        found: Summaries = {}
        for some in chunks(points):
            found |= summaries_at(self._app.connection, position, some, year)
        return found


def up_to(position: int, stream: Stream) -> Stream:
    return stream[: bisect_right(stream, position, key=lambda event: event.position)]


def chunks(keys: Iterable[T], size: int = MOST_IN_A_QUERY) -> Iterator[list[T]]:
    return batches_of(sorted(keys), size)
