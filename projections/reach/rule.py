"""A fact can move a bill only if the days that it moves touch the days that the bill reads.

`days_moved` gives the first, and `Reach` the second. Both may name too many days, never too few.
"""

from collections.abc import Callable
from datetime import date
from functools import partial

from domain.charges.looking_back import first_day_read, reads_other_points
from domain.contracts.assignments import PriceListAssigned
from domain.contracts.changes import CustomerChanged, DetailsChanged, PointConnected, PointDisconnected
from domain.invoicing.events import AccountFact, AdvanceRecorded, NoteIssued
from domain.kernel.events import Event, Fact, Retracted, Stream, of_kind, retractions
from domain.kernel.period import ALL_DAYS, DAY, FIRST_DAY, LAST_DAY, OPEN_END, Period, month_of
from domain.kernel.streams import kind_of, meter_stream
from domain.ledger.repository import Repository
from domain.metering.events import MeterFact, MeterInstalled, UsageConfirmed
from domain.networks.events import DecisionRecorded
from projections.billing.bill import Subject
from projections.reach.nearby import MeterStream
from projections.reach.slots import Moment


def days_moved(event: Event[Fact], read: Callable[[str], Stream]) -> Period | None:
    """The days whose bills or notes the event can change, with those of whatever it replaces. None if it has none.

    The bills are those of its stream's point, of its network, or of the whole ledger. `read` gives a stream.
    """
    kind, fact = kind_of(event.originator_id), event.fact
    if kind and not kind.bears_on_bills:
        return None
    if isinstance(fact, Retracted):
        by_position = {each.position: each.fact for each in read(event.originator_id)}
        while isinstance(fact, Retracted) and fact.target in by_position:
            fact = by_position[fact.target]
        if isinstance(fact, AccountFact):
            return ALL_DAYS  # An advance that is open again belongs on the customer's last invoice, whichever that is.
    if isinstance(fact, DecisionRecorded):
        earlier = (each for each in of_kind(DecisionRecorded, read(fact.stream)) if each.position < event.position)
        versions = [fact, *(each.fact for each in earlier if fact.supersedes(each.fact))]
        # Its rules also decide what a change within its days does to an RK, and that lasts beyond them.
        return _from(min(each.about.first for each in versions))
    return _days_of(fact)


def _days_of(fact: Fact) -> Period | None:
    """The days that a fact moves by itself. Any fact that it replaces is about the same days."""
    match fact:
        case PointConnected() | PointDisconnected() | CustomerChanged() | NoteIssued(reverses=True):
            return ALL_DAYS  # They decide which invoice is a customer's last, or leave advances for it to set off.
        case PriceListAssigned() | DetailsChanged() | MeterInstalled():
            return _from(fact.day - DAY)  # It can end a billing period on the day before, or give that day's dials.
        case AdvanceRecorded() | MeterFact():
            return fact.about
        case AccountFact() | UsageConfirmed():
            return None
        case _:
            return _from(fact.about.first) if fact.about else ALL_DAYS


def _from(day: date) -> Period:
    return Period(max(day, FIRST_DAY), OPEN_END)


def days_charged(repo: Repository, subject: Subject) -> Period:
    """The whole months whose use and prices a bill's charges can ask for."""
    days, contract = subject.days_billed(repo), repo.contract(subject.point)
    first = first_day_read(contract, days.first) if contract else month_of(days.first).first
    return Period(first, month_of(days.last).last)


class Reach:
    """The days that the bills of one point read."""

    def __init__(self, repo: Repository, point: str) -> None:
        self._repo, contract, events = repo, repo.contract(point), repo.stream(meter_stream(point))
        self.reads_other_points = contract is not None and reads_other_points(contract)
        self._reads_any_decision = contract is not None and contract.has_change_without_tariff
        self._meter = repo.folded("meter by day", partial(MeterStream, events), events)
        self._now = Moment(repo.position, frozenset(), retractions(events).keys())

    def of(self, subject: Subject) -> Period:
        """The days that a bill reads: its charges' months, and the spans of meter data that share a day with those."""
        days = self._meter.days_linked_to(days_charged(self._repo, subject), self._now)
        return Period(days.first, OPEN_END) if self._reads_any_decision else days

    def last_day(self, subject: Subject) -> date | None:
        """The end of the reach, as it is stored. None if a fact about another point could move the bill."""
        return None if self.reads_other_points else min(self.of(subject).last, LAST_DAY)


class Exposure:
    """Which of a point's bills the events between two positions can have moved."""

    def __init__(self, before: Repository, after: Repository, point: str, moved: Period | None) -> None:
        """`moved` has the days of the events about the point or its network. None if they are about another point."""
        self._moved, self._reaches = moved, (Reach(before, point), Reach(after, point))

    def __contains__(self, subject: Subject) -> bool:
        return any(
            reach.reads_other_points or (self._moved and reach.of(subject).touches(self._moved))
            for reach in self._reaches
        )
