"""The ledger as it stood at one position."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from sqlalchemy import ColumnElement, func, select

from domain.admission.values import is_storable
from domain.contract import Contract
from domain.errors import NotFound
from domain.events import Event, Fact, of_kind
from domain.facts.invoicing import Document
from domain.facts.parties import Party
from domain.knowledge import Knowledge
from domain.metering.month import MonthSummary
from infra.store import customers, merkle
from infra.store.application import Log
from infra.store.read_tables import peaks
from infra.store.recorder import ENTRIES
from infra.store.search import EventFilter, equal
from infra.store.summaries import summaries_at
from infra.store.tables import event_index, events, invoice_numbers

POINTS_BATCH = 200


class Snapshot(Knowledge):
    """Every query stops at the position, so later writes cannot show and no transaction is needed."""

    def __init__(self, log: Log, position: int) -> None:
        super().__init__(position)
        self._log = log
        self._streams: dict[str, list[Event[Fact]]] = {}
        self._events: dict[int, Event[Fact]] = {}
        self._summaries: dict[tuple[str, int | None], Mapping[date, MonthSummary]] = {}

    def stream(self, name: str) -> Sequence[Event[Fact]]:
        if name not in self._streams:
            known = self._log.stream(name) if is_storable(name) else []
            self._streams[name] = [event for event in known if event.position <= self.position]
            self._events |= {event.position: event for event in self._streams[name]}
        return self._streams[name]

    def event(self, position: int) -> Event[Fact] | None:
        if position not in self._events and 0 < position <= self.position:
            self._events |= {event.position: event for event in self._log.between(position, position)}
        return self._events.get(position)

    def points_naming(self, customer: str) -> Sequence[str]:
        return self._distinct("point", _equal("customer", customer))

    def networks_naming(self, decision: str | None = None) -> Sequence[str]:
        names_it = event_index.c.decision.is_not(None) if decision is None else _equal("decision", decision)
        return self._distinct("network", names_it)

    def month_summaries(self, point: str, year: int | None) -> Mapping[date, MonthSummary]:
        if (point, year) not in self._summaries:
            self._summaries[point, year] = summaries_at(self._log.connection, self.position, point, year)
        return self._summaries[point, year]

    @property
    def digest(self) -> str:
        return merkle.root(self.position, peaks(self._log.connection, self.position)).hex()

    def events_after(self, position: int, limit: int, only: EventFilter) -> list[Event[Fact]]:
        if not (conditions := only.conditions()):
            return self._log.between(position + 1, min(position + limit, self.position))
        query = ENTRIES.join(event_index, event_index.c.position == events.c.position).where(
            *conditions, event_index.c.position.between(position + 1, self.position)
        )
        return self._log.selected(query.order_by(event_index.c.position).limit(limit))

    def document(self, number: str) -> Event[Document] | None:
        query = select(invoice_numbers.c.position).where(equal(invoice_numbers.c.number, number))
        event = self.event(self._log.connection.scalar(query) or 0)
        return of_kind(Document, [event])[0] if event else None

    def known_document(self, number: str) -> Event[Document]:
        if (event := self.document(number)) is None:
            raise NotFound(f"There is no invoice {number}.")
        return event

    def last_sequence(self, network: str, year: int) -> int:
        row = invoice_numbers.c
        in_series = row.network == network, row.year == year, row.position <= self.position
        return self._log.connection.scalar(select(func.max(row.sequence)).where(*in_series)) or 0

    def customer(self, customer: str, at: int | None = None) -> Party | None:
        """The latest name and address, or those for the document at a position. None once they are erased."""
        version = customers.version_of(self, customer, at)
        return customers.details_at(self._log.connection, version.position) if version else None

    def afresh(self) -> "Snapshot":
        """The same knowledge, keeping only the networks of what was read."""
        fresh = Snapshot(self._log, self.position)
        fresh._networks = self._networks
        return fresh

    def each_point(self, network: str | None = None, first: str = "") -> Iterator[tuple["Snapshot", str]]:
        """Every point that was ever connected, by id. Each has a snapshot of its own, so that memory stays flat."""
        connected = event_index.c.network.is_not(None) if network is None else _equal("network", network)
        rest = event_index.c.point >= first
        while points := self._distinct("point", connected & rest, POINTS_BATCH):
            yield from ((self.afresh(), point) for point in points)
            rest = event_index.c.point > points[-1]

    def contracts(self, network: str | None = None, customer: str | None = None, after: str = "") -> Iterator[Contract]:
        """By id. The index also has retracted events, so each candidate is checked against its contract."""
        if customer is not None:
            candidate = _equal("customer", customer)
        else:
            candidate = event_index.c.network.is_not(None) if network is None else _equal("network", network)
        while points := self._distinct("point", candidate & (event_index.c.point > after), POINTS_BATCH):
            for contract in filter(None, map(self.contract, points)):
                if network in (None, contract.network.id) and (customer is None or contract.supply(customer)):
                    yield contract
            after = points[-1]

    def _distinct(self, name: str, condition: ColumnElement[bool], limit: int | None = None) -> list[str]:
        column = event_index.c[name]
        query = select(column).distinct().where(condition, event_index.c.position <= self.position)
        return list(self._log.connection.scalars(query.order_by(column).limit(limit)))


def _equal(name: str, value: str) -> ColumnElement[bool]:
    return equal(event_index.c[name], value)
