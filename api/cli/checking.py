"""Showing what a command does, or would do."""

from typing import Any

import click

from api.cli.printing import print_table
from api.cli.session import opened_session
from api.cli.words import echo
from domain.kernel.messages import Message
from infra.commands.command import Input
from infra.commands.consequences import Consequences, consequences, consequences_since
from infra.commands.use_case import UseCase
from infra.store.writer import Origin

dry_run_option = click.option("--dry-run", is_flag=True, help="Show what it would do, and record nothing.")


def record_and_tell(use_case: UseCase[Any, Any], command: Input, actor: str, *, dry_run: bool) -> None:
    with opened_session() as session:
        if dry_run:
            found = consequences(session, lambda own: use_case(own, command, Origin(actor)))
        else:
            with session.writing() as writer:
                start = writer.repo.position
                use_case(session, command, Origin(actor))
                found = consequences_since(session, start)
    _print_values(found)
    print_effects(found)
    if dry_run:
        return echo(Message("A dry run: nothing was recorded."))
    return echo(Message("Recorded as events {first} to {last}.", start + 1, start + len(found.facts)))


def _print_values(found: Consequences) -> None:
    if found.changes:
        rows = ((each.subject, each.label, each.before, each.after) for each in found.changes)
        print_table(Message("*What | Value | *Old | *New"), rows)
    if found.shares:
        payers = (found.names[each.customer] if each.customer else Message("The operator") for each in found.shares)
        shares = ((payer, each.period, each.kwh) for payer, each in zip(payers, found.shares, strict=True))
        print_table(Message("*Who pays | Days | >kWh"), shares)


def print_effects(found: Consequences) -> None:
    """The invoices that move, and the warnings."""
    rows = [(each.invoice.number, each.invoice.point, each.before, each.after, each.problem) for each in found.moved]
    if rows:
        print_table(Message("Invoice that would move | Point | >Now € | >Then € | *Problem"), rows)
    for warning in found.warnings:
        echo(Message("Warning: {warning}", warning))
