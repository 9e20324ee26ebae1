"""Taking an event back."""

from dataclasses import field
from typing import Annotated

from domain.kernel.errors import Forbidden, InvalidInput
from domain.kernel.events import Retracted, of_kind
from domain.ledger.repository import Repository
from domain.parties.events import PartyFact
from infra.commands.command import Command, Position
from infra.commands.use_case import records


class Retract(Command):
    """An event that should not have been recorded."""

    position: Annotated[Position, "The event. Retracting a retraction brings its event back."]
    reason: Annotated[str, "What was wrong with it."] = field()


@records
def retract(repo: Repository, command: Retract) -> Retracted:
    """From now on, read the ledger as if that event had not been recorded. Earlier views still show it."""
    if not 0 < command.position <= repo.position:
        raise InvalidInput(
            "Position {position} is not in the ledger, whose head is at {other}.", command.position, repo.position
        )
    if (target := repo.event(command.position)) is None:
        raise Forbidden("Event {position} is beyond the token's networks.", command.position)
    names_a_party = bool(of_kind(PartyFact, repo.stream(target.originator_id)))
    return Retracted(command.position, target.originator_id, spares_documents=names_a_party)
