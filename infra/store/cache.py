"""What a ledger remembers between requests: decoded streams, and what was folded from them.

An event's hash is salted, so it names that event and, since a stream only grows, all before it in its stream.
Nothing here can therefore go stale, not even after a transaction that was rolled back.
"""

from collections.abc import Callable, Hashable, Sequence
from threading import Lock
from typing import Any, TypeVar

from cachetools import LRUCache

from domain.kernel.events import Event, Fact

T = TypeVar("T")

EVENTS_REMEMBERED = 20_000
# An entry takes room of its own, counted as this many events. Most points have only short streams.
_ENTRY = 2


class Cache:
    def __init__(self) -> None:
        self._kept: LRUCache[Hashable, tuple[Any, int]] = LRUCache(EVENTS_REMEMBERED, lambda item: item[1])
        self._lock = Lock()

    def stream(self, name: str) -> Sequence[Event[Fact]]:
        """A stream as it was last read, which may have been at another position."""
        with self._lock:
            events: Sequence[Event[Fact]] = self._kept.get(name, ((), 0))[0]
        return events

    def keep(self, key: Hashable, value: object, events: int) -> None:
        if 0 < events <= EVENTS_REMEMBERED - _ENTRY:
            with self._lock:
                self._kept[key] = value, events + _ENTRY

    def fold(self, name: str, streams: Sequence[Sequence[Event[Fact]]], fold: Callable[[], T]) -> T:
        key = name, *(stream[-1].hash if stream else None for stream in streams)
        with self._lock:
            kept = self._kept.get(key)
        value: T = kept[0] if kept else fold()
        if not kept:
            self.keep(key, value, len(streams[0]))
        return value
