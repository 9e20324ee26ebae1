"""Between events and rows of the log."""

import json
import secrets
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import Mapper, StoredEvent
from pydantic import TypeAdapter

from domain.kernel.events import Event, Fact, IdempotencyKey
from domain.kernel.messages import Message
from domain.ledger.facts import FACTS
from domain.metering.events import ProfileRecorded
from domain.networks.events import DecisionRecorded
from infra.clock import from_ticks, to_ticks
from infra.store.database import Unavailable
from infra.store.recorder import NAMING_TOPICS, SALT_BYTES, LogEntry


class FactMapper(Mapper[str]):
    """A fact is stored as JSON under its `TOPIC`, so moving or renaming its class changes nothing on disk."""

    def to_stored_event(self, domain_event: DomainEventProtocol[str]) -> LogEntry:
        assert isinstance(domain_event, Event)
        if isinstance(domain_event.unsaved, LogEntry):
            return domain_event.unsaved
        fact, key = domain_event.fact, domain_event.key
        entry = LogEntry(
            id=domain_event.position,
            originator_id=domain_event.originator_id,
            originator_version=domain_event.originator_version,
            topic=fact.TOPIC,
            topic_version=fact.class_version,
            state=_encoded(fact),
            recorded_at=to_ticks(domain_event.timestamp),
            time_stated=domain_event.time_stated,
            actor=domain_event.actor,
            reason=domain_event.reason,
            request_key=key.text if key else None,
            request_digest=key.digest if key else None,
            salt=secrets.token_bytes(2 * SALT_BYTES if fact.TOPIC in NAMING_TOPICS else SALT_BYTES),
            hash=b"",
        )
        return replace(entry, hash=entry.computed_hash())

    def to_be_saved(self, entry: LogEntry) -> Event[Fact]:
        """The event of a row that is hashed already, so that saving it writes those very bytes."""
        return replace(self.to_domain_event(entry), unsaved=entry)

    def to_domain_event(self, stored_event: StoredEvent) -> Event[Fact]:
        assert isinstance(stored_event, LogEntry)
        entry = stored_event
        decode = decoded_once if entry.topic == DecisionRecorded.TOPIC else decoded
        try:
            fact = decode(entry.topic, entry.topic_version, entry.state)
        except ValueError as error:
            raise Unavailable(
                "Event {entry} ({topic}) cannot be read: {error}", entry.id, entry.topic, error
            ) from error
        return Event(
            originator_id=str(entry.originator_id),
            originator_version=entry.originator_version,
            timestamp=from_ticks(entry.recorded_at),
            position=entry.id,
            fact=fact,
            actor=entry.actor,
            reason=entry.reason,
            time_stated=entry.time_stated,
            key=IdempotencyKey(entry.request_key, entry.request_digest or "") if entry.request_key else None,
            hash=entry.hash,
        )


def as_data(fact: Fact) -> Any:
    """The fact as plain JSON values."""
    return _adapter(fact.TOPIC).dump_python(fact, mode="json", **_options(fact))


def _options(fact: Fact) -> dict[str, Any]:
    return {"exclude": {"packed"}, "exclude_none": isinstance(fact, DecisionRecorded)}


def _encoded(fact: Fact) -> bytes:
    """JSON, and for a profile a zero byte and its packed values. JSON itself never holds that byte."""
    header = _adapter(fact.TOPIC).dump_json(fact, **_options(fact))
    return header + b"\0" + fact.packed if isinstance(fact, ProfileRecorded) else header


@cache
def _adapter(topic: str) -> TypeAdapter[Fact]:
    return TypeAdapter(FACTS[topic])


def decoded(topic: str, version: int, state: bytes) -> Fact:
    kind, (state, _, packed) = FACTS.get(topic), state.partition(b"\0")
    if kind is None or version > kind.class_version:
        raise ValueError(Message("a newer release recorded it. Upgrade tariff-ledger."))
    if version < kind.class_version:
        fields = json.loads(state)
        for older in range(version, kind.class_version):
            getattr(kind, f"upcast_v{older}_v{older + 1}")(fields)
        state = json.dumps(fields).encode()
    fact = _adapter(topic).validate_json(state)
    return replace(fact, packed=packed) if isinstance(fact, ProfileRecorded) else fact


# Every bill reads its network's decisions, and they are by far the largest facts.
decoded_once = lru_cache(maxsize=1024)(decoded)
