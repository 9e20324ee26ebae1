"""What the ledger knew at one position."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cached_property, partial
from typing import TypeVar

from domain.contracts.changes import PointConnected
from domain.contracts.contract import Contract
from domain.decisions.decision import Decision
from domain.invoicing.book import Book
from domain.invoicing.vat import VatRates
from domain.kernel.errors import NotFound
from domain.kernel.events import Event, Fact, of_kind, standing
from domain.kernel.streams import (
    VAT_STREAM,
    contract_stream,
    invoices_stream,
    meter_stream,
    network_stream,
    operator_stream,
)
from domain.metering.meter import Meter, TotalsAndReadings
from domain.metering.month import MonthSummary
from domain.metering.profile import Profile
from domain.networks.events import DecisionRecorded
from domain.networks.network import Network
from domain.parties.details import in_effect
from domain.parties.events import OperatorRecorded

T = TypeVar("T")


class Repository(ABC):
    """Folds streams into aggregates, each once. A subclass says where the events come from."""

    def __init__(self, position: int) -> None:
        self.position = position
        self._networks: dict[str, Network] = {}
        self._contracts: dict[str, Contract | None] = {}
        self._meters: dict[str, Meter] = {}
        self._books: dict[str, Book] = {}

    @abstractmethod
    def stream(self, name: str) -> Sequence[Event[Fact]]:
        """A stream's events up to the position, oldest first."""

    @abstractmethod
    def event(self, position: int) -> Event[Fact] | None: ...

    @abstractmethod
    def points_naming(self, customer: str) -> Sequence[str]:
        """Every point with an event that names the customer, standing or not."""

    @abstractmethod
    def networks_naming(self, decision: str | None = None) -> Sequence[str]:
        """Every network with an event that records this decision, or any, standing or not."""

    @abstractmethod
    def month_summaries(self, point: str, year: int | None) -> Mapping[date, MonthSummary]:
        """The summaries of a point's profile, for one year or for all, by each month's first day."""

    def folded(self, fold: Callable[[], T], *streams: Sequence[Event[Fact]]) -> T:
        """A subclass may remember a fold, which depends on these streams alone."""
        return fold()

    def forget_meters(self) -> None:
        """They refer back to this knowledge, so without this only the garbage collector could free it, slowly."""
        self._meters.clear()

    def network(self, network_id: str) -> Network:
        if network_id not in self._networks:
            events = self.stream(network_stream(network_id))
            self._networks[network_id] = self.folded(partial(Network, network_id, events), events)
        return self._networks[network_id]

    def contract(self, point: str) -> Contract | None:
        if point not in self._contracts:
            events = self.stream(contract_stream(point))
            if network_id := self.folded(partial(_network_named, events), events):
                network = self.network(network_id)
                self._contracts[point] = self.folded(
                    lambda: Contract(standing(events), network), events, network.events
                )
            else:
                self._contracts[point] = None
        return self._contracts[point]

    def meter(self, point: str) -> Meter:
        if point not in self._meters:
            events, profile = (
                self.stream(meter_stream(point)),
                Profile(point, partial(self.month_summaries, point), self.stream),
            )
            self._meters[point] = Meter(point, self.folded(partial(TotalsAndReadings, events), events), profile)
        return self._meters[point]

    def book(self, point: str) -> Book:
        if point not in self._books:
            self._books[point] = Book(self.stream(invoices_stream(point)))
        return self._books[point]

    @cached_property
    def vat_rates(self) -> VatRates:
        return VatRates(self.stream(VAT_STREAM))

    def operator(self, network: str, at: int | None = None) -> Event[OperatorRecorded] | None:
        """The latest details, or those for the document at that position."""
        return in_effect(
            of_kind(OperatorRecorded, standing(self.stream(operator_stream(network)))), at or self.position
        )

    def decision(self, number: str) -> Event[DecisionRecorded] | None:
        recorded = (self.network(network).decisions.get(number) for network in self.networks_naming(number))
        return next(filter(None, recorded), None)

    def decision_content(self, number: str) -> Decision | None:
        event = self.decision(number)
        return event.fact.decision if event else None

    def decisions(self, network: str | None = None) -> list[Event[DecisionRecorded]]:
        """The decisions on record, by network and then as they were issued."""
        networks = self.networks_naming() if network is None else [network]
        events = [event for name in networks for event in self.network(name).decisions.values()]
        return sorted(events, key=lambda event: (event.fact.decision.network, event.fact.decision.precedence))

    def require_contract(self, point: str) -> Contract:
        if (contract := self.contract(point)) is None:
            raise NotFound(f"There is no supply point {point}.")
        return contract

    def require_decision(self, number: str) -> Event[DecisionRecorded]:
        if (event := self.decision(number)) is None:
            raise NotFound(f"Decision {number} is not on record.")
        return event

    def require_network(self, network_id: str) -> Network:
        network = self.network(network_id)
        if not network.decisions:
            raise NotFound(f"There is no network {network_id}: no decision for it is on record. Record one first.")
        return network


def _network_named(events: Sequence[Event[Fact]]) -> str | None:
    return next((event.fact.network for event in of_kind(PointConnected, standing(events))), None)
