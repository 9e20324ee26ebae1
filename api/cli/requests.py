"""The `requests` subcommands."""

from typing import Any

import click

from api.cli.common import opened, pages
from api.cli.options import actor_option, as_of_option, json_option
from api.cli.printing import print_json, print_table
from api.cli.recording import record
from api.cli.words import echo
from domain.kernel.messages import Message
from infra.commands.requests import DecideRequest, WithdrawRequest, decide_request, withdraw_request

_LIST = """query($state: RequestState, $network: ID, $asOf: AsOf, $after: String, $language: Language!) {
  page: requests(state: $state, network: $network, asOf: $asOf, after: $after) { pageInfo { hasNextPage endCursor }
    edges { node { id point customer state submittedOn endedOn summary(language: $language) note reason } } } }"""
_STATES = {
    "RETRACTED": Message("approved, then retracted"),
    "PENDING": Message("pending"),
    "APPROVED": Message("approved"),
    "REJECTED": Message("rejected"),
    "WITHDRAWN": Message("withdrawn"),
}


@click.group()
def requests() -> None:
    """The readings and changes that customers ask for."""


@requests.command("list")
@click.option("--all", "every", is_flag=True, help="Also those that are decided or withdrawn.")
@click.option("--network", metavar="ID", help="Only this network's.")
@as_of_option
@json_option
def list_requests(every: bool, network: str | None, as_of: Any, as_json: bool) -> None:
    """List the pending requests, oldest first."""
    with opened() as context:
        found = list(pages(context, _LIST, state=None if every else "PENDING", network=network, asOf=as_of))
    if as_json:
        return print_json(found)
    if not found:
        return echo(Message("There is no such request."))
    rows = (
        (each["id"], each["submittedOn"], each["customer"], _STATES[each["state"]], each["summary"], each["note"])
        for each in found
    )
    return print_table(Message(">Request | Submitted | Customer | State | *Asks for | *Note"), rows)


@requests.command()
@click.argument("id")
@click.option("--reason", help="The customer reads it.")
@actor_option
def approve(id: str, reason: str | None, actor: str) -> None:
    """Record what a request asks for."""
    record(decide_request, DecideRequest(id=id, approve=True, reason=reason), actor)


@requests.command()
@click.argument("id")
@click.option("--reason", required=True, help="The customer reads it.")
@actor_option
def reject(id: str, reason: str, actor: str) -> None:
    """Reject a request."""
    record(decide_request, DecideRequest(id=id, approve=False, reason=reason), actor)


@requests.command()
@click.argument("id")
@actor_option
def withdraw(id: str, actor: str) -> None:
    """Withdraw a request for its customer."""
    record(withdraw_request, WithdrawRequest(id=id), actor)
