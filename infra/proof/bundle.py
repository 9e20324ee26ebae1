"""The file of an evidence bundle: events as they are stored, and the hashes that tie them to checkpoints."""

import base64
import json
from collections import Counter
from datetime import date
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic.alias_generators import to_camel

from domain.kernel.errors import InvalidInput
from domain.kernel.period import FIRST_DAY, LAST_DAY, Period
from infra.store.recorder import NAMING_TOPICS, SALT_BYTES, LogEntry
from infra.text import decoded
from projections.billing.bill import Subject

FORMAT = 1

Hash = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]
Base64 = Annotated[str, Field(pattern="^([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$")]
Position = Annotated[int, Field(ge=0, le=2**53)]
Day = Annotated[date, Field(ge=FIRST_DAY, le=LAST_DAY)]


class Part(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel, validate_by_name=True, extra="forbid", frozen=True)


class BundledEvent(Part):
    position: Position
    stream: str
    version: int
    topic: str
    topic_version: int
    recorded_at: int
    time_stated: bool
    actor: str
    reason: str | None
    request_key: str | None
    request_digest: str | None
    salt: Annotated[str, Field(pattern="^([0-9a-f]{2})*$")]
    state: str
    packed: Base64 | None

    @classmethod
    def of(cls, entry: LogEntry) -> Self:
        state, has_packed, packed = entry.state.partition(b"\0")
        return cls(
            **{name: getattr(entry, name) for name in _SAME_NAMES},
            position=entry.id,
            stream=str(entry.originator_id),
            version=entry.originator_version,
            salt=entry.salt.hex(),
            state=state.decode(),
            packed=base64.b64encode(packed).decode() if has_packed else None,
        )

    @property
    def entry(self) -> LogEntry:
        """The event as a row of the log. Its hash is computed, never taken from the file."""
        fields: dict[str, Any] = {name: getattr(self, name) for name in _SAME_NAMES} | {
            "id": self.position,
            "originator_id": self.stream,
            "originator_version": self.version,
            "salt": bytes.fromhex(self.salt),
            "state": self.state.encode() + (b"" if self.packed is None else b"\0" + base64.b64decode(self.packed)),
        }
        entry = LogEntry(**fields, hash=b"")
        is_sealed = self.topic in NAMING_TOPICS and len(entry.salt) == SALT_BYTES
        return LogEntry(**fields, hash=entry.leaf_hash() if is_sealed else entry.computed_hash())


_SAME_NAMES = (
    "topic",
    "topic_version",
    "recorded_at",
    "time_stated",
    "actor",
    "reason",
    "request_key",
    "request_digest",
)


class Proof(Part):
    position: Position
    digest: Hash
    hashes: list[Hash]
    """Of the subtrees that hold no event of the bundle, left to right."""


class StatedBill(Part):
    position: Position
    net: str | None
    error: str | None


class Bundle(Part):
    format: Literal[1]
    point: str
    customer: str
    first: Day = Field(alias="from")
    last: Day = Field(alias="to")
    bills: list[StatedBill]
    checkpoints: list[Proof] = Field(min_length=1)
    events: list[BundledEvent] = Field(min_length=1)

    @property
    def subject(self) -> Subject:
        return Subject(self.point, Period(self.first, self.last), self.customer)

    def as_bytes(self) -> bytes:
        return self.model_dump_json(by_alias=True, indent=1).encode() + b"\n"


def read_bundle(data: bytes, name: str) -> Bundle:
    try:
        bundle = Bundle.model_validate_json(text := decoded(data, name), by_name=False)
    except ValidationError as invalid:
        errors = invalid.errors()
        if any(
            error["loc"] == ("format",) and isinstance(error["input"], int) and error["input"] > FORMAT
            for error in errors
        ):
            raise InvalidInput("{name} is a bundle of a newer format. Upgrade tariff-ledger.", name) from None
        place = ".".join(map(str, errors[0]["loc"]))
        raise InvalidInput(
            "{name} is not an evidence bundle: {place}{value}{msg}.", name, place, ": " * bool(place), errors[0]["msg"]
        ) from None
    json.loads(text, object_pairs_hook=partial(_refuse_repeated_keys, name))
    return bundle


def _refuse_repeated_keys(name: str, pairs: list[tuple[str, object]]) -> None:
    """A reader of the file might take the first of two, where the check takes the last."""
    for key, count in Counter(key for key, _ in pairs).most_common(1):
        if count > 1:
            raise InvalidInput("{name} is not an evidence bundle: it has the key {key!r} twice.", name, key[:40])
