"""Facts that set or change the terms of a supply point."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, ClassVar, Self

from domain.contracts.connection import DETAIL_NAMES, DetailChanges, Details, Rk
from domain.contracts.reserved_capacity import rk_kw
from domain.contracts.terms import Clocks, Terms
from domain.contracts.transitions import resized, rk_following_mrk, with_rk
from domain.decisions.decision import Part
from domain.kernel.events import NO_LINKS, Audience, Fact, Links, SourceFile
from domain.kernel.grid import Breaker, Voltage
from domain.kernel.messages import Message, listed
from domain.kernel.period import DAY, Period
from domain.kernel.provenance import events_at
from domain.kernel.streams import contract_stream


@dataclass(frozen=True, kw_only=True)
class ContractFact(Fact):
    """A fact in a supply point's contract stream."""

    audience: ClassVar[Audience] = Audience.SUPPLIED_CUSTOMER

    point: str

    @property
    def stream(self) -> str:
        return contract_stream(self.point)

    @property
    def links(self) -> Links:
        """The customer or the other point that the fact names. Most name none."""
        return NO_LINKS

    def clashes_with(self, other: Any, /) -> bool:
        return False


@dataclass(frozen=True, kw_only=True)
class Change(ContractFact):
    """Takes effect on a day and holds until the next change."""

    day: date

    @property
    def about(self) -> Period:
        return Period(self.day, self.day)

    @property
    @abstractmethod
    def turn(self) -> int:
        """Changes of one day take effect in this order, whichever was recorded first."""

    @property
    def adds_up(self) -> bool:
        """Whether several of its kind hold on one day. If not, the last one replaces the others."""
        return False

    def supersedes(self, earlier: Self, /) -> bool:
        return self.day == earlier.day


class TermsChange(Change):
    """A change to terms that are in force."""

    @abstractmethod
    def apply(self, terms: Terms, position: int, part: Part | None) -> Terms:
        """The terms after it. One that makes no sense at the point's voltage changes nothing."""


@dataclass(frozen=True, kw_only=True)
class Requested(ContractFact):
    """What a customer asks for, within waits and deadlines that the operator can lift."""

    requested_on: date | None = None
    override: str | None = None


@dataclass(frozen=True, kw_only=True)
class PointConnected(Change):
    TOPIC = "PointConnected"
    turn = 10
    network: str
    customer: str
    voltage: Voltage
    rate: str
    details: Details
    breaker: Breaker | None = None
    mrk_kw: int | None = None
    rk: Rk | None = None
    source: SourceFile | None = field(default=None, compare=False)

    @property
    def summary(self) -> Message:
        return Message(
            "{point} is connected to {network} for {customer} from {day}, on rate {rate}.",
            self.point,
            self.network,
            self.customer,
            self.day,
            self.rate,
        )

    @property
    def links(self) -> Links:
        return Links(self.network, self.customer, point=self.details.feeder_of)

    def clashes_with(self, other: Self, /) -> bool:
        return self.network != other.network

    def terms(self, position: int) -> Terms:
        return Terms(
            point=self.point,
            network=self.network,
            connected_on=self.day,
            customer=self.customer,
            voltage=self.voltage,
            rate=self.rate,
            breaker=self.breaker,
            agreed_mrk_kw=self.mrk_kw,
            rk=self.rk,
            details=self.details,
            clocks=Clocks(self.day, self.day, self.day, self.day),
            set_by={"connection": events_at(position)},
        )


@dataclass(frozen=True, kw_only=True)
class RkChanged(TermsChange, Requested):
    TOPIC = "RkChanged"
    turn = 80
    rk: Rk

    @property
    def summary(self) -> Message:
        return Message("The RK of {point} is {rk} from {day}.", self.point, self.rk, self.day)

    def apply(self, terms: Terms, position: int, part: Part | None) -> Terms:
        if (self.rk.type is None) != (terms.voltage is Voltage.NN):
            return terms
        agreed = with_rk(terms, self.rk, self.day, part).crediting("rk", position)
        return rk_following_mrk(agreed, self.day, part) if terms.clocks.mrk_changed_on == self.day else agreed


