"""Taking an event back."""

from dataclasses import field
from datetime import date
from typing import Annotated

from domain.contracts.changes import day_of_move
from domain.kernel.errors import Forbidden, InvalidInput, LimitExceeded
from domain.kernel.events import Event, Fact, Retracted, of_kind, standing
from domain.kernel.period import DAY
from domain.kernel.streams import contract_stream, customer_stream, invoices_stream
from domain.metering.events import ReadingRecorded
from domain.parties.correspondence import Correspondence
from domain.parties.events import CustomerRecorded, PartyFact
from infra.commands.command import Command, Position
from infra.commands.use_case import UseCase
from infra.ledger import Session
from infra.store.repository import StoredRepository
from infra.store.writer import Origin

MOST_TOGETHER = 2000


class Retract(Command):
    """An event that should not have been recorded."""

    position: Annotated[Position, "The event. Retracting a retraction brings its event back."]
    reason: Annotated[str, "What was wrong with it."] = field()
    together: Annotated[bool, "Also all else that its mutation or its file recorded, such as a whole move."] = False


@UseCase
def retract(session: Session, command: Retract, origin: Origin) -> Event[Fact]:
    """From now on, read the ledger as if that event had not been recorded. Earlier views still show it."""

    def retractions(repo: StoredRepository) -> list[Retracted]:
        target = _event_at(repo, command.position)
        targets = _with_the_others(repo, target) if command.together else [target]
        return [_retraction_of(repo, each) for each in reversed(targets)]

    with session.writing() as writer:
        return writer.record(retractions, origin)


def _event_at(repo: StoredRepository, position: int) -> Event[Fact]:
    if not 0 < position <= repo.position:
        raise InvalidInput(
            "Position {position} is not in the ledger, whose head is at {other}.", position, repo.position
        )
    if (event := repo.event(position)) is None:
        raise Forbidden("Event {position} is beyond the token's networks.", position)
    return event


def _retraction_of(repo: StoredRepository, target: Event[Fact]) -> Retracted:
    names_a_party = bool(of_kind(PartyFact, repo.stream(target.originator_id)))
    return Retracted(target.position, target.originator_id, spares_documents=names_a_party)


def _with_the_others(repo: StoredRepository, target: Event[Fact]) -> list[Event[Fact]]:
    """The event with those of its command that can be retracted, and that nothing else has come to need."""
    if len(positions := repo.recorded_together(target)) > MOST_TOGETHER:
        raise LimitExceeded(
            "It is one of {count} events that were recorded together, and at most {most} are retracted at once.",
            len(positions),
            MOST_TOGETHER,
            field="together",
        )

    events = [_event_at(repo, position) for position in positions]
    is_a_move = any(day_of_move(event.fact) for event in events)

    def stays(event: Event[Fact]) -> bool:
        match fact := event.fact:
            case CustomerRecorded() if _is_needed(repo, fact.customer, positions):
                return True
            case ReadingRecorded() if is_a_move and fact.day + DAY in _other_moves(repo, fact.point, positions):
                return True
        return isinstance(fact, Correspondence) or event.position in repo.fates(event).retracted_by

    return [event for event in events if event.position == target.position or not stays(event)]


def _others(repo: StoredRepository, stream: str, own: range) -> list[Event[Fact]]:
    return [event for event in standing(repo.stream(stream)) if event.position not in own]


def _other_moves(repo: StoredRepository, point: str, own: range) -> set[date | None]:
    return {day_of_move(event.fact) for event in _others(repo, contract_stream(point), own)}


def _is_needed(repo: StoredRepository, customer: str, own: range) -> bool:
    """Whether these are the customer's only details, and another point, a document or an advance names them."""
    if _others(repo, customer_stream(customer), own):
        return False
    streams = (name(point) for point in repo.points_naming(customer) for name in (contract_stream, invoices_stream))
    return any(
        getattr(event.fact, "customer", None) == customer for name in streams for event in _others(repo, name, own)
    )
