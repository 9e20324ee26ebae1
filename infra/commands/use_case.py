"""Making a handler a use case. Its name is its mutation's, and its docstring that mutation's description."""

import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import fields, is_dataclass, replace
from decimal import Decimal
from functools import wraps
from typing import Generic, TypeVar

from pydantic.alias_generators import to_camel

from domain.kernel.events import Event, Fact, IdempotencyKey
from domain.kernel.exact import plain
from domain.ledger.facts import AnyFact
from domain.ledger.repository import Repository
from infra.commands.command import Given, Input
from infra.ledger import Session
from infra.store.writer import Facts, Origin, check_key

C = TypeVar("C", bound=Input)
R = TypeVar("R")


class UseCase(Generic[C, R]):
    """A handler that opens its own transactions. Most are simpler: see `records`."""

    def __init__(self, handle: Callable[[Session, C, Origin], R]) -> None:
        self.handle, self.name = handle, to_camel(handle.__name__)
        self.description = " ".join((handle.__doc__ or "").split())
        self.command: type[C] = handle.__annotations__["command"]
        self.result = handle.__annotations__["return"]

    def __call__(self, session: Session, command: C, origin: Origin, key: str | None = None) -> R:
        """Run the command. With an idempotency key, a repeat returns the first answer."""
        if key is not None and origin.customer:
            # Each customer has keys of their own, and what they wrote in one stays out of the log.
            check_key(key)
            key = _digest(origin.customer, key)
        keyed = None if key is None else IdempotencyKey(key, _digest(self.name, command.keyed))
        return self.handle(session, command, replace(origin, reason=command.why, key=keyed))


class records(UseCase[C, Event[Fact]]):  # noqa: N801  (a decorator)
    """A handler that only says which facts follow from a command. They are checked and recorded together."""

    def __init__(self, decide: Callable[[Repository, C], Facts]) -> None:
        @wraps(decide)
        def handle(session: Session, command: C, origin: Origin) -> Event[Fact]:
            with session.writing() as writer:
                return writer.record(lambda repo: self.facts(repo, command), origin)

        super().__init__(handle)
        self._decide, self.result = decide, Event[Fact]

    def facts(self, repo: Repository, command: C) -> Sequence[AnyFact]:
        """What it would record, before the rules have seen it."""
        command.check_preconditions(repo)
        return facts if isinstance(facts := self._decide(repo, command), Sequence) else [facts]


def _digest(mutation: str, given: object) -> str:
    return hashlib.sha256(json.dumps([mutation, given], default=_canonical, sort_keys=True).encode()).hexdigest()


def _canonical(value: object) -> object:
    """Leaves out what was not given, so that a key still matches after an input gains an optional field."""
    if isinstance(value, Given):
        return [value.value]
    if is_dataclass(value):
        given = {field.name: getattr(value, field.name) for field in fields(value)}
        return {name: item for name, item in given.items() if item is not None and item is not False}
    return plain(value) if isinstance(value, Decimal) else str(value)
