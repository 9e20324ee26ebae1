"""Recording facts, under the write lock."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from sqlalchemy import insert, select

from domain.kernel.errors import Conflict, InvalidInput, LimitExceeded
from domain.kernel.events import Event, Fact, IdempotencyKey
from domain.kernel.local_time import local
from domain.kernel.values import check_text
from domain.ledger.admission import admit
from domain.ledger.facts import AnyFact
from infra.clock import TICK
from infra.store.application import LedgerApplication
from infra.store.batch import Batch
from infra.store.repository import StoredRepository
from infra.store.tables import request_keys
from projections.visibility.policy import Visibility

LONGEST_KEY = 255

Facts = AnyFact | Sequence[AnyFact]


@dataclass(frozen=True)
class Origin:
    """Who records a fact, and why."""

    actor: str
    reason: str | None = None
    key: IdempotencyKey | None = None
    stated_time: datetime | None = None
    """When it became known, for a past that is being brought along."""
    customer: str | None = None
    """Set when a customer writes, who may reach only what is their own."""


class Writer:
    def __init__(
        self, app: LedgerApplication, batch: Batch, clock: Callable[[], datetime], networks: frozenset[str] | None
    ) -> None:
        self._app, self._batch = app, batch
        self._now = clock()
        """Read once, so that a document's day of issue and its event's time cannot fall on two sides of midnight."""
        self.connection, self._networks, self.has_erased = app.connection, networks, False
        self._move_to_head()
        self.begin_command()

    def begin_command(self) -> None:
        """The events of one command are a tick apart, and those of two at least two. That tells them apart later."""
        self._gap = 2 * TICK

    @property
    def _today(self) -> date:
        return local(self._now).date()

    def read_ahead(self, streams: Sequence[str]) -> None:
        """Saves a query for each of these, which the next facts will be held against."""
        self._batch.streams(streams, self._batch.head)

    def visibility(self, origin: Origin) -> Visibility:
        """What the one who writes may see of the ledger as it stands."""
        return Visibility(origin.customer, self.repo, self.repo)

    def today(self, origin: Origin) -> date:
        """The day of the next event."""
        return local(self._time(origin.stated_time)).date()

    def record(self, make_facts: Callable[[StoredRepository], Facts], origin: Origin) -> Event[Fact]:
        """Returns the last new event, or else the earlier one that the key or the facts repeat."""
        key = origin.key
        if key and (answered := self.answer_to(key)):
            return answered
        made = make_facts(self.repo)
        *others, last = made if isinstance(made, Sequence) else [made]
        answers = [self.add(fact, replace(origin, key=None)) for fact in others] + [self.add(last, origin)]
        answer = max(answers, key=lambda event: event.position)
        if key and answer.key != key:
            row = {"key": key.text, "digest": key.digest, "position": answer.position, "recorded": False}
            self.connection.execute(insert(request_keys), row)
        return answer

    def add(self, fact: AnyFact, origin: Origin) -> Event[Fact]:
        if self.repo.scope:
            self.repo.scope.require_to_write(fact)
        return admit(fact, origin.reason, self._whole, self._today) or self._append(fact, origin)

    def _move_to_head(self) -> None:
        """The rules see the whole ledger, since ids and numbers are unique across networks."""
        app, batch, networks = self._app, self._batch, self._networks
        self._whole = StoredRepository(app, batch.head, None, batch)
        self.repo = self._whole if networks is None else StoredRepository(app, batch.head, networks, batch)

    def answer_to(self, key: IdempotencyKey) -> Event[Fact] | None:
        """The event that an earlier request with this key was given."""
        check_key(key.text)
        row = self.connection.execute(select(request_keys).where(request_keys.c.key == key.text)).first()
        if row and row.digest != key.digest:
            raise key_reused(key, row.position)
        return self.repo.require_event(row.position) if row else None

    def _append(self, fact: Fact, origin: Origin) -> Event[Fact]:
        version, position = self._batch.next_version(fact.stream), self._batch.head + 1
        time, is_stated = self._time(origin.stated_time), origin.stated_time is not None
        event = self._batch.add(
            Event(fact.stream, version, time, position, fact, origin.actor, origin.reason, is_stated, origin.key)
        )
        self._gap = TICK
        self._move_to_head()
        return event

    def _time(self, stated: datetime | None) -> datetime:
        last, now = self._batch.last, self._now
        if stated is None:
            return max(now, last.timestamp + self._gap) if last else now
        if last and not last.time_stated:
            raise InvalidInput(
                "recordedAt cannot be stated: event {position} was stamped by the clock, and nothing is backdated after"
                " that. Leave recordedAt out, or import into an empty ledger.",
                last.position,
            )
        if last and stated < last.timestamp:
            before = local(last.timestamp).isoformat()
            raise InvalidInput(
                "recordedAt {stated} is earlier than the event before it, {before}.", stated.isoformat(), before
            )
        if stated > now:
            raise InvalidInput("recordedAt {stated} is in the future.", stated.isoformat())
        return stated


def check_key(key: str) -> None:
    check_text(key, "idempotency_key")
    if len(key) > LONGEST_KEY:
        raise LimitExceeded("idempotencyKey is longer than {limit} characters.", LONGEST_KEY)


def key_reused(key: IdempotencyKey, position: int) -> Conflict:
    values = key.text, position
    return Conflict(
        "The idempotency key {key} was used with other input, for event {at}.", *values, field="idempotencyKey"
    )
