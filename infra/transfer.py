"""A whole ledger as one file of JSON lines, to move it between databases or to keep it."""

import base64
import gzip
import zlib
from collections.abc import Iterator
from functools import partial
from io import BufferedReader
from itertools import chain
from typing import IO, Annotated, Literal

from pydantic import Field, TypeAdapter, ValidationError
from sqlalchemy import delete, insert, select

from domain.kernel.errors import Conflict, InvalidInput, LedgerError
from domain.kernel.messages import Message
from domain.ledger.facts import Sealing
from infra.batches import batches_of
from infra.ledger import Session
from infra.progress import Progress
from infra.proof.bundle import Base64, BundledEvent, Hash, Part, Position
from infra.proof.checkpoint import Checkpoint
from infra.store import customers, read_tables, tables
from infra.store.application import REPLAY_BATCH, LedgerApplication
from infra.store.database import write_lock
from infra.store.recorder import LogEntry
from infra.store.repository import StoredRepository

LONGEST_LINE = 64 * 2**20


class Heading(Part):
    kind: Literal["tariff-ledger"]
    format: Literal[1]
    position: Position
    digest: Hash
    token_key: Base64 | None


class EventLine(Part):
    kind: Literal["event"]
    event: BundledEvent
    hash: Hash
    details: Base64 | None = None
    """A customer's name and address, or the words of a request or a dispute, with their salt."""


class KeyLine(Part):
    """An idempotency key whose request recorded nothing, so that the log does not have it."""

    kind: Literal["key"]
    key: str
    digest: str
    position: Position


class Ending(Part):
    kind: Literal["end"]


Line = Heading | EventLine | KeyLine | Ending
_LINE: TypeAdapter[Line] = TypeAdapter(Annotated[Line, Field(discriminator="kind")])


def export(
    repo: StoredRepository, app: LedgerApplication, file: IO[bytes], token_key: bytes | None, progress: Progress
) -> Checkpoint:
    """Writers may go on: it holds the ledger as of the repository's position."""
    heading = Heading(
        kind="tariff-ledger", format=1, position=repo.position, digest=repo.digest, token_key=_text(token_key)
    )
    events, keys = _event_lines(app, repo.position, progress), _key_lines(app, repo.position)
    for line in chain([heading], events, keys, [Ending(kind="end")]):
        file.write(line.model_dump_json(by_alias=True).encode() + b"\n")
    return Checkpoint(heading.position, heading.digest)


def _event_lines(app: LedgerApplication, head: int, progress: Progress) -> Iterator[EventLine]:
    row = tables.customer_details.c
    for first in range(1, head + 1, REPLAY_BATCH):
        last = min(first + REPLAY_BATCH - 1, head)
        kept = app.connection.execute(select(row.position, row.details).where(row.position.between(first, last)))
        details = {each.position: each.details for each in kept}
        entries = app.entries(first, last)
        if len(entries) <= last - first or any(entry.computed_hash() != entry.hash for entry in entries):
            raise Conflict(
                "The log is damaged between positions {first} and {last}. Run `tariff-ledger verify`.", first, last
            )
        for entry in entries:
            event = BundledEvent.of(entry)
            yield EventLine(kind="event", event=event, hash=entry.hash.hex(), details=_text(details.get(entry.id)))
        progress(Message("Exporting"), last / head)


def _key_lines(app: LedgerApplication, head: int) -> Iterator[KeyLine]:
    row = tables.request_keys.c
    query = select(row.key, row.digest, row.position).where(~row.recorded, row.position <= head).order_by(row.key)
    return (KeyLine(kind="key", **found) for found in app.connection.execute(query).mappings())


def _text(data: bytes | None) -> str | None:
    return None if data is None else base64.b64encode(data).decode()


def restore(
    session: Session, file: BufferedReader, name: str, progress: Progress, *, with_key: bool = True
) -> Checkpoint:
    """Fill a ledger that has no event from an export, all or nothing. `with_key`: also the key that signs tokens."""
    app, lines = session.app, _lines(file, name)
    with write_lock(app.connection):
        if app.head:
            raise Conflict("The ledger has {head} events already. Restore into an empty database.", app.head)
        if not isinstance(heading := next(lines, (1, None))[1], Heading):
            raise InvalidInput("{name} does not begin as an export of tariff-ledger does.", name)
        last: Line = heading
        for batch in batches_of(lines, REPLAY_BATCH):
            _take(app, batch, name)
            last = batch[-1][1]
            progress(Message("Restoring"), app.head / max(heading.position, 1))
        restored = Checkpoint(app.head, StoredRepository(app, app.head).digest)
        if not isinstance(last, Ending):
            raise InvalidInput(
                "{name} is cut off after event {position} of {count}.", name, restored.position, heading.position
            )
        if restored != Checkpoint(heading.position, heading.digest):
            raise InvalidInput("{name} was changed: its events do not give the checkpoint on its first line.", name)
        if heading.token_key and with_key:
            app.connection.execute(delete(tables.secrets))
            app.connection.execute(
                insert(tables.secrets), {"name": "token", "value": base64.b64decode(heading.token_key)}
            )
        return restored


def _lines(file: BufferedReader, name: str) -> Iterator[tuple[int, Line]]:
    number = 0
    try:
        unpacked = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
        for number, text in enumerate(iter(partial(unpacked.readline, LONGEST_LINE), b""), 1):
            if len(text) == LONGEST_LINE:
                raise InvalidInput("{name}, line {number}, is longer than any line of an export.", name, number)
            if text := text.removeprefix(b"\xef\xbb\xbf").strip():
                yield number, _LINE.validate_json(text)
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise InvalidInput("{name} is cut off or damaged after line {number}.", name, number) from None
    except ValidationError as invalid:
        error = invalid.errors()[0]
        if error["loc"][-1:] == ("format",) and isinstance(error["input"], int) and error["input"] > 1:
            raise InvalidInput("{name} was exported by a newer release. Upgrade tariff-ledger.", name) from None
        if number == 1:
            raise InvalidInput("{name} does not begin as an export of tariff-ledger does.", name) from None
        place = "".join(f"{part}: " for part in error["loc"][1:])
        raise InvalidInput(
            "{name}, line {number}, is not as it was exported: {place}{msg}.", name, number, place, error["msg"]
        ) from None


def _take(app: LedgerApplication, batch: list[tuple[int, Line]], name: str) -> None:
    head, entries = app.head, list[LogEntry]()
    for number, line in batch:
        try:
            if isinstance(line, EventLine):
                entries.append(_checked(app, line, head + len(entries) + 1))
            elif isinstance(line, KeyLine):
                app.connection.execute(
                    insert(tables.request_keys), line.model_dump(exclude={"kind"}) | {"recorded": False}
                )
        except LedgerError as error:
            raise error.at(Message("{name}, line {number}", name, number)) from None
    if events := list(map(app.mapper.to_be_saved, entries)):
        app.save(*events)
        read_tables.follow(app, events)


def _checked(app: LedgerApplication, line: EventLine, position: int) -> LogEntry:
    entry = line.event.entry
    if entry.id != position:
        raise InvalidInput("It has event {entry} where {position} is due.", entry.id, position)
    if entry.computed_hash().hex() != line.hash:
        raise InvalidInput("Event {entry} does not match its hash.", entry.id)
    if line.details:
        fact, details = app.mapper.to_domain_event(entry).fact, base64.b64decode(line.details)
        if not isinstance(fact, Sealing) or customers.seal_of(details) != fact.seal:
            raise InvalidInput("The details of event {entry} do not match their seal.", entry.id)
        customers.keep(app.connection, entry.id, fact.customer, details)
    return entry
