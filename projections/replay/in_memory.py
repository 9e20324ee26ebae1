"""A repository of a list of events, with no store behind it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from domain.kernel.events import Event, Fact, of_kind
from domain.kernel.period import month_of
from domain.kernel.streams import month_in, point_of
from domain.ledger.repository import Repository
from domain.metering.month import MonthSummary, fold_month
from domain.networks.events import DecisionRecorded
from projections.replay.filtered import names_customer


class InMemoryRepository(Repository):
    def __init__(self, events: Iterable[Event[Fact]], position: int) -> None:
        super().__init__(position)
        self._events = {event.position: event for event in sorted(events, key=lambda event: event.position)}
        self._streams: dict[str, list[Event[Fact]]] = defaultdict(list)
        for event in self._events.values():
            self._streams[event.originator_id].append(event)
        self._summaries: dict[str, dict[date, MonthSummary]] = defaultdict(dict)
        for name, stream in self._streams.items():
            if month := month_in(name):
                self._summaries[point_of(name) or ""][month] = fold_month(month_of(month), stream).summary()

    def stream(self, name: str) -> Sequence[Event[Fact]]:
        return self._streams.get(name, [])

    def event(self, position: int) -> Event[Fact] | None:
        return self._events.get(position)

    def points_naming(self, customer: str) -> Sequence[str]:
        naming = (name for name, stream in self._streams.items() if names_customer(stream, customer))
        return sorted(filter(None, map(point_of, naming)))

    def networks_naming(self, decision: str | None = None) -> Sequence[str]:
        recorded = (event.fact.decision for event in of_kind(DecisionRecorded, self._events.values()))
        return sorted({each.network for each in recorded if decision in (None, each.number)})

    def month_summaries(self, point: str, year: int | None) -> Mapping[date, MonthSummary]:
        return {month: summary for month, summary in self._summaries[point].items() if year in (None, month.year)}
