"""The ledger as it stood at one position."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, TypeVar, cast

from sqlalchemy import ColumnElement, Select, false, func, or_, select

from domain.contracts.contract import Contract
from domain.invoicing.events import Document
from domain.kernel.errors import NotFound
from domain.kernel.events import Event, Fact, Retracted, of_kind
from domain.kernel.local_time import local
from domain.kernel.period import FIRST_DAY
from domain.kernel.streams import contract_stream, customer_stream, network_stream
from domain.kernel.values import check_text
from domain.ledger.repository import Repository
from domain.metering.month import MonthSummary
from domain.networks.network import Network
from domain.parties.correspondence import Correspondence
from domain.parties.events import Party
from domain.parties.on_documents import buyer_on
from infra.clock import to_ticks
from infra.store import customers, merkle
from infra.store.application import LedgerApplication
from infra.store.customers import Letter
from infra.store.loader import Loader
from infra.store.numbers import Numbers
from infra.store.read_tables import peaks
from infra.store.recorder import ENTRIES
from infra.store.scope import Scope
from infra.store.search import EventFilter, equal, points_matching
from infra.store.source import Source, Stored, chunks
from infra.store.tables import event_index, events
from infra.store.unsettled import unsettled_points

T = TypeVar("T")

POINTS_BATCH = 100
EARLIEST_INVOICES = 10


class StoredRepository(Repository):
    """Every query stops at the position, so later writes cannot show and no transaction is needed.

    Confined to some networks, it knows nothing of the others, so no code above it can show them.
    """

    def __init__(
        self,
        app: LedgerApplication,
        position: int,
        networks: frozenset[str] | None = None,
        source: Source | None = None,
    ) -> None:
        super().__init__(position)
        self._app, self._loader = app, Loader(app, position, source or Stored(app))
        self.scope = None if networks is None else Scope(networks, self._loader)
        self._remembers = True
        self._first_invoiced: dict[str, date | None] = {}

    def folded(self, name: str, fold: Callable[[], T], *streams: Sequence[Event[Fact]]) -> T:
        """A batch of points is read once, so it would only push out what is worth keeping."""
        cache = self._app.cache if self._remembers and streams[0] else None
        return cache.fold(name, streams, fold) if cache else fold()

    def is_in_scope(self, stream: str) -> bool:
        return self.scope is None or self.scope.holds(stream)

    def expect(self, points: Sequence[str]) -> None:
        """What is read for one of these points is read for all."""
        self._loader.expect(points)

    def stream(self, name: str) -> Sequence[Event[Fact]]:
        return self._loader.stream(name) if self.is_in_scope(name) else ()

    def event(self, position: int) -> Event[Fact] | None:
        event = self._loader.event(position)
        return event if event and self.is_in_scope(event.originator_id) else None

    def points_naming(self, customer: str) -> Sequence[str]:
        return self._loader.points_naming(customer)

    def networks_naming(self, decision: str | None = None) -> Sequence[str]:
        names_it = event_index.c.decision.is_not(None) if decision is None else equal(event_index.c.decision, decision)
        return self._distinct("network", names_it)

    def month_summaries(self, point: str, year: int | None) -> Mapping[date, MonthSummary]:
        return self._loader.summaries(point, year) if self.is_in_scope(contract_stream(point)) else {}

    def require_contract(self, point: str) -> Contract:
        self._require(contract_stream(point))
        return super().require_contract(point)

    def require_network(self, network_id: str) -> Network:
        self._require(network_stream(network_id))
        return super().require_network(network_id)

    def require_event(self, position: int) -> Event[Fact] | None:
        """One beyond the networks is refused, and not taken to be missing."""
        if event := self._loader.event(position):
            self._require(event.originator_id)
        return event

    @property
    def recorded_on(self) -> date:
        """The day of the last event."""
        last = self._app.event_at(self.position)
        return local(last.timestamp).date() if last else FIRST_DAY

    @property
    def digest(self) -> str:
        return merkle.root(self.position, peaks(self._app.connection, self.position)).hex()

    def events_after(self, position: int, batch: int, only: EventFilter) -> Iterator[Event[Fact]]:
        query = _matching(only).order_by(events.c.position).limit(batch)
        while position < self.position:
            found = self._app.selected(query.where(events.c.position.between(position + 1, self.position)))
            yield from (event for event in found if self.is_in_scope(event.originator_id))
            position = found[-1].position if len(found) == batch else self.position

    def events_before(self, position: int, batch: int, only: EventFilter) -> Iterator[Event[Fact]]:
        """The newest first."""
        query, last = _matching(only).order_by(events.c.position.desc()).limit(batch), min(position - 1, self.position)
        while last > 0:
            found = self._app.selected(query.where(events.c.position <= last))
            yield from (event for event in found if self.is_in_scope(event.originator_id))
            last = found[-1].position - 1 if len(found) == batch else 0

    def recorded_together(self, event: Event[Fact]) -> range:
        """The positions of all that the event's command recorded. An event whose time was stated stands alone."""
        row, ticks = events.c, to_ticks(event.timestamp)
        query = select(func.min(row.position), func.max(row.position)).where(
            row.recorded_at.between(ticks - event.position, ticks + self.position - event.position),
            row.recorded_at - row.position == ticks - event.position,
            ~row.time_stated,
        )
        first, last = (event.position,) * 2 if event.time_stated else self._app.connection.execute(query).one()
        return range(first, last + 1)

    def documents(self, only: EventFilter, after: int = 0) -> Iterator[Event[Document]]:
        for event in self.events_after(after, POINTS_BATCH, only):
            yield from of_kind(Document, [event])

    def document(self, number: str) -> Event[Document] | None:
        event = self.event(self.numbers.position_of(number))
        return of_kind(Document, [event])[0] if event else None

    def require_document(self, number: str) -> Event[Document]:
        if (event := self.require_event(self.numbers.position_of(number))) is None:
            raise NotFound("There is no invoice {number}.", number)
        return of_kind(Document, [event])[0]

    @property
    def numbers(self) -> Numbers:
        return Numbers(self._app.connection, self.position)

    def first_invoiced(self, network: str) -> date | None:
        """The first day of supply on any of the network's invoices."""
        if network not in self._first_invoiced:
            # A period may be asked for from before its first day of supply, so the earliest few are compared.
            earliest = filter(None, map(self.event, self.numbers.earliest_invoices(network, EARLIEST_INVOICES)))
            days = (event.fact.days[0].first for event in of_kind(Document, earliest))
            self._first_invoiced[network] = min(days, default=None)
        return self._first_invoiced[network]

    def customer(self, customer: str) -> Party | None:
        """The customer's present name and address. None if there are none, or they were erased."""
        return self._details_of(version) if (version := self.customer_event(customer)) else None

    def customers_on_file(self) -> dict[str, customers.Card]:
        """Every customer whom an event names. The index also has retracted events, so these are only candidates."""
        named = self._distinct("customer", event_index.c.customer.is_not(None))
        return dict.fromkeys(named, customers.Card()) | customers.cards(self._app.connection, self.position)

    def buyer(self, customer: str, document: int) -> Party | None:
        """The customer's details as the document at that position prints them."""
        return buyer_on(self.stream(customer_stream(customer)), document, self._details_of)

    def _details_of(self, version: Event[Fact]) -> Party | None:
        return cast("Party | None", self._loader.details(version.position))

    def letter(self, event: Event[Correspondence] | None) -> Letter:
        """The words of a request or a dispute. They are empty once they are erased."""
        return (
            cast("Letter | None", self._loader.details(event.position) if event and event.fact.seal else None)
            or Letter()
        )

    def at(self, position: int) -> "StoredRepository":
        """The same caller's ledger at another position."""
        return StoredRepository(self._app, position, self.scope.networks if self.scope else None)

    def afresh(self, points: Sequence[str] = ()) -> "StoredRepository":
        """The same position for other points, keeping only the networks of what was read."""
        fresh = self.at(self.position)
        fresh._networks, fresh._remembers = self._networks, False
        fresh.expect(points)
        return fresh

    def point_ids(
        self,
        network: str | None = None,
        customer: str | None = None,
        first: str = "",
        batch: int = POINTS_BATCH,
        only: ColumnElement[bool] | None = None,
    ) -> Iterator[list[str]]:
        """The ids of points, in order and in batches.

        The index also has retracted events, so these are only candidates.
        """
        row = event_index.c
        candidate = self._connected(network) if customer is None else equal(row.customer, customer)
        candidate, rest = candidate if only is None else candidate & only, row.point >= first
        while points := self._distinct("point", candidate & rest, batch):
            yield points
            if len(points) < batch:
                return
            rest = row.point > points[-1]

    def count_points(self, network: str | None) -> int:
        row = event_index.c
        query = select(func.count(row.point.distinct())).where(self._connected(network), row.position <= self.position)
        return self._app.connection.scalar(query) or 0

    def count_connected(self, network: str | None, only: ColumnElement[bool] | None) -> int:
        """How many points are connected.

        Only a retraction can make the index wrong about a point, so only those are read.
        """
        row, other = event_index.c, event_index.alias().c
        retracted = (
            select(other.point)
            .join(events, events.c.position == other.position)
            .where(
                events.c.topic == Retracted.TOPIC,
                events.c.stream.startswith(contract_stream("")),
                other.position <= self.position,
            )
        )
        chosen = self._connected(network) if only is None else self._connected(network) & only
        if self.scope:
            chosen &= self._connected(None)
        sure = select(func.count(row.point.distinct())).where(
            chosen, row.position <= self.position, row.point.not_in(retracted)
        )
        doubtful = self._distinct("point", chosen & row.point.in_(retracted))
        contracts = filter(None, map(self.afresh(doubtful).contract, doubtful))
        return (self._app.connection.scalar(sure) or 0) + sum(network in (None, each.network.id) for each in contracts)

    def count_events(self, only: EventFilter) -> int:
        """How many events match, for a caller who sees all of their networks."""
        query = _matching(only).with_only_columns(func.count()).where(events.c.position <= self.position)
        if self.scope:
            query = query.where(
                or_(false(), *(EventFilter(network=each).conditions()[0] for each in self.scope.networks))
            )
        return self._app.connection.scalar(query.select_from(events)) or 0

    def _connected(self, network: str | None) -> ColumnElement[bool]:
        column = event_index.c.network
        if network is not None:
            return equal(column, network)
        return column.in_(self.scope.networks) if self.scope else column.is_not(None)

    def matching(self, text: str, *, also_customers: bool) -> ColumnElement[bool]:
        """A condition for `point_ids`: the text is a part of the point's id, or of a customer's id or name."""
        check_text(text, "search")
        return points_matching(text, customers.named(self._app.connection, text) if also_customers else None)

    def each_point(self, network: str | None = None) -> Iterator[tuple["StoredRepository", str]]:
        return self.each_of(self.point_ids(network))

    def each_of(self, batches: Iterable[Sequence[str]]) -> Iterator[tuple["StoredRepository", str]]:
        """Each point with a repository that is its batch's own, so that memory stays flat."""
        for points in batches:
            fresh = self.afresh(points)
            yield from ((fresh, point) for point in points)
            fresh.forget_meters()

    def unsettled(self, network: str | None) -> list[str]:
        """The only points that can have a stale invoice. Some may be another network's."""
        return unsettled_points(self._app.connection, self.position, network)

    def points_linked_with(self, points: Iterable[str]) -> set[str]:
        """The only points whose bills can read one of these: their feeders, and their customers' other points."""
        row, own, found = event_index.c, event_index.alias().c, set[str]()
        for some in chunks(points):
            theirs = select(own.customer).where(own.point.in_(some), own.position <= self.position)
            found.update(self._distinct("point", row.linked_point.in_(some) | row.customer.in_(theirs)))
        return found

    def _require(self, stream: str) -> None:
        if self.scope:
            self.scope.require(stream)

    def _distinct(self, name: str, condition: ColumnElement[bool], limit: int | None = None) -> list[str]:
        column = event_index.c[name]
        query = select(column).distinct().where(condition, event_index.c.position <= self.position)
        return list(self._app.connection.scalars(query.order_by(column).limit(limit)))


def _matching(only: EventFilter) -> Select[Any]:
    conditions = only.conditions()
    return (
        ENTRIES.join(event_index, event_index.c.position == events.c.position).where(*conditions)
        if conditions
        else ENTRIES
    )
