"""Subcommands that record one fact."""

from datetime import date
from typing import Any

import click

from api.cli.common import actor_option, day_option, opened
from api.cli.words import echo
from domain.kernel.messages import Message, sentences
from infra.commands.command import Input
from infra.commands.metering import ConfirmUsage, confirm_usage
from infra.commands.use_case import records
from infra.store.writer import Origin


def record(use_case: records[Any], command: Input, actor: str) -> None:
    with opened(actor) as context:
        event = use_case(context.session, command, Origin(actor))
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
