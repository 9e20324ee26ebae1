"""The `invoices` subcommands."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

import click

from api.cli.common import opened, pages
from api.cli.documents import (
    HEAD,
    fetch_document,
    issue_one,
    print_document,
    print_documents,
    print_left_out,
    print_run,
)
from api.cli.exports import accounting, as_zip
from api.cli.options import OUTPUT_FILE, Command, actor_option, as_day, as_of_option, day_option, json_option, options
from api.cli.printing import print_json, print_table
from api.cli.words import echo
from api.graphql.context import Context
from api.graphql.schema import ask
from domain.invoicing.events import Document
from domain.kernel.errors import InvalidInput, NotFound, Refused
from domain.kernel.events import Event
from domain.kernel.exact import total
from domain.kernel.messages import Formula, Message
from infra.commands.invoice_runs import IssueDueInvoices, issue_due_invoices
from infra.commands.invoicing import (
    CorrectInvoice,
    IssueInvoice,
    ReverseInvoice,
    correct_invoice,
    issue_invoice,
    reverse_invoice,
)
from infra.documents.language import CODES, Language
from infra.documents.output import replacing, write_csv
from infra.store.repository import StoredRepository
from infra.store.writer import Origin

_LIST = f"""query($network: ID, $point: ID, $customer: ID, $first: Date, $last: Date, $asOf: AsOf, $after: String,
  $number: String) {{ page: invoices(number: $number,
    network: $network, point: $point, customer: $customer, from: $first, to: $last, asOf: $asOf,
    after: $after) {{ edges {{ node {{ {HEAD} buyer {{ name }} }} }} pageInfo {{ hasNextPage endCursor }} }} }}"""
_DUE = """query($input: IssueDueInvoicesInput!, $asOf: AsOf) { dueInvoices(input: $input, asOf: $asOf) { notYetDue
  due { point customer from to net gross payable warnings } skipped { point customer from to code message } } }"""

_AMOUNTS = ("net", "vat", "gross", "advances", "payable")
_COLUMNS = ("number", "kind", "corrects", "point", "customer", "customer_name", "from", "to", "issued_on", "due_on")

reason_option = click.option("--reason", required=True, help="Printed on the note.")


def _choosing(command: Command) -> Command:
    return options(
        click.option("--network", metavar="ID", help="Only this network's."),
        click.option("--point", metavar="ID", help="Only this point's."),
        click.option("--customer", metavar="ID", help="Only this customer's."),
        day_option("--from", "first", help="Only those with a day from this one on."),
        day_option("--to", "last", help="Only those with a day up to this one."),
    )(command)


@click.group(invoke_without_command=True)
@click.pass_context
def invoices(ctx: click.Context) -> None:
    """Issue, correct, list and export invoices.

    Alone, it lists them all.
    """
    if ctx.invoked_subcommand is None:
        ctx.invoke(list_invoices)


@invoices.command("list")
@_choosing
@click.option("--number", metavar="TEXT", help="Only those whose number holds this.")
@as_of_option
@click.option("--out", type=OUTPUT_FILE, help="Write a CSV file instead.")
@json_option
def list_invoices(as_of: object, out: Path | None, as_json: bool, **chosen: str | None) -> None:
    """List invoices and notes."""
    with opened() as context:
        documents = list(pages(context, _LIST, asOf=as_of, **chosen))
        for name, require in (
            ("network", StoredRepository.require_network),
            ("point", StoredRepository.require_contract),
        ):
            if not documents and (given := chosen[name]):
                require(context.session.at(), given)
    if out:
        write_csv(out, (*_COLUMNS, *_AMOUNTS), map(_csv_row, documents))
    elif as_json:
        print_json(documents)
    elif documents:
        print_documents(documents)
    else:
        echo(Message("No invoices."))


def _csv_row(d: Any) -> list[object]:
    corrects, name = (d["corrects"] or {}).get("number"), (d["buyer"] or {}).get("name")
    whose = d["number"], d["kind"], corrects, d["event"]["point"], d["customer"], name
    return [*whose, d["from"], d["to"], d["issuedOn"], d["dueOn"], *(Decimal(d[amount]) for amount in _AMOUNTS)]


@invoices.command()
@click.argument("number")
@as_of_option
@json_option
def show(number: str, as_of: object, as_json: bool) -> None:
    """Print an invoice or a note."""
    with opened() as context:
        document = fetch_document(context, number, as_of)
    (print_json if as_json else print_document)(document)


@invoices.command()
@click.argument("point")
@day_option("--from", "first", required=True, help="The first day.")
@day_option("--to", "last", required=True, help="The last day, included.")
@actor_option
@json_option
def issue(point: str, first: str, last: str, actor: str, as_json: bool) -> None:
    """Invoice one point."""
    issue_one(
        issue_invoice,
        IssueInvoice(point=point, from_=date.fromisoformat(first), to=date.fromisoformat(last)),
        actor,
        as_json,
    )


_run_options: Callable[[Any], Any] = options(
    click.option("--network", metavar="ID", required=True, help="Whose points to invoice."),
    day_option("--from", "first", help="Leave out periods that ended before this day."),
    day_option("--to", "last", help="Leave out periods that end after this day.  [default: yesterday]"),
)


@invoices.command()
@_run_options
@as_of_option
@json_option
def due(network: str, first: str | None, last: str | None, as_of: object, as_json: bool) -> None:
    """Tell what `run` would do, and record nothing."""
    with opened() as context:
        found = ask(context, _DUE, input={"network": network, "from": first, "to": last}, asOf=as_of)["dueInvoices"]
    if as_json:
        return print_json(found)
    if invoices := found["due"]:
        rows = ([each[name] for name in ("point", "customer", "from", "to", "net", "payable")] for each in invoices)
        print_table(Message("Point | *Customer | From | To | >Net € | >To pay €"), rows)
        echo()
    print_left_out(found["skipped"], found["notYetDue"])
    for warning, count in Counter(warning for each in invoices for warning in each["warnings"]).items():
        echo(Message("Warning: {warning} (Invoices: {count})", warning, count))
    net = total(Decimal(each["net"]) for each in invoices)
    values = len(invoices), net, len(found["skipped"])
    return echo(Message("A run would issue {count}, for {net} € net, and leave out {skipped}.", *values))


@invoices.command()
@_run_options
@actor_option
@json_option
def run(network: str, first: str | None, last: str | None, actor: str, as_json: bool) -> None:
    """Invoice all that is due in a network, and list what could not be. It is safe to run again."""
    with opened(actor) as context:
        command = IssueDueInvoices(network=network, from_=as_day(first), to=as_day(last))
        print_run(context, issue_due_invoices(context.session, command, Origin(actor)), as_json)


@invoices.command()
@click.argument("number")
@reason_option
@actor_option
@json_option
def correct(number: str, reason: str, actor: str, as_json: bool) -> None:
    """Issue a credit or debit note for what is outstanding."""
    issue_one(correct_invoice, CorrectInvoice(number=number, reason=reason), actor, as_json)


@invoices.command()
@click.argument("number")
@reason_option
@actor_option
@json_option
def reverse(number: str, reason: str, actor: str, as_json: bool) -> None:
    """Take a whole invoice back, so that its days can be invoiced anew."""
    issue_one(reverse_invoice, ReverseInvoice(number=number, reason=reason), actor, as_json)


@invoices.command()
@click.argument("numbers", metavar="[NUMBER]...", nargs=-1)
@_choosing
@click.option(
    "--format", "extension", type=click.Choice(["pdf", "xml"]), help="xml is UBL.  [default: as --out, or pdf]"
)
@click.option("--language", type=click.Choice(CODES), default=CODES[0], show_default=True)
@click.option("--out", type=click.Path(path_type=Path), default=".", help="A folder, or a .pdf or .xml file for one.")
def export(numbers: tuple[str, ...], extension: str | None, language: str, out: Path, **chosen: str | None) -> None:
    """Write documents as PDF or as Peppol UBL: by their numbers, or all that the options choose."""
    from infra.documents.formats import FORMATS
    from infra.documents.many import as_files

    suffix = out.suffix.lower().removeprefix(".")
    is_one_file, extension = suffix in FORMATS, extension or (suffix if suffix in FORMATS else "pdf")
    if bool(numbers) == any(chosen.values()):
        raise InvalidInput("Give either numbers, or options that choose documents, such as --network.")
    if is_one_file and (len(numbers) != 1 or suffix != extension):
        raise InvalidInput("--out {out} can take one document, as {suffix}. For others, give a folder.", out, suffix)
    failed: list[Refused] = []
    with opened() as context:
        documents = _chosen(context, numbers, chosen, failed)
        for name, content in as_files(context.session.at(), documents, [extension], Language(language)):
            if isinstance(content, Refused):
                failed.append(content)
                continue
            path = out if is_one_file else out / name
            path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(path) as file:
                file.write(content)
            echo(Message("Wrote {path}", path))
    for error in failed:
        echo(Formula("{}: {}", error.code, error), err=True)
    if failed:
        raise click.exceptions.Exit(1)


def _chosen(
    context: Context, numbers: Sequence[str], chosen: dict[str, str | None], failed: list[Refused]
) -> Iterator[Event[Document]]:
    if not (numbers := numbers or [document["number"] for document in pages(context, _LIST, **chosen)]):
        raise NotFound("No invoice fits those options.")
    for number in numbers:
        try:
            yield context.session.at().afresh().require_document(number)
        except NotFound as error:
            failed.append(error)


invoices.add_command(accounting)
invoices.add_command(as_zip)
