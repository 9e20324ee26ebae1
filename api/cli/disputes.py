"""The `disputes` subcommands."""

from pathlib import Path
from typing import Any

import click

from api.cli.common import opened, pages
from api.cli.options import OUTPUT_FILE, actor_option, as_day, as_of_option, day_option, json_option
from api.cli.printing import print_json, print_table
from api.cli.recording import record
from api.cli.session import repo_as_of
from api.cli.words import echo
from api.http.downloads import case_of
from domain.disputes.dispute import DisputeState
from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message
from infra.commands.disputes import (
    CloseDispute,
    ExtendDispute,
    OpenDispute,
    close_dispute,
    extend_dispute,
    open_dispute,
)
from infra.documents import dispute_report
from infra.documents.dispute_register import STATES, write_register
from infra.documents.language import CODES, Language
from infra.documents.output import replacing

_LIST = """query($state: DisputeState, $network: ID, $asOf: AsOf, $after: String) {
  page: disputes(state: $state, network: $network, asOf: $asOf, after: $after) { pageInfo { hasNextPage endCursor }
    edges { node { id point state openedOn dueOn closedOn text answer invoice { number customer } } } } }"""

_network_option = click.option("--network", metavar="ID", help="Only this network's.")
_language_option = click.option("--language", type=click.Choice(CODES), default=CODES[0], show_default=True)


@click.group()
def disputes() -> None:
    """Customers' complaints about invoices."""


@disputes.command("list")
@click.option("--open", "only_open", is_flag=True, help="Only those that wait for an answer.")
@_network_option
@as_of_option
@json_option
def list_disputes(only_open: bool, network: str | None, as_of: Any, as_json: bool) -> None:
    """List the disputes, oldest first."""
    with opened() as context:
        found = list(pages(context, _LIST, state="OPEN" if only_open else None, network=network, asOf=as_of))
    if as_json:
        return print_json(found)
    if not found:
        return echo(Message("There is no such dispute."))
    rows = (
        (
            *(each["id"], each["invoice"]["number"], each["openedOn"], each["dueOn"], each["closedOn"]),
            *(STATES[DisputeState(each["state"])], each["text"]),
        )
        for each in found
    )
    return print_table(Message(">Dispute | Invoice | Received | Due | Closed | Outcome | *Complaint"), rows)


@disputes.command("open")
@click.argument("invoice")
@click.option("--text", required=True, help="What the customer says is wrong.")
@day_option("--received-on", help="When it came in.  [default: today]")
@actor_option
def open_one(invoice: str, text: str, received_on: str | None, actor: str) -> None:
    """Open a dispute for a customer. Its id is its event's position."""
    record(open_dispute, OpenDispute(invoice=invoice, text=text, received_on=as_day(received_on)), actor)


@disputes.command()
@click.argument("id")
@click.option("--text", required=True, help="Why it takes longer, for the customer.")
@actor_option
def extend(id: str, text: str, actor: str) -> None:
    """Take three months for a hard case. Its receipt then tells the customer so."""
    record(extend_dispute, ExtendDispute(id=id, text=text), actor)


@disputes.command()
@click.argument("id")
@click.argument("outcome", type=click.Choice(["upheld", "rejected"]))
@click.option("--text", required=True, help="The reasons, for the customer.")
@actor_option
def close(id: str, outcome: str, text: str, actor: str) -> None:
    """Close a dispute, for good."""
    record(close_dispute, CloseDispute(id=id, upheld=outcome == "upheld", text=text), actor)


@disputes.command()
@click.argument("id")
@click.option("--out", type=OUTPUT_FILE, required=True, help="The PDF.")
@click.option("--receipt", is_flag=True, help="Only the receipt.")
@_language_option
@as_of_option
def report(id: str, out: Path, receipt: bool, language: str, as_of: object) -> None:
    """Write a dispute's report, to hand to the customer or the regulator."""
    with opened() as context:
        case = case_of(context.view_at(repo_as_of(context.session, as_of).position), id)
        content = (dispute_report.receipt if receipt else dispute_report.report)(case, Language(language))
    with replacing(out) as file:
        file.write(content)
    echo(Message("Wrote {path}.", out))


@disputes.command()
@click.argument("file", type=OUTPUT_FILE)
@_network_option
@_language_option
def register(file: Path, network: str | None, language: str) -> None:
    """Write the register of disputes: FILE.xlsx, or FILE.csv for Slovak Excel."""
    if (extension := file.suffix.lower().removeprefix(".")) not in ("xlsx", "csv"):
        raise InvalidInput("{file} must end in .xlsx or .csv.", file)
    with opened() as context, replacing(file) as out:
        if network is not None:
            context.session.at().require_network(network)
        write_register(out, extension, context.session.at(), network, Language(language).locale)
    echo(Message("Wrote {path}.", file))
