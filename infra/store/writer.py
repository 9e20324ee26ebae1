"""Recording facts, under the write lock."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from sqlalchemy import insert, select

from domain.admission.admit import admit
from domain.admission.values import check_text
from domain.errors import Conflict, InvalidInput, LimitExceeded
from domain.events import Event, Fact, Request
from domain.knowledge import Knowledge
from domain.local_time import local
from infra.clock import TICK
from infra.store import read_tables
from infra.store.application import Log
from infra.store.snapshot import Snapshot
from infra.store.tables import request_keys

LONGEST_KEY = 255


@dataclass(frozen=True)
class Origin:
    """Who records a fact, and why."""

    actor: str
    reason: str | None = None
    request: Request | None = None
    stated_time: datetime | None = None
    """When it became known, for a past that is being brought along."""


class Writer:
    def __init__(self, log: Log, clock: Callable[[], datetime], networks: frozenset[str] | None) -> None:
        self._log, self._clock = log, clock
        self.connection, self._networks, self.has_erased = log.connection, networks, False
        self._peaks: dict[int, bytes] | None = None
        self._move_to(Snapshot(log, log.head))

    def today(self, origin: Origin) -> date:
        """The day of the next event."""
        return local(self._time(origin.stated_time)).date()

    def record(self, make_facts: Callable[[Knowledge], Fact | Sequence[Fact]], origin: Origin) -> Event[Fact]:
        """Returns the last new event, or else the earlier one that the key or the facts repeat."""
        request = origin.request
        if request and (answered := self._answer_to(request)):
            return answered
        made = make_facts(self.known)
        *others, last = [made] if isinstance(made, Fact) else made
        answers = [self.add(fact, replace(origin, request=None)) for fact in others] + [self.add(last, origin)]
        answer = max(answers, key=lambda event: event.position)
        if request and answer.request != request:
            row = {"key": request.key, "digest": request.digest, "position": answer.position, "recorded": False}
            self.connection.execute(insert(request_keys), row)
        return answer

    def add(self, fact: Fact, origin: Origin) -> Event[Fact]:
        if self.known.scope:
            self.known.scope.require_to_write(fact)
        return admit(fact, origin.reason, self._whole) or self._append(fact, origin)

    def _move_to(self, whole: Snapshot) -> None:
        """The rules see the whole ledger, since ids and numbers are unique across networks."""
        self._whole = whole
        self.known = whole if self._networks is None else Snapshot(self._log, whole.position, self._networks)

    def _answer_to(self, request: Request) -> Event[Fact] | None:
        check_text(request.key, "idempotency_key")
        if len(request.key) > LONGEST_KEY:
            raise LimitExceeded(f"idempotencyKey is longer than {LONGEST_KEY} characters.")
        row = self.connection.execute(select(request_keys).where(request_keys.c.key == request.key)).first()
        if row and row.digest != request.digest:
            raise Conflict(f"The idempotency key {request.key} was used with other input, for event {row.position}.")
        return self.known.known_event(row.position) if row else None

    def _append(self, fact: Fact, origin: Origin) -> Event[Fact]:
        position = self.known.position + 1
        version = len(self._whole.stream(fact.stream))
        time, is_stated = self._time(origin.stated_time), origin.stated_time is not None
        self._log.save(
            Event(
                fact.stream,
                version + 1,
                time,
                position,
                fact,
                origin.actor,
                origin.reason,
                is_stated,
                origin.request,
            )
        )
        # Read back before the commit: an event that cannot be read must never be stored.
        [event] = self._log.between(position, position)
        self._peaks = read_tables.follow(self._log, [event], self._peaks)
        self._move_to(self._whole.with_next(event))
        return event

    def _time(self, stated: datetime | None) -> datetime:
        last, now = self._whole.event(self.known.position), self._clock()
        if stated is None:
            return max(now, last.timestamp + TICK) if last else now
        if last and not last.time_stated:
            raise InvalidInput(
                f"recordedAt cannot be stated: event {last.position} was stamped by the clock, and nothing is"
                " backdated after that. Leave recordedAt out, or import into an empty ledger."
            )
        if last and stated < last.timestamp:
            before = local(last.timestamp).isoformat()
            raise InvalidInput(f"recordedAt {stated.isoformat()} is earlier than the event before it, {before}.")
        if stated > now:
            raise InvalidInput(f"recordedAt {stated.isoformat()} is in the future.")
        return stated
