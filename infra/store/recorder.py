"""An `eventsourcing` recorder on SQLAlchemy Core, the same for SQLite and PostgreSQL."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import starmap
from typing import Any, NoReturn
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
        """The entry with a hash for the customer's id, and without the second salt, which went into that hash."""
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
_LAST = ENTRIES.where(events.c.position == _HEAD.scalar_subquery())
_INSERT = insert(events)
_STREAM = ENTRIES.where(events.c.stream == bindparam("name"), events.c.version > bindparam("after"))
_STREAM = _STREAM.where(events.c.version <= bindparam("last")).order_by(events.c.version)
_SECTION = ENTRIES.where(events.c.position.between(bindparam("first"), bindparam("last")))
_SECTION = _SECTION.order_by(events.c.position).limit(bindparam("limit"))
_LAST_VERSION, _LAST_POSITION = 2**31 - 1, 2**63 - 1


class SqlRecorder(ApplicationRecorder):
    """Positions come with the entries: the writer assigns them under its lock."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    def insert_events(self, stored_events: Sequence[StoredEvent], **_: Any) -> Sequence[int]:
        rows = [{column: getattr(entry, field) for column, field in _FIELD_OF.items()} for entry in stored_events]
        self.connection.execute(_INSERT, rows)
        return [row["position"] for row in rows]

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> Sequence[LogEntry]:
        query = _STREAM.order_by(None).order_by(events.c.version.desc()) if desc else _STREAM
        bounds = {"after": gt or 0, "last": _LAST_VERSION if lte is None else lte}
        return self.entries(query if limit is None else query.limit(limit), name=originator_id, **bounds)

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> Sequence[LogEntry]:
        query = _SECTION.where(events.c.topic.in_(topics)) if topics else _SECTION
        first = (start or 0) + (not inclusive_of_start)
        return self.entries(query, first=first, last=_LAST_POSITION if stop is None else stop, limit=limit)

    def max_notification_id(self) -> int | None:
        position: int | None = self.connection.scalar(_HEAD)
        return position

    def subscribe(self, gt: int | None = None, topics: Sequence[str] = ()) -> NoReturn:
        raise NotImplementedError("Follow the log with select_notifications: its positions have no gaps.")

    def last(self) -> LogEntry | None:
        return next(iter(self.entries(_LAST)), None)

    def entries(self, query: Select[Any], **values: object) -> list[LogEntry]:
        return list(starmap(LogEntry, self.connection.execute(query, values).all()))