@dataclass(frozen=True, kw_only=True)
class MrkChanged(TermsChange):
    TOPIC = "MrkChanged"
    turn = 70
    kw: int

    @property
    def summary(self) -> Message:
        return Message("The MRK of {point} is {kw} kW from {day}.", self.point, self.kw, self.day)

    def apply(self, terms: Terms, position: int, part: Part | None) -> Terms:
        after = resized(terms, replace(terms, agreed_mrk_kw=self.kw), self.day, position, part)
        moves_rk = rk_kw(after, part) != rk_kw(terms, part)
        return replace(after, clocks=replace(after.clocks, size_since=self.day)) if moves_rk else after


@dataclass(frozen=True, kw_only=True)
class BreakerSwapped(TermsChange, Requested):
    TOPIC = "BreakerSwapped"
    turn = 60
    breaker: Breaker
    inspection_report: str | None = None

    @property
    def summary(self) -> Message:
        return Message("The main breaker of {point} is {breaker} from {day}.", self.point, self.breaker, self.day)

    def apply(self, terms: Terms, position: int, part: Part | None) -> Terms:
        if terms.voltage is Voltage.VN:
            return terms
        clocks = terms.clocks if self.breaker == terms.breaker else replace(terms.clocks, size_since=self.day)
        swapped = replace(terms, breaker=self.breaker, agreed_mrk_kw=None, clocks=clocks)
        return resized(terms, swapped, self.day, position, part)


@dataclass(frozen=True, kw_only=True)
class RateChanged(TermsChange, Requested):
    TOPIC = "RateChanged"
    turn = 50
    rate: str

    @property
    def summary(self) -> Message:
        return Message("{point} is on rate {rate} from {day}.", self.point, self.rate, self.day)

    def apply(self, terms: Terms, position: int, part: Part | None) -> Terms:
        after = replace(terms, rate=self.rate, clocks=replace(terms.clocks, rate_since=self.day))
        return terms if self.rate == terms.rate else after.crediting("rate", position)


@dataclass(frozen=True, kw_only=True)
class CustomerChanged(TermsChange):
    TOPIC = "CustomerChanged"
    turn = 30
    customer: str

    @property
    def summary(self) -> Message:
        return Message("{point} supplies {customer} from {day}.", self.point, self.customer, self.day)

    def apply(self, terms: Terms, position: int, part: Part | None) -> Terms:
        levies = terms.levies if self.customer == terms.customer else {}
        return replace(terms, customer=self.customer, levies=levies).crediting("customer", position)

    @property
    def links(self) -> Links:
        return Links(customer=self.customer)


@dataclass(frozen=True, kw_only=True)
class DetailsChanged(TermsChange, Requested):
    TOPIC = "DetailsChanged"
    turn, adds_up = 40, True
    changes: DetailChanges

    def supersedes(self, earlier: Self, /) -> bool:
        return self.day == earlier.day and not self.changes.keys().isdisjoint(earlier.changes)

    @property
    def summary(self) -> Message:
        names = listed(DETAIL_NAMES[name] for name in self.changes)
        return Message("These details of {point} change from {day}: {names}.", self.point, self.day, names)

    def apply(self, terms: Terms, position: int, part: Part | None) -> Terms:
        details = replace(terms.details, **self.changes)
        # Only a quarter-hour meter can hold an NN point to an RK.
        rk = terms.rk if terms.voltage is Voltage.VN or details.metering.is_monthly else None
        after = replace(terms, details=details, rk=rk).crediting("details", position, terms.set_by.get("details"))
        return rk_following_mrk(after, self.day, part) if details.seasonal != terms.details.seasonal else after

    @property
    def links(self) -> Links:
        return Links(point=self.changes.get("feeder_of"))


@dataclass(frozen=True, kw_only=True)
class PointDisconnected(Change):
    """A point's supply ended. `day` is its last day."""

    TOPIC = "PointDisconnected"
    turn = 0

    @property
    def summary(self) -> Message:
        return Message("{point} is supplied until {day}.", self.point, self.day)


def day_of_move(fact: Fact) -> date | None:
    """The first day with the new customer, or with none, if the fact begins, hands over or ends a supply."""
    if isinstance(fact, PointDisconnected):
        return fact.day + DAY
    return fact.day if isinstance(fact, PointConnected | CustomerChanged) else None
