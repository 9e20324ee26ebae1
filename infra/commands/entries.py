"""Several commands as one: recording them all or none, and telling beforehand what that would do."""

from dataclasses import make_dataclass, replace
from typing import Annotated, Any

from pydantic.alias_generators import to_snake

from domain.kernel.errors import Conflict, InvalidInput, LimitExceeded, Refused
from domain.kernel.events import Event, Fact
from domain.kernel.messages import Message
from infra.commands.command import Given, Input
from infra.commands.consequences import consequences_since
from infra.commands.invoice_runs import Run
from infra.commands.single import SINGLE
from infra.commands.use_case import UseCase
from infra.ledger import Session
from infra.store.writer import Origin

MOST_ENTRIES = 2000

_OF_FIELD = {to_snake(name): each for name, each in SINGLE.items() if each.result is not Run}

Entry: Any = make_dataclass(
    "Entry",
    [(name, Annotated[Given[each.command] | None, each.description], None) for name, each in _OF_FIELD.items()],  # type: ignore[name-defined]
    namespace={"__doc__": "One mutation's input, under its name.", "ONE_OF": True},
    frozen=True,
    kw_only=True,
)


class RecordAll(Input):
    """Facts that belong together, such as a new tenant, the handover and that day's reading."""

    entries: Annotated[list[Entry], "In order. Each sees those before it. At most 2,000."]
    checked: Annotated[
        str | None, "The `fingerprint` of their preview. If they would now do anything else: CONFLICT."
    ] = None

    @property
    def commands(self) -> list[tuple[UseCase[Any, Any], Input]]:
        if not 0 < len(self.entries) <= MOST_ENTRIES:
            refusal = LimitExceeded if self.entries else InvalidInput
            raise refusal(Message("Give from 1 to {most} entries.", MOST_ENTRIES), field="entries")
        return [
            (_OF_FIELD[name], given.value) for entry in self.entries for name, given in vars(entry).items() if given
        ]

    @property
    def keyed(self) -> object:
        return [(use_case.name, command.keyed) for use_case, command in self.commands]


@UseCase
def record_all(session: Session, command: RecordAll, origin: Origin) -> Event[Fact]:
    """Record several entries, all or none, and return the last one's event. A refusal names its `entry`, from 0."""
    commands = command.commands
    with session.writing() as writer:
        if origin.key and (answered := writer.answer_to(origin.key)):
            return answered
        start = writer.repo.position
        for index, (use_case, each) in enumerate(commands):
            key = origin.key if index == len(commands) - 1 else None
            try:
                event: Event[Fact] = use_case.handle(session, each, replace(origin, reason=each.why, key=key))
            except Refused as refusal:
                refusal.details["entry"] = index
                raise
        if command.checked is not None and command.checked != consequences_since(session, start).fingerprint:
            raise Conflict(
                "Something has changed since this was checked, so nothing was recorded. Check it again.",
                field="checked",
            )
        return event
