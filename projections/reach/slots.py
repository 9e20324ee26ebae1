"""Events by day, of which only the last that counts holds. Finding those around a day does not read the others."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Set
from dataclasses import dataclass
from datetime import date
from itertools import accumulate
from operator import attrgetter, neg
from typing import Any, Generic, cast

from domain.kernel.events import Event, F

_POSITION = attrgetter("position")


@dataclass(frozen=True, slots=True)
class Moment:
    """Which events of one stream count."""

    position: int
    without: Set[int]
    retracted: Set[int]

    def counts(self, event: Event[Any]) -> bool:
        position = event.position
        return position <= self.position and position not in self.without and position not in self.retracted

    def last_of(self, events: list[Event[F]]) -> Event[F] | None:
        for index in range(bisect_right(events, self.position, key=_POSITION) - 1, -1, -1):
            if self.counts(events[index]):
                return events[index]
        return None


class Slots(Generic[F]):
    def __init__(
        self,
        events: Iterable[Event[F]],
        key: Callable[[F], tuple[date, object]] = lambda fact: (cast(Any, fact).day, 0),
    ) -> None:
        """A key begins with the slot's day."""
        found: dict[Any, list[Event[F]]] = defaultdict(list)
        for event in events:
            found[key(event.fact)].append(event)
        self.slots = [found[each] for each in sorted(found)]
        self._days = [day for day, _ in sorted(found)]
        # From each slot on, the position of the first event. Past the last that a moment reaches, all are empty.
        self._first_from = list(accumulate((slot[0].position for slot in reversed(self.slots)), min))[::-1]

    def between(self, first: date, last: date, moment: Moment) -> Iterator[Event[F]]:
        end = min(bisect_right(self._days, last), self._known(moment))
        return self._holding(range(bisect_left(self._days, first), end), moment)

    def back_from(self, day: date, moment: Moment) -> Iterator[Event[F]]:
        return self._holding(range(min(bisect_right(self._days, day), self._known(moment)) - 1, -1, -1), moment)

    def _known(self, moment: Moment) -> int:
        return bisect_right(self._first_from, moment.position)

    def _holding(self, indexes: range, moment: Moment) -> Iterator[Event[F]]:
        return filter(None, (moment.last_of(self.slots[index]) for index in indexes))


class Ranked(Generic[F]):
    """Events in an order of precedence."""

    def __init__(self, events: list[Event[F]]) -> None:
        self.events = events
        self._first_until = list(accumulate(map(_POSITION, events), min))

    def known(self, moment: Moment) -> Iterator[Event[F]]:
        """The events in their order, from the highest that was recorded by that moment."""
        first = bisect_left(self._first_until, -moment.position, key=neg)
        return (self.events[index] for index in range(first, len(self.events)))
