"""Reading the log as if anything in it might have been changed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sqlalchemy import func, select

from domain.invoicing.events import Document
from domain.kernel.events import Event, Fact
from domain.kernel.messages import Message, Worded
from infra.proof.checkpoint import Checkpoint
from infra.store import merkle
from infra.store.application import REPLAY_BATCH, LedgerApplication
from infra.store.database import Unavailable
from infra.store.recorder import ENTRIES, LogEntry
from infra.store.tables import events


@dataclass(frozen=True)
class Problem(Worded):
    position: int
    text: Message

    @property
    def message(self) -> Message:
        return Message("Position {position}: {problem}", self.position, self.text)


class LogCheck:
    """Checks the log's hashes and order.

    After `batches` has run, `problems` is complete and `digest` is that of the head.
    """

    def __init__(self, app: LedgerApplication, head: int, checkpoints: Sequence[Checkpoint]) -> None:
        self._app, self._head, self._checkpoints = app, head, checkpoints
        self.problems: list[Problem] = []
        self.is_readable = True
        """Until an event is missing or damaged. From there on there is no tree, and nothing follows from the log."""
        self._peaks: dict[int, bytes] = {}
        self._last: Event[Fact] | None = None
        self._sequences: dict[tuple[str, int], int] = {}

    @property
    def digest(self) -> str:
        return merkle.root(self._last.position if self._last else 0, self._peaks).hex()

    def batches(self) -> Iterator[list[Event[Fact]]]:
        """The events, as far as they are sound."""
        self._against_checkpoints(0)
        before = 0
        for positions in self._positions():
            sound = []
            for position, entry in zip(positions, self._entries(positions), strict=True):
                self._check_gap(before, position)
                before = max(position, 0)
                if (event := self._event(position, entry)) and self.is_readable:
                    self._take(event)
                    sound.append(event)
            if sound:
                yield sound
        self._check_versions()
        for checkpoint in self._checkpoints:
            if checkpoint.position > self._head:
                message = Message(
                    "the log ends before it, and the checkpoint is at {position}: it was cut off.", checkpoint.position
                )
                self.problems.append(Problem(self._head + 1, message))

    def _positions(self) -> Iterator[Sequence[int]]:
        query = select(events.c.position).where(events.c.position <= self._head).order_by(events.c.position)
        rest = query
        while positions := self._app.connection.scalars(rest.limit(REPLAY_BATCH)).all():
            yield positions
            rest = query.where(events.c.position > positions[-1])

    def _entries(self, positions: Sequence[int]) -> Sequence[LogEntry | None]:
        query = ENTRIES.where(events.c.position.between(positions[0], positions[-1])).order_by(events.c.position)
        try:
            return self._app.recorder.entries(query)
        except Unavailable:
            # An edit can leave a value that the driver cannot read. If the database is gone, this fails too.
            self._app.connection.execute(select(1))
            return [entry for each in positions for entry in self._entries([each])] if positions[1:] else [None]

    def _check_gap(self, before: int, position: int) -> None:
        if position > before + 1:
            more = Message(", as are those up to {position}", position - 1) if position > before + 2 else ""
            self._damaged(before + 1, Message("the event is missing{more}: it was deleted or moved.", more))

    def _event(self, position: int, entry: LogEntry | None) -> Event[Fact] | None:
        try:
            if position < 1:
                self._damaged(position, Message("positions begin at 1, so the event was inserted."))
            elif entry is None or entry.computed_hash() != entry.hash:
                self._damaged(position, Message("the event does not match its hash: it was edited, moved or inserted."))
            else:
                return self._app.mapper.to_domain_event(entry)
        except (TypeError, AttributeError):
            self._damaged(position, Message("a column holds a value of the wrong type: the event was edited."))
        except Unavailable as error:
            self._damaged(position, error.args[0])
        return None

    def _damaged(self, position: int, message: Message) -> None:
        self.is_readable = False
        self.problems.append(Problem(position, message))

    def _take(self, event: Event[Fact]) -> None:
        self.problems += (Problem(event.position, message) for message in self._out_of_place(event))
        node = merkle.node_at(event.position, event.hash, self._peaks)
        peaks = merkle.peak_positions(event.position)
        self._peaks, self._last = {peak: self._peaks.get(peak, node) for peak in peaks}, event
        self._against_checkpoints(event.position)

    def _out_of_place(self, event: Event[Fact]) -> Iterator[Message]:
        """What gives away a change whose hash was computed anew."""
        fact, last = event.fact, self._last
        if last and event.timestamp < last.timestamp:
            yield Message("the event was recorded before the one that precedes it: one of them was moved or inserted.")
        if last and event.time_stated and not last.time_stated:
            yield Message("its time is stated, after an event that the clock stamped: it was backdated.")
        if fact.stream != event.originator_id:
            yield Message(
                "the event is in the stream {originator_id}, and belongs in {stream}.", event.originator_id, fact.stream
            )
        if isinstance(fact, Document):
            series = fact.network, fact.issued_on.year
            if fact.sequence != self._sequences.get(series, 0) + 1:
                yield Message("{number} does not follow the number before it.", fact.number)
            self._sequences[series] = fact.sequence
            if (fact.computed_at, fact.digest) != (event.position - 1, self.digest):
                yield Message("the checkpoint of {number} does not hold: the log before it was changed.", fact.number)

    def _against_checkpoints(self, position: int) -> None:
        for checkpoint in self._checkpoints:
            if checkpoint.position == position and checkpoint.digest != self.digest:
                message = Message(
                    "the log's digest is {digest}, not the checkpoint's: it was changed at or before here.", self.digest
                )
                self.problems.append(Problem(position, message))

    def _check_versions(self) -> None:
        turn = func.row_number().over(partition_by=events.c.stream, order_by=events.c.position)
        numbered = select(events.c.position, events.c.version, turn.label("turn")).subquery().c
        first = self._app.connection.scalar(
            select(func.min(numbered.position)).where(numbered.version != numbered.turn)
        )
        if first is not None and self.is_readable:
            self.problems.append(
                Problem(first, Message("its stream lacks an earlier event, or has them in another order."))
            )
