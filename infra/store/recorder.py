"""An `eventsourcing` recorder on SQLAlchemy Core, the same for SQLite and PostgreSQL."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import starmap
from typing import Any, NoReturn, cast
from uuid import UUID

from eventsourcing.persistence import ApplicationRecorder, Notification, StoredEvent
from sqlalchemy import Connection, Select, bindparam, func, insert, select

from domain.contracts.changes import CustomerChanged, PointConnected
from infra.store.tables import events

SALT_BYTES = 16
NAMING_TOPICS = (PointConnected.TOPIC, CustomerChanged.TOPIC)
"""Another tenant's bill rests on these too, so they can be proved without the customer that they name."""

_CUSTOMER = re.compile(rb'(?<="customer":")(?:[^"\\]|\\.)*')


@dataclass(frozen=True)
class LogEntry(Notification):
    """A row of the log. `id` is its position."""

    topic_version: int
    recorded_at: int
    time_stated: bool
    actor: str
    reason: str | None
    request_key: str | None
    request_digest: str | None
    salt: bytes
    hash: bytes

    def computed_hash(self) -> bytes:
        return self.sealed().leaf_hash()

    def sealed(self) -> "LogEntry":
        """With a hash in place of the customer's id, and without the second salt, which went into that hash."""
        if self.topic not in NAMING_TOPICS:
            return self

        def seal(customer: re.Match[bytes]) -> bytes:
            return b"#" + hashlib.sha256(self.salt[SALT_BYTES:] + customer[0]).hexdigest().encode()

        return replace(self, state=_CUSTOMER.sub(seal, self.state, count=1), salt=self.salt[:SALT_BYTES])

    def leaf_hash(self) -> bytes:
        """A leaf hash as in RFC 9162. The salt keeps a guessable event from being found by its hash."""
        header = [
            *(self.id, self.originator_id, self.originator_version, self.topic, self.topic_version),
            *(self.recorded_at, self.time_stated, self.actor, self.reason, self.request_key, self.request_digest),
            self.salt.hex(),
        ]
        return hashlib.sha256(b"\0" + json.dumps(header, separators=(",", ":")).encode() + self.state).digest()


_FIELD_OF = {column.name: column.name for column in events.c} | {
    "position": "id",
    "stream": "originator_id",
    "version": "originator_version",
}
_COLUMN_OF = {field: events.c[column] for column, field in _FIELD_OF.items()}
ENTRIES = select(*(_COLUMN_OF[field.name] for field in fields(LogEntry)))
_HEAD = select(func.max(events.c.position))
_BETWEEN = ENTRIES.where(events.c.position.between(bindparam("first"), bindparam("last"))).order_by(events.c.position)
_LAST = ENTRIES.where(events.c.position == _HEAD.scalar_subquery())
_INSERT = insert(events)


class SqlRecorder(ApplicationRecorder):
    """Positions come with the entries: the writer assigns them under its lock."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> Sequence[int]:
        """With `hold_in`, they go to that list, to be inserted later with others."""
        entries = cast("Sequence[LogEntry]", stored_events)
        if (held := kwargs.get("hold_in")) is not None:
            held += entries
        else:
            rows = [{column: getattr(entry, field) for column, field in _FIELD_OF.items()} for entry in entries]
            self.connection.execute(_INSERT, rows)
        return [entry.id for entry in entries]

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> Sequence[LogEntry]:
        query = ENTRIES.where(events.c.stream == originator_id)
        query = query if gt is None else query.where(events.c.version > gt)
        query = query if lte is None else query.where(events.c.version <= lte)
        return self.entries(query.order_by(events.c.version.desc() if desc else events.c.version).limit(limit))

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> Sequence[LogEntry]:
        query = ENTRIES.where(events.c.position >= (start or 0) + (not inclusive_of_start))
        query = query if stop is None else query.where(events.c.position <= stop)
        query = query.where(events.c.topic.in_(topics)) if topics else query
        return self.entries(query.order_by(events.c.position).limit(limit))

    def max_notification_id(self) -> int | None:
        position: int | None = self.connection.scalar(_HEAD)
        return position

    def subscribe(self, gt: int | None = None, topics: Sequence[str] = ()) -> NoReturn:
        raise NotImplementedError("Follow the log with select_notifications: its positions have no gaps.")

    def last(self) -> LogEntry | None:
        return next(iter(self.entries(_LAST)), None)

    def between(self, first: int, last: int) -> list[LogEntry]:
        return self.entries(_BETWEEN, first=first, last=last)

    def entries(self, query: Select[Any], **values: object) -> list[LogEntry]:
        return list(starmap(LogEntry, self.connection.execute(query, values).all()))
