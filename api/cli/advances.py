"""The `advances` subcommands."""

from datetime import date
from typing import Any

import click

from api.cli.common import opened
from api.cli.documents import issue_one
from api.cli.options import actor_option, amount_option, as_day, day_option, json_option, why_option
from api.cli.printing import print_table
from api.cli.recording import record
from api.cli.words import echo
from api.graphql.context import Context
from domain.kernel.errors import Refused
from domain.kernel.messages import Message, month_name
from infra.commands.advances import (
    IssueAdvanceInvoice,
    RecordAdvance,
    RefundAdvance,
    issue_advance_invoice,
    record_advance,
    refund_advance,
    undocumented,
)
from infra.store.writer import Origin

_position_argument = click.argument("advance", metavar="POSITION", type=click.IntRange(1, 2**53))


@click.group()
def advances() -> None:
    """Payments on account, and their tax documents."""


@advances.command("record")
@click.argument("point")
@day_option("--month", required=True, help="Any day of the month that it is for.")
@amount_option("--amount", required=True, help="In € with VAT.")
@day_option("--paid-on", help="When it came in. A tax document needs it.")
@click.option("--replaces", metavar="POSITION", type=click.IntRange(1, 2**53), help="A wrong advance, to retract.")
@why_option
@actor_option
def record_one(month: str, paid_on: str | None, actor: str, **given: Any) -> None:
    """Record an advance."""
    record(record_advance, RecordAdvance(month=date.fromisoformat(month), paid_on=as_day(paid_on), **given), actor)


@advances.command()
@click.option("--network", metavar="ID", required=True, help="Whose advances.")
@click.option("--issue", is_flag=True, help="Issue their tax documents.")
@actor_option
def due(network: str, issue: bool, actor: str) -> None:
    """List the paid advances that have no tax document yet."""
    with opened(actor) as context:
        start = context.session.at()
        start.require_network(network)
        waiting = [event for _, event in undocumented(start, network)]
        if not waiting:
            return echo(Message("No advance waits for its tax document."))
        outcomes = [_issued(context, event.position, actor) if issue else None for event in waiting]
    rows = (
        (event.position, event.fact.point, month_name(event.fact.month), event.fact.paid_on, event.fact.amount, outcome)
        for event, outcome in zip(waiting, outcomes, strict=True)
    )
    print_table(Message(">Event | Point | Month | Paid | >€ | *Tax document"), rows)
    if any(isinstance(outcome, Refused) for outcome in outcomes):
        raise click.exceptions.Exit(1)
    return None


def _issued(context: Context, advance: int, actor: str) -> str | Refused:
    try:
        return issue_advance_invoice(context.session, IssueAdvanceInvoice(advance=advance), Origin(actor)).fact.number
    except Refused as error:
        return error


@advances.command()
@_position_argument
@actor_option
@json_option
def issue(advance: int, actor: str, as_json: bool) -> None:
    """Issue one advance's tax document. POSITION is that of its event."""
    issue_one(issue_advance_invoice, IssueAdvanceInvoice(advance=advance), actor, as_json)


@advances.command()
@_position_argument
@day_option("--on", required=True, help="The day on which it was paid back.")
@why_option
@actor_option
def refund(advance: int, on: str, reason: str | None, actor: str) -> None:
    """Record that an advance was paid back. POSITION is that of its event, as `history` shows it."""
    record(refund_advance, RefundAdvance(advance=advance, on=date.fromisoformat(on), reason=reason), actor)
