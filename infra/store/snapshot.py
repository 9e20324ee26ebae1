"""The ledger as it stood at one position."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from sqlalchemy import ColumnElement, select

from domain.admission.values import is_storable
from domain.contract import Contract
from domain.events import Event, Fact
from domain.knowledge import Knowledge
from domain.metering.month import MonthSummary
from infra.store import merkle
from infra.store.application import Log
from infra.store.read_tables import peaks
from infra.store.recorder import ENTRIES
from infra.store.summaries import summaries_at
from infra.store.tables import event_index, events

POINTS_BATCH = 200


class Snapshot(Knowledge):
    """Every query stops at the position, so later writes cannot show and no transaction is needed."""

    def __init__(self, log: Log, position: int) -> None:
        super().__init__(position)
        self._log = log
        self._streams: dict[str, list[Event[Fact]]] = {}
        self._events: dict[int, Event[Fact]] = {}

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
        return summaries_at(self._log.connection, self.position, point, year)

    @property
    def digest(self) -> str:
        return merkle.root(self.position, peaks(self._log.connection, self.position)).hex()

    def events_after(self, position: int, limit: int, point: str | None = None) -> list[Event[Fact]]:
        if point is None:
            return self._log.between(position + 1, min(position + limit, self.position))
        query = ENTRIES.join(event_index, event_index.c.position == events.c.position).where(
            _equal("point", point), event_index.c.position.between(position + 1, self.position)
        )
        return self._log.selected(query.order_by(event_index.c.position).limit(limit))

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
    # No id is empty, and text that a database cannot hold is no id either.
    return event_index.c[name] == (value if is_storable(value) else "")
