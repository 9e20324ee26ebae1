"""The contract aggregate: a supply point's terms from day to day."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import TypeVar, assert_never, cast

from domain.contracts.changes import Change, PointConnected, PointDisconnected, TermsChange
from domain.contracts.connection import Metering
from domain.contracts.events import AnyContractFact
from domain.contracts.regimes import CapacitorChecked, PointHoursRecorded, Regime, TrialGranted
from domain.contracts.terms import Terms
from domain.contracts.transitions import after_trial
from domain.kernel.errors import InvalidInput
from domain.kernel.events import Event, Stream, of_kind
from domain.kernel.lazy import once
from domain.kernel.messages import listed
from domain.kernel.period import DAY, OPEN_END, Period, hull, joined, month_of
from domain.kernel.provenance import NO_PROVENANCE, Provenance, events_at
from domain.networks.network import Network

R = TypeVar("R", bound=Regime)

_END_OF_DAY = 1000
_Step = PointConnected | PointDisconnected | TermsChange | TrialGranted

Moment = tuple[date, int, int]
"""When a fact takes effect: the day, its turn on that day, and a tie-break."""


@dataclass(slots=True)
class Spell:
    """Days of supply under the same terms."""

    period: Period
    terms: Terms
    ended_by: int | None = None
    """The position of the disconnection or change that follows."""


class Contract:
    """A fold of a point's standing events, in the order of the days that they are about."""

    def __init__(self, events: Stream, network: Network) -> None:
        self.events = events
        self.network = network
        self.point = of_kind(PointConnected, events)[0].fact.point
        self._steps = self._in_effect_order()
        self._moments = [moment for moment, _ in self._steps]
        self.has_change_without_tariff = False
        """One of its changes is on a day with no tariff, so it was read under a decision for other days."""
        self._states = list(self._fold())

    @property
    def effective_events(self) -> list[Event[AnyContractFact]]:
        """The standing events, less the changes that a later one of the same kind and day replaced."""
        stepped = {event.position for _, event in self._steps}
        return [event for event in self.events if event.position in stepped or not isinstance(event.fact, Change)]

    @once
    def spells(self) -> list[Spell]:
        spells = []
        for index, terms in enumerate(self._states):
            first = self._moments[index][0]
            following = self._steps[index + 1] if index + 1 < len(self._steps) else None
            if terms and following is None:
                spells.append(Spell(Period(first, OPEN_END), terms))
            elif terms and following and following[0][0] > first:
                spells.append(Spell(Period(first, following[0][0] - DAY), terms, following[1].position))
        return spells

    def spells_in(self, period: Period) -> list[Spell]:
        first = bisect_left(self.spells, period.first, key=lambda spell: spell.period.last)
        after = bisect_right(self.spells, period.last, key=lambda spell: spell.period.first)
        return [
            Spell(days, spell.terms, spell.ended_by if days.last == spell.period.last else None)
            for spell in self.spells[first:after]
            if (days := spell.period.overlap(period))
        ]

    def supply(self, customer: str | None = None) -> list[Period]:
        """The days of supply: all of them, or one customer's."""
        return joined(spell.period for spell in self.spells if customer in (None, spell.terms.customer))

    @property
    def handovers(self) -> list[date]:
        return [b.period.first for a, b in pairwise(self.spells) if a.terms.customer != b.terms.customer]

    @property
    def reconnections(self) -> list[date]:
        """The first day of supply after each pause."""
        return [days.first for days in self.supply()[1:]]

    def days_read_in(self, period: Period) -> Period:
        """The days that a figure for this period is about. A tenant who came or left in a month has a part of it."""
        spells = self.spells_in(period) if period == month_of(period.first) else []
        return hull(spell.period for spell in spells) if spells else period

    def terms_on(self, day: date) -> Terms | None:
        return self._state_at((day, _END_OF_DAY, 0))

    def no_supply_on(self, day: date) -> InvalidInput:
        values = self.point, day, listed(self.supply())
        return InvalidInput("Point {point} has no supply on {day}. It is supplied for {supply}.", *values, field="from")

    def terms_before(self, fact: Change, position: int) -> Terms | None:
        """The terms that a change finds, leaving out one that it replaces."""
        day, turn, tie = _moment(fact, position)
        return self._state_at((day, turn, tie - 1))

    def regimes(self, kind: type[R], period: Period) -> list[Event[R]]:
        return of_kind(kind, self.regimes_in(period)) if self._regimes else []

    def regimes_in(self, period: Period) -> list[Event[Regime]]:
        return [event for event in self._regimes if event.fact.period.touches(period)] if self._regimes else []

    @once
    def _regimes(self) -> Sequence[Event[Regime]]:
        return of_kind(Regime, self.events)

    def _state_at(self, moment: Moment) -> Terms | None:
        index = bisect_right(self._moments, moment)
        return self._states[index - 1] if index else None

    def _in_effect_order(self) -> list[tuple[Moment, Event[_Step]]]:
        steps: dict[Moment, Event[_Step]] = {}
        trials = of_kind(TrialGranted, self.events)
        for event in self.events:
            match fact := cast(AnyContractFact, event.fact):
                case Change():
                    steps[_moment(fact, event.position)] = event
                case TrialGranted() if not any(fact.period.is_followed_by(other.fact.period) for other in trials):
                    steps[fact.period.last + DAY, fact.turn, 0] = event
                case Regime() | CapacitorChecked() | PointHoursRecorded():
                    pass  # They leave the terms alone. The charges look them up.
                case _:
                    assert_never(fact)
        return sorted(steps.items(), key=lambda step: step[0])

    def _fold(self) -> Iterator[Terms | None]:
        terms = None
        for (day, _, _), event in self._steps:
            if isinstance(fact := event.fact, PointConnected):
                terms = fact.terms(event.position)
            elif terms is None or isinstance(fact, PointDisconnected):
                terms = None
            elif isinstance(fact, TrialGranted):
                terms = after_trial(terms, day)
            else:
                if (tariff := self.network.tariff(terms.rate, day)) is None:
                    tariff, self.has_change_without_tariff = self.network.nearest_tariff(terms.rate, day), True
                terms = fact.apply(terms, event.position, tariff.part if tariff else None)
            yield terms

    def metered_days(self, period: Period) -> tuple[list[Period], Provenance]:
        """The period's days on which energy can have been used, and the events that begin or end a pause in them."""
        spells = [spell for spell in self.spells_in(period) if spell.terms.details.metering is not Metering.NONE]
        days, provenance = joined(spell.period for spell in spells), NO_PROVENANCE
        firsts, lasts = {each.first for each in days} - {period.first}, {each.last for each in days} - {period.last}
        for spell in spells:
            if spell.period.first in firsts:
                provenance |= spell.terms.provenance("connection")
            if spell.period.last in lasts and spell.ended_by:
                provenance |= events_at(spell.ended_by)
        return days, provenance


def _moment(fact: Change, position: int) -> Moment:
    day = fact.day + DAY if isinstance(fact, PointDisconnected) else fact.day
    return day, fact.turn, position if fact.adds_up else 0
