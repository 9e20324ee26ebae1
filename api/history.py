"""History files: one mutation a line, all recorded or none."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, BinaryIO

from api.exact_json import parse_json
from api.graphql.context import Context
from api.graphql.mutation import MUTATIONS
from api.graphql.scalars import read_moment
from api.graphql.schema import mutate
from domain.kernel.errors import InvalidInput, LedgerError, did_you_mean, listed
from infra.auth.tokens import Caller, Role
from infra.ledger import Session
from infra.text import encoding_of, not_text

_KEYS = ("do", "input", "recordedAt", "actor", "idempotencyKey")


@dataclass(frozen=True)
class Imported:
    lines: int
    events: int
    head: int


def import_history(session: Session, file: BinaryIO, name: str, actor: str) -> Imported:
    with session.writing() as writer:
        start, count = writer.repo.position, 0
        for number, line in _lines(file, name):
            try:
                _record(session, parse_json(line) if line.startswith("{") else None, actor)
            except LedgerError as error:
                raise error.at(f"{name}, line {number}") from None
            count += 1
        if not count:
            raise InvalidInput(f"{name} is empty.")
        return Imported(count, writer.repo.position - start, writer.repo.position)


def record(context: Context, mutation: str, values: object, key: object = None) -> int:
    """Run a mutation as the API would, and return the position that it answers with."""
    position: int = mutate(context, mutation, values, "position", key)["position"]
    return position


def _lines(file: BinaryIO, name: str) -> Iterator[tuple[int, str]]:
    try:
        for number, line in enumerate(io.TextIOWrapper(file, encoding_of(file, name)), 1):
            # Files that were joined may each bring a byte-order mark.
            if text := line.lstrip("\ufeff").strip():
                yield number, text
    except UnicodeError:
        raise not_text(name) from None


def _record(session: Session, line: Any, actor: str) -> None:
    if not isinstance(line, dict) or not isinstance(line.get("do"), str) or "input" not in line:
        raise InvalidInput('A line must be one JSON object with "do" and "input".')
    for key in line.keys() - _KEYS:
        raise InvalidInput(f"{key!r} is not one of the keys {listed(_KEYS)}.{did_you_mean(key, _KEYS)}")
    if line["do"] not in MUTATIONS:
        raise InvalidInput(f"There is no mutation {line['do']!r}.{did_you_mean(line['do'], MUTATIONS)}")
    if not isinstance(actor := line.get("actor", actor), str):
        raise InvalidInput('"actor" must be text.')
    stated_time = None if line.get("recordedAt") is None else read_moment(line["recordedAt"])
    record(
        Context(session, Caller(actor, Role.OPERATOR), stated_time),
        line["do"],
        line["input"],
        line.get("idempotencyKey"),
    )
