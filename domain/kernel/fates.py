"""What became of each event of one stream."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable

from domain.kernel.events import Event, Fact, Stream, never, retractions, standing
from domain.kernel.lazy import once


class Fates:
    def __init__(self, events: Stream) -> None:
        self._events = events
        self.retracted_by = retractions(events)

    def superseded_by(self, event: Event[Fact]) -> int | None:
        """The position of the first standing event that took its place, wholly or in part."""
        firsts = (self._first_among(self._rivals.get(key, []), event) for key in _keys(event.fact))
        return min(filter(None, firsts), default=None)

    @staticmethod
    def _first_among(rivals: list[Event[Fact]], event: Event[Fact]) -> int | None:
        start = bisect_right(rivals, event.position, key=lambda rival: rival.position)
        later = map(rivals.__getitem__, range(start, len(rivals)))
        return next((rival.position for rival in later if rival.fact.supersedes(event.fact)), None)

    @once
    def _rivals(self) -> dict[Hashable, list[Event[Fact]]]:
        found: dict[Hashable, list[Event[Fact]]] = defaultdict(list)
        for event in standing(self._events):
            for key in _keys(event.fact):
                found[key].append(event)
        return found


def _keys(fact: Fact) -> list[Hashable]:
    """A fact can take the place only of one that shares a key with it."""
    kind = type(fact)
    if kind.supersedes is never:
        return []
    if key := getattr(kind.supersedes, "key", None):
        return [(kind, key(fact))]
    return [(kind, month.first.replace(day=1)) for month in fact.about.by_month()] if fact.about else [kind]
