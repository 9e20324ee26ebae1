"""History files: one mutation a line, all recorded or none."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, BinaryIO, cast

from graphql import GraphQLError, GraphQLInputObjectType, GraphQLNonNull, Undefined
from graphql.utilities import coerce_input_value, validate_input_value
from strawberry.types.arguments import convert_argument

from api.exact_json import parse_json
from api.graphql.errors import cause_of
from api.graphql.inputs import input_type
from api.graphql.limits import MOST_ERRORS
from api.graphql.mutation import takes_key
from api.graphql.schema import schema
from api.values import read_moment
from domain.kernel.errors import InvalidInput, LedgerError, did_you_mean
from domain.kernel.messages import Message, listed, sentences
from domain.kernel.values import check_text
from infra.commands.registry import USE_CASES
from infra.ledger import Session
from infra.store.writer import Origin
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
            writer.begin_command()
            try:
                _record(session, parse_json(line) if line.startswith("{") else None, actor)
            except LedgerError as error:
                raise error.at(Message("{name}, line {number}", name, number)) from None
            count += 1
        if not count:
            raise InvalidInput("{name} is empty.", name)
        return Imported(count, writer.repo.position - start, writer.repo.position)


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
        raise InvalidInput("{key!r} is not one of the keys {keys}.{hint}", key, listed(_KEYS), did_you_mean(key, _KEYS))
    if line["do"] not in USE_CASES:
        raise InvalidInput("There is no mutation {do!r}.{hint}", line["do"], did_you_mean(line["do"], USE_CASES))
    if not isinstance(actor := line.get("actor", actor), str):
        raise InvalidInput('"actor" must be text.')
    stated_time = None if line.get("recordedAt") is None else read_moment(line["recordedAt"])
    use_case, key = USE_CASES[line["do"]], line.get("idempotencyKey")
    if key is not None and not (isinstance(key, str) and takes_key(use_case)):
        raise InvalidInput('"idempotencyKey" must be text, and a run takes none.')
    check_text(actor, "actor")
    use_case(session, read_command(use_case.command, line["input"]), Origin(actor, stated_time=stated_time), key)


def read_command(kind: type, values: object) -> object:
    """A line's input is written as the mutation's is, so the schema's input type reads it."""
    described = input_type(kind)
    wire_type = GraphQLNonNull(cast(GraphQLInputObjectType, schema.types.get_type(described.__name__)))

    mistakes: list[BaseException] = []

    def note(error: GraphQLError, path: list[str | int]) -> None:
        if len(mistakes) < MOST_ERRORS:
            steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in path)
            mistakes.append(cause_of(error, "input" + "".join(steps)))

    if (coerced := coerce_input_value(values, wire_type)) is Undefined:
        validate_input_value(values, wire_type, note)
        mistakes[0].args = (sentences(*(each.args[0] for each in mistakes)),)
        raise mistakes[0]
    try:
        return convert_argument(coerced, described, schema.schema_converter.scalar_registry, schema.config)
    except GraphQLError as error:
        raise cause_of(error) from None
