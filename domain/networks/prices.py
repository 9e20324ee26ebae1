"""The prices that an operator records, from day to day: a price list's, and a levy's by group."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import pairwise
from typing import Generic, TypeVar

from domain.kernel.events import Event
from domain.kernel.period import DAY, OPEN_END, Period
from domain.networks.events import LevyRecorded, PriceFact

P = TypeVar("P", bound=PriceFact)


class Prices(Generic[P]):
    """Prices through time. Each holds until the next or until its own end. One that has given way never comes back."""

    def __init__(self, events: Iterable[Event[P]]) -> None:
        in_order = sorted(events, key=lambda event: event.fact.day)
        self._events = in_order[:1] + [new for old, new in pairwise(in_order) if not new.fact.repeats(old.fact)]
        self._firsts = [event.fact.day for event in self._events]
        ends = (event.fact.last_day + DAY for event in self._events if event.fact.last_day)
        self.edges = {*self._firsts, *ends}
        """The days on which the price can change."""

    def latest(self, day: date) -> Event[P] | None:
        """The last that began by that day, even if it has ended."""
        index = bisect_right(self._firsts, day)
        return self._events[index - 1] if index else None

    def on(self, day: date) -> Event[P] | None:
        event = self.latest(day)
        return event if event and day <= (event.fact.last_day or OPEN_END) else None


class Levy:
    """All the prices of one code."""

    def __init__(self, events: Sequence[Event[LevyRecorded]]) -> None:
        self.code, self.since = events[0].fact.code, Period(min(event.fact.day for event in events), OPEN_END)
        groups = dict.fromkeys(event.fact.group for event in events)
        self.groups = {group: Prices(event for event in events if event.fact.group == group) for group in groups}
        self.edges = {day for prices in self.groups.values() for day in prices.edges}

    def price(self, group: str | None, day: date) -> Event[LevyRecorded] | None:
        return self.groups[group].on(day) if group in self.groups else None

    def latest(self, group: str | None, day: date) -> Event[LevyRecorded]:
        """Says who owes the levy, also on a day without a price: the group's own last price, else the levy's."""
        if group in self.groups and (own := self.groups[group].latest(day)):
            return own
        others = filter(None, (prices.latest(day) for prices in self.groups.values()))
        return max(others, key=lambda event: (event.fact.day, event.fact.group is None, event.position))
