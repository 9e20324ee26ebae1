"""What has been read at one position. Each thing is read once, and for points that are expected, together."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from sqlalchemy import select

from domain.kernel.events import NO_LINKS, Event, Fact
from domain.kernel.streams import contract_stream, customer_of, network_of, point_of
from domain.kernel.values import is_storable
from domain.ledger.facts import FACTS, Sealing
from domain.metering.month import MonthSummary
from domain.parties.events import Party
from infra.store import customers
from infra.store.application import LedgerApplication
from infra.store.customers import Letter
from infra.store.source import Source, chunks
from infra.store.tables import event_index

_SEALING = {kind for kind in FACTS.values() if issubclass(kind, Sealing)}


class Loader:
    """Loads many streams at once, so that the number of queries for a page of points does not grow with the page."""

    def __init__(self, app: LedgerApplication, position: int, source: Source) -> None:
        self._app, self._position, self._source = app, position, source
        self._streams: dict[str, Sequence[Event[Fact]]] = {}
        self._events: dict[int, Event[Fact]] = {}
        self._summaries: dict[int | None, dict[str, Mapping[date, MonthSummary]]] = defaultdict(dict)
        self._points_of: dict[str, list[str]] = {}
        self._details: dict[int, Party | Letter | None] = {}
        self._expected: set[str] = set()
        # What the streams read so far name, and so is likely to be asked for next.
        self._linked_points: set[str] = set()
        self._networks: set[str] = set()
        self._customers: set[str] = set()
        self._sealed: set[int] = set()

    def expect(self, points: Iterable[str]) -> None:
        self._expected.update(points)

    def stream(self, name: str) -> Sequence[Event[Fact]]:
        if name not in self._streams:
            found = self._source.streams(list(self._alike(name) - self._streams.keys()), self._position)
            for event in (event for stream in found.values() for event in stream):
                self._note(event)
            self._streams |= found
        return self._streams[name]

    def event(self, position: int) -> Event[Fact] | None:
        if position not in self._events and position <= self._position and (event := self._app.event_at(position)):
            self._events[position] = event
        return self._events.get(position)

    def summaries(self, point: str, year: int | None) -> Mapping[date, MonthSummary]:
        known = self._summaries[year]
        if point not in known:
            known |= self._source.summaries(_with_its_like(point, self._expected) - known.keys(), year, self._position)
        return known[point]

    def points_naming(self, customer: str) -> Sequence[str]:
        if customer not in self._points_of:
            wanted, row = _with_its_like(customer, self._customers) - self._points_of.keys(), event_index.c
            found: dict[str, list[str]] = {other: [] for other in wanted}
            for some in chunks(filter(is_storable, wanted)):
                query = select(row.customer, row.point).where(row.customer.in_(some), row.position <= self._position)
                for named, point in self._app.connection.execute(query.distinct().order_by(row.point)):
                    found[named].append(point)
                    self._linked_points.add(point)
            self._points_of |= found
        return self._points_of[customer]

    def details(self, position: int) -> Party | Letter | None:
        if position not in self._details:
            for some in chunks({position, *self._sealed} - self._details.keys()):
                self._details |= customers.details_at(self._app.connection, some)
        return self._details[position]

    def _alike(self, name: str) -> set[str]:
        """The stream, and those of its kind that will be wanted too."""
        if point := point_of(name):
            is_linked = point not in self._expected and name == contract_stream(point)
            own, others = point, self._linked_points if is_linked else self._expected
        elif network := network_of(name):
            own, others = network, self._networks
        elif customer := customer_of(name):
            own, others = customer, self._customers
        else:
            return {name}
        return {name.removesuffix(own) + other for other in _with_its_like(own, others)}

    def _note(self, event: Event[Fact]) -> None:
        self._events[event.position], links = event, event.fact.links
        if links is not NO_LINKS:
            self._customers.update(filter(None, [links.customer]))
            self._networks.update(filter(None, [links.network]))
            self._linked_points.update(filter(None, [links.point]))
        elif type(event.fact) in _SEALING:
            self._sealed.add(event.position)


def _with_its_like(name: str, group: set[str]) -> set[str]:
    return group if name in group else {name}
