"""A repository of some of the events: up to an earlier position, less some, or with a decision not yet recorded."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from datetime import date

from domain.kernel.events import Event, Fact, Stream
from domain.kernel.period import month_of
from domain.kernel.streams import contract_stream, profile_stream
from domain.ledger.repository import Repository
from domain.metering.month import MonthSummary, fold_month

Folded = dict[tuple[int, ...], MonthSummary]
"""Month summaries by the positions of their events, shared between selections from one source."""


class FilteredRepository(Repository):
    """The ledger at a position, without some events. It notes the streams that are read: only those can move a bill."""

    def __init__(
        self,
        source: Repository,
        position: int,
        without: Set[int] = frozenset(),
        supposed: Sequence[Event[Fact]] = (),
        folded: Folded | None = None,
    ) -> None:
        super().__init__(position)
        self._source, self._without, self._supposed = source, without, supposed
        self.ignores_pauses, self.ignores_looking_back = source.ignores_pauses, source.ignores_looking_back
        self._folded = {} if folded is None else folded
        self.read: dict[str, list[Event[Fact]]] = {}

    def stream(self, name: str) -> Sequence[Event[Fact]]:
        if name not in self.read:
            events = (*self._source.stream(name), *(e for e in self._supposed if e.originator_id == name))
            self.read[name] = [event for event in events if self._holds(event.position)]
        return self.read[name]

    def event(self, position: int) -> Event[Fact] | None:
        supposed = next((event for event in self._supposed if event.position == position), None)
        return (supposed or self._source.event(position)) if self._holds(position) else None

    def points_naming(self, customer: str) -> Sequence[str]:
        points = self._source.points_naming(customer)
        return [point for point in points if names_customer(self.stream(contract_stream(point)), customer)]

    def networks_naming(self, decision: str | None = None) -> Sequence[str]:
        return self._source.networks_naming(decision)

    def month_summaries(self, point: str, year: int | None) -> Mapping[date, MonthSummary]:
        stored = self._source.month_summaries(point, year)
        if self.position > self._source.position and not self._without:
            return stored

        def summary(month: date) -> MonthSummary | None:
            name = profile_stream(point, month)
            if month not in stored:
                return None
            events = self.stream(name)
            if len(events) == len(self._source.stream(name)):
                return stored[month]
            key = tuple(event.position for event in events)
            if key and key not in self._folded:
                self._folded[key] = fold_month(month_of(month), events).summary()
            return self._folded.get(key)

        return _Months(list(stored), summary)

    def _holds(self, position: int) -> bool:
        return position <= self.position and position not in self._without


def names_customer(events: Stream, customer: str) -> bool:
    return any(event.fact.links.customer == customer for event in events)


class _Months(Mapping[date, MonthSummary]):
    """A profile's months, of which only those that a bill asks for are folded, and so noted as read."""

    def __init__(self, candidates: list[date], summary: Callable[[date], MonthSummary | None]) -> None:
        self._candidates, self._summary = candidates, summary

    def __getitem__(self, month: date) -> MonthSummary:
        if (summary := self._summary(month)) is None:
            raise KeyError(month)
        return summary

    def __iter__(self) -> Iterator[date]:
        return filter(self._summary, self._candidates)

    def __len__(self) -> int:
        return sum(1 for _ in self)
