"""Confirming an import that had doubts."""

from typing import Annotated

from domain.imports.events import ImportConfirmed, ImportDoubted
from domain.kernel.errors import NotFound
from domain.ledger.repository import Repository
from infra.commands.command import Command, Position
from infra.commands.use_case import records


class ConfirmImport(Command):
    """The import that a finding of the kind IMPORT_DOUBTED is about."""

    position: Annotated[Position, "The finding's source."]
    remember: Annotated[
        bool, "Read files like it the same way, with no doubt. Not if its data had to be corrected."
    ] = False


@records
def confirm_import(repo: Repository, command: ConfirmImport) -> ImportConfirmed:
    """Say that what a doubted file recorded has been checked. That ends its findings."""
    if not ((event := repo.event(command.position)) and isinstance(doubted := event.fact, ImportDoubted)):
        raise NotFound("Event {position} is no import with doubts.", command.position, field="position")
    return ImportConfirmed(
        network=doubted.network, file=doubted.file, layouts=doubted.layouts if command.remember else ()
    )
