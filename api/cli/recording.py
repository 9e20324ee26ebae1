"""Subcommands that record one fact."""

from datetime import date
from typing import Any

import click

from api.cli.checking import dry_run_option, record_and_tell
from api.cli.common import opened
from api.cli.options import actor_option, day_option, why_option
from api.cli.words import echo
from domain.kernel.errors import Conflict
from domain.kernel.events import Event, F
from domain.kernel.messages import Message, sentences
from infra.commands.command import Input
from infra.commands.imports import ConfirmImport, confirm_import
from infra.commands.metering import ConfirmUsage, confirm_usage
from infra.commands.parties import EraseCustomer, erase_customer
from infra.commands.retraction import Retract, retract
from infra.commands.use_case import UseCase
from infra.commands.warnings import warnings_about
from infra.store.writer import Origin
from projections.invoicing.warnings import about_erasure, documents_to_keep


def record(use_case: UseCase[Any, Event[F]], command: Input, actor: str) -> None:
    with opened(actor) as context:
        event = use_case(context.session, command, Origin(actor))
        for doubt in warnings_about(event, *map(context.session.at, (event.position - 1, event.position))):
            echo(Message("Warning: {warning}", doubt))
    echo(sentences(event.fact.summary, Message("Recorded as event {position}.", event.position)))


@click.command("confirm-usage")
@click.argument("point")
@day_option("--from", "first", required=True, help="The finding's first day.")
@day_option("--to", "last", required=True, help="Its last day.")
@click.option("--reason", required=True, help="How it was checked, or why the use changed.")
@actor_option
def confirm(point: str, first: str, last: str, reason: str, actor: str) -> None:
    """Say that meter data which `findings` calls implausible is right."""
    days = {"from_": date.fromisoformat(first), "to": date.fromisoformat(last)}
    record(confirm_usage, ConfirmUsage(point=point, reason=reason, **days), actor)


@click.command("confirm-import")
@click.argument("position", type=int)
@click.option("--remember", is_flag=True, help="Read files like it the same way, with no doubt.")
@why_option
@actor_option
def confirm_doubted(position: int, remember: bool, reason: str | None, actor: str) -> None:
    """Say that an import with doubts has been checked. Its finding names the POSITION."""
    record(confirm_import, ConfirmImport(position=position, remember=remember, reason=reason), actor)


@click.command("erase-customer")
@click.argument("customer")
@click.option("--anyway", is_flag=True, help="Also if documents that must be kept can then no longer be printed.")
@why_option
@actor_option
def erase(customer: str, anyway: bool, reason: str | None, actor: str) -> None:
    """Erase a customer's names and addresses, for good."""
    with opened() as context:
        view = context.view()
        warning = about_erasure(documents_to_keep(view.repo, customer, view.today))
    if warning and not anyway:
        raise Conflict(sentences(warning, Message("Then give --anyway.")))
    record(erase_customer, EraseCustomer(customer=customer, reason=reason), actor)


@click.command("retract")
@click.argument("position", type=int)
@click.option("--together", is_flag=True, help="Also all else that its command recorded, such as a whole move.")
@click.option("--reason", required=True, help="What was wrong with it.")
@dry_run_option
@actor_option
def take_back(position: int, together: bool, reason: str, dry_run: bool, actor: str) -> None:
    """Take back an event that should not have been recorded. It stays in the history, and stops counting."""
    record_and_tell(retract, Retract(position=position, together=together, reason=reason), actor, dry_run=dry_run)
