"""A transaction's new events, which go to the database many at a time."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from cachetools import LRUCache
from sqlalchemy import event as hooks

from domain.kernel.events import Event, Fact, Stream
from domain.kernel.streams import month_in, point_of
from infra.store import read_tables
from infra.store.application import REPLAY_BATCH, LedgerApplication
from infra.store.source import Stored, Summaries, up_to

MOST_HELD = 400


class Batch:
    """The events that a transaction has yet to send.

    Under the write lock no one else adds to a stream, so one that was read stays whole as events are added here.
    Any other `execute` on the connection sends the waiting events first, so that it cannot read past them.
    `exec_driver_sql` does not: keep it out of a batch.
    """

    def __init__(self, app: LedgerApplication) -> None:
        self._app, self._stored = app, Stored(app)
        self.last = app.last()
        self._held: dict[str, list[Event[Fact]]] = {}
        """Every stream with a waiting event is among them."""
        self._waiting: list[Event[Fact]] = []
        self._with_new_months: set[str | None] = set()
        self._last_profile = self.head
        """No event of a profile follows this position."""
        self._summaries: LRUCache[object, Summaries] = LRUCache(4)
        self._peaks: dict[int, bytes] | None = None
        self._may_wait = False
        self._failure: BaseException | None = None

    @property
    def head(self) -> int:
        return self.last.position if self.last else 0

    def streams(self, names: Sequence[str], position: int) -> dict[str, Stream]:
        self._hold(names)
        return {name: up_to(position, self._held[name]) for name in names}

    def summaries(self, points: Iterable[str], year: int | None, position: int) -> Summaries:
        if not self._with_new_months.isdisjoint(points := list(points)):
            self.send()
        # Each of a point's readings asks for the same ones, and only a profile's event can change them.
        key = tuple(points), year, min(position, self._last_profile)
        if key not in self._summaries:
            with self._unaffected():
                self._summaries[key] = self._stored.summaries(points, year, position)
        return self._summaries[key]

    def next_version(self, stream: str) -> int:
        self._hold([stream])
        return len(self._held[stream]) + 1

    def add(self, new: Event[Fact]) -> Event[Fact]:
        """Gives the event as it will be read: one that cannot be read must never be stored."""
        self._hold([new.originator_id])
        event = self._app.mapper.to_be_saved(self._app.mapper.to_stored_event(new))
        self._held[event.originator_id].append(replace(event, unsaved=None))
        self._waiting.append(event)

        if month_in(event.originator_id):
            self._with_new_months.add(point_of(event.originator_id))
            self._last_profile = event.position
        self.last = event
        if len(self._waiting) >= REPLAY_BATCH:
            self.send()
        return event

    def send(self) -> None:
        if self._failure:
            # Someone has caught it, and a commit would now leave a gap in the log.
            raise self._failure
        if self._waiting and not self._may_wait:
            events = self._waiting
            self.drop_waiting()
            try:
                self._app.save(*events)
                self._peaks = read_tables.follow(self._app, events, self._peaks)
            except BaseException as error:
                self._failure = error
                raise

    def drop_waiting(self) -> None:
        self._waiting, self._with_new_months = [], set()

    def _hold(self, names: Sequence[str]) -> None:
        if not (missing := [name for name in names if name not in self._held]):
            return
        if len(self._held) > MOST_HELD:
            self.send()
            self._held, missing = {}, list(names)
        with self._unaffected():
            self._held |= {name: list(stream) for name, stream in self._stored.streams(missing, self.head).items()}

    @contextmanager
    def _unaffected(self) -> Iterator[None]:
        """Allow a read without sending the waiting events, which cannot change it."""
        self._may_wait = True
        try:
            yield
        finally:
            self._may_wait = False


@contextmanager
def batched(app: LedgerApplication) -> Iterator[Batch]:
    """Call it under the write lock."""
    batch = Batch(app)

    def send_first(*_: object) -> None:
        batch.send()

    hooks.listen(app.connection, "before_execute", send_first)
    try:
        yield batch
        batch.send()
    finally:
        batch.drop_waiting()
        hooks.remove(app.connection, "before_execute", send_first)
