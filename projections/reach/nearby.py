"""The few events of a long stream that can bear on some days. A bill from them equals the bill from all."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Any

from domain.kernel.events import Event, F, Fact, Stream, of_kind
from domain.kernel.lazy import once
from domain.kernel.period import DAY, FIRST_DAY, OPEN_END, Period, hull
from domain.metering.events import MeterInstalled, ReadingRecorded, UsageRecorded
from domain.networks.events import DecisionRecorded, NetworkHoursRecorded, PriceFact
from projections.reach.slots import Moment, Ranked, Slots


@dataclass(frozen=True, slots=True)
class _Around:
    """The meter data at the ends of some days."""

    days: Period
    before: list[Event[ReadingRecorded]]
    """Back to the first reading that is no estimate."""
    after: list[Event[ReadingRecorded]]
    totals: list[Event[UsageRecorded]]

    @property
    def between_readings(self) -> Period:
        """The days from the measured reading before these to the one that closes them. An end that has none is open."""
        first = self.before[-1].fact.day if self.before and _is_measured(self.before[-1]) else FIRST_DAY
        return Period(first, self.after[-1].fact.day if self.after and _is_measured(self.after[-1]) else OPEN_END)


class MeterStream:
    """A meter's readings and totals, by day."""

    def __init__(self, events: Stream) -> None:
        self._installed = Slots(of_kind(MeterInstalled, events))
        self._readings = Slots(of_kind(ReadingRecorded, events))
        self._totals = Slots(of_kind(UsageRecorded, events), lambda fact: (fact.period.first, fact.period.last))
        self._longest = DAY * max((slot[0].fact.period.days for slot in self._totals.slots), default=0)
        self.has_both_forms = bool(self._totals.slots and self._installed.slots)

    def days_linked_to(self, days: Period, moment: Moment) -> Period:
        """Meter data about any other day cannot change the use on these days."""
        around = self._around(days, moment)
        return hull([around.days, around.between_readings]) if self._installed.slots else around.days

    def events(self, days: Period, moment: Moment, *, outline: bool = False) -> list[Event[Fact]]:
        """The events that the use on these days follows from. An outline has only the last reading within the days."""
        around = self._around(days, moment)
        days = around.days
        if outline:
            last = next(self._readings.back_from(days.last - DAY, moment), None)
            within = [last] if last and last.fact.day >= days.first else []
        else:
            within = list(self._readings.between(days.first, days.last - DAY, moment))
        installed = self._installed.between(FIRST_DAY, OPEN_END, moment)
        return [*installed, *around.before, *within, *around.after, *around.totals]

    def _around(self, days: Period, moment: Moment) -> _Around:
        """A span can be displaced by one that overlaps it, and that one by a third."""
        while True:
            near = self._totals.between(max(days.first - self._longest, FIRST_DAY), days.last, moment)
            found = _Around(
                days,
                _until(self._readings.back_from(days.first - DAY, moment), _is_measured),
                _until(self._readings.between(days.last, OPEN_END, moment), _is_measured),
                [event for event in near if event.fact.period.touches(days)],
            )
            spans = [days, *(event.fact.period for event in found.totals)]
            if self.has_both_forms:
                read = found.between_readings
                spans.append(Period(read.first + DAY, read.last))
            if (days := hull(spans)) == found.days:
                return found

    @once
    def outline_covers_the_same_days(self) -> bool:
        """Whether an outline of the readings shows which days lack data, without adding up the others."""
        if self._totals.slots or [len(slot) for slot in self._installed.slots] != [1]:
            return False
        slots: list[Sequence[Event[Any]]] = [*self._installed.slots, *self._readings.slots]
        readings = [event.fact for slot in self._readings.slots for event in slot]
        bands = slots[0][0].fact.dials.bands.keys()
        if any(fact.measured_until is None or fact.dials.bands.keys() != bands for fact in readings):
            return False
        return all(
            max(event.fact.dials.bands[band] for event in one) <= min(event.fact.dials.bands[band] for event in other)
            for one, other in pairwise(slots)
            for band in bands
        )


class NetworkStream:
    """A network's decisions and prices, as far as they bear on some days."""

    def __init__(self, events: Stream, days: Period) -> None:
        self._days, self._hours = days, of_kind(NetworkHoursRecorded, events)
        prices = _grouped(
            of_kind(PriceFact, events), lambda fact: (type(fact), fact.code, getattr(fact, "group", None))
        )
        self._prices = [Slots(each) for each in prices]
        decisions = of_kind(DecisionRecorded, events)
        self._versions = {
            each[0].fact.decision.number: each for each in _grouped(decisions, lambda fact: fact.decision.number)
        }
        ranked = sorted(decisions, key=lambda event: event.fact.decision.precedence, reverse=True)
        self._of_same_days = [Ranked(each) for each in _grouped(ranked, _days_and_parts)]
        self._of_same_rates = [Ranked(each) for each in _grouped(ranked, _rates)]
        self._needed: list[Ranked[DecisionRecorded]] = []
        self.also_on([])

    def also_on(self, days: Iterable[date]) -> None:
        """A contract's changes are read under the decisions of their own days."""
        wanted = [self._days, *(Period(day, day) for day in days)]
        touching = (
            each for each in self._of_same_days if any(map(each.events[0].fact.decision.validity.touches, wanted))
        )
        self._needed = [*touching, *self._of_same_rates]

    def events(self, moment: Moment, *, all_decisions: bool) -> list[Event[Fact]]:
        prices = (event for slots in self._prices for event in self._around(slots, moment))
        return [*self._decisions(moment, all_decisions), *prices, *filter(moment.counts, self._hours)]

    def _decisions(self, moment: Moment, every: bool) -> Iterable[Event[DecisionRecorded]]:
        """The decisions that a bill needs. Of those for the same days and parts, the latest issued hides the others."""
        if every:
            return filter(None, map(moment.last_of, self._versions.values()))

        def holds(event: Event[DecisionRecorded]) -> bool:
            return moment.last_of(self._versions[event.fact.decision.number]) is event

        highest = (next(filter(holds, group.known(moment)), None) for group in self._needed)
        return {event.position: event for event in highest if event}.values()

    def _around(self, slots: Slots[PriceFact], moment: Moment) -> Iterator[Event[PriceFact]]:
        yield from slots.between(self._days.first + DAY, self._days.last, moment)
        if later := next(slots.between(self._days.last + DAY, OPEN_END, moment), None):
            yield later
        # A price that only repeats the one before it is that one's line.
        earlier = slots.back_from(self._days.first, moment)
        first = held = next(earlier, None)
        for event in earlier:
            if not (first and first.fact.repeats(event.fact)):
                break
            first = event
        yield from {event.position: event for event in (first, held) if event}.values()


def _is_measured(event: Event[ReadingRecorded]) -> bool:
    return event.fact.measured_until is not None


def _until(events: Iterable[Event[F]], is_last: Callable[[Event[F]], bool]) -> list[Event[F]]:
    found = []
    for event in events:
        found.append(event)
        if is_last(event):
            break
    return found


def _grouped(events: Iterable[Event[F]], key: Callable[[F], object]) -> list[list[Event[F]]]:
    found: dict[object, list[Event[F]]] = defaultdict(list)
    for event in events:
        found[key(event.fact)].append(event)
    return list(found.values())


def _days_and_parts(fact: DecisionRecorded) -> object:
    return fact.decision.validity, frozenset(fact.decision.parts)


def _rates(fact: DecisionRecorded) -> object:
    """A network knows a rate's part from any decision that has it, also one for other days."""
    return frozenset((name, code) for name, part in fact.decision.parts.items() for code in part.rates)
