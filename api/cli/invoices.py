"""The `invoices` subcommands."""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

import click

from api.cli.common import (
    OUTPUT_FILE,
    Command,
    actor_option,
    as_of_option,
    day_option,
    json_option,
    opened,
    options,
    pages,
    print_json,
    print_table,
)
from api.cli.reading import LINES, print_lines
from api.graphql.context import Context
from api.graphql.schema import ask, mutate
from domain.kernel.errors import InvalidInput, LedgerError, NotFound
from infra.documents.language import CODES, Language
from infra.documents.output import replacing, write_csv
from infra.documents.printable import file_name, printable
from infra.store.repository import StoredRepository

_HEAD = """number kind network customer from to issuedOn dueOn position net vatPercent vat gross advances payable
  event { point } corrects { number }"""
_LIST = f"""query($network: ID, $point: ID, $customer: ID, $first: Date, $last: Date, $asOf: AsOf, $after: String) {{
  page: invoices(network: $network, point: $point, customer: $customer, from: $first, to: $last, asOf: $asOf,
    after: $after) {{ edges {{ node {{ {_HEAD} buyer {{ name }} }} }} pageInfo {{ hasNextPage endCursor }} }} }}"""
_WHOLE = f"{_HEAD} reason notes checkpoint {{ position digest }} corrections {{ number }} {LINES}"
RUN = f"issued {{ {_HEAD} }} skipped {{ point customer from to invoice code message }}"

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


def _print_documents(documents: list[Any]) -> None:
    rows = ((d["number"], d["kind"], d["event"]["point"], d["from"], d["to"], d["net"], d["gross"]) for d in documents)
    print_table(("Number", "Kind", "Point", "From", "To", ">Net €", ">With VAT €"), rows)


def print_document(document: Any) -> None:
    corrects = f", correcting {document['corrects']['number']}: {document['reason']}" if document["corrects"] else ""
    click.echo(f"{document['kind'].replace('_', ' ').capitalize()} {document['number']}{corrects}")
    days = f"{document['from']} to {document['to']}, issued {document['issuedOn']}, due {document['dueOn']}"
    click.echo(f"{document['event']['point']}, customer {document['customer']}, {days}\n")
    sums = [("Net", document["net"]), (f"VAT {document['vatPercent']} %", document["vat"])]
    sums += [("Advances", str(-Decimal(document["advances"])))] if Decimal(document["advances"]) else []
    print_lines(document, [*sums, ("To pay", document["payable"])])
    for note in document["corrections"]:
        click.echo(f"Corrected by {note['number']}")
    click.echo("Checkpoint {position}:{digest}".format(**document["checkpoint"]))


def print_run(run: Any) -> None:
    issued, skipped = run["issued"], run["skipped"]
    if issued:
        _print_documents(issued)
        click.echo()
    if skipped:
        rows = ((s["point"], s["from"], s["to"], f"{s['code']}: {s['message']}") for s in skipped)
        print_table(("Point", "From", "To", "Why it was left out"), rows, wrap="Why it was left out")
        click.echo()
    net = sum((Decimal(document["net"]) for document in issued), Decimal("0.00"))
    click.echo(f"Issued {len(issued)}, for {net} € net. Left out {len(skipped)}.")


def fetch_document(context: Context, number: str, as_of: object = None) -> Any:
    query = f"query($number: ID!, $asOf: AsOf) {{ invoice(number: $number, asOf: $asOf) {{ {_WHOLE} }} }}"
    if (document := ask(context, query, number=number, asOf=as_of)["invoice"]) is None:
        raise NotFound(f"There is no invoice {number}{' as of then' if as_of else ''}.")
    return document


def _issue(mutation: str, values: dict[str, object], actor: str, as_json: bool) -> None:
    with opened(actor) as context:
        document = mutate(context, mutation, values, _WHOLE)
    (print_json if as_json else print_document)(document)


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
        _print_documents(documents)
    else:
        click.echo("No invoices.")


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
    _issue("issueInvoice", {"point": point, "from": first, "to": last}, actor, as_json)


@invoices.command()
@click.option("--network", metavar="ID", required=True, help="Whose points to invoice.")
@day_option("--from", "first", help="Leave out periods that ended before this day.")
@day_option("--to", "last", help="Leave out periods that end after this day.  [default: yesterday]")
@actor_option
@json_option
def run(network: str, first: str | None, last: str | None, actor: str, as_json: bool) -> None:
    """Invoice all that is due in a network, and list what could not be. It is safe to run again."""
    with opened(actor) as context:
        done = mutate(context, "issueDueInvoices", {"network": network, "from": first, "to": last}, RUN)
    (print_json if as_json else print_run)(done)


@invoices.command()
@click.argument("number")
@reason_option
@actor_option
@json_option
def correct(number: str, reason: str, actor: str, as_json: bool) -> None:
    """Issue a credit or debit note for what is outstanding."""
    _issue("correctInvoice", {"number": number, "reason": reason}, actor, as_json)


@invoices.command()
@click.argument("number")
@reason_option
@actor_option
@json_option
def reverse(number: str, reason: str, actor: str, as_json: bool) -> None:
    """Take a whole invoice back, so that its days can be invoiced anew."""
    _issue("reverseInvoice", {"number": number, "reason": reason}, actor, as_json)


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

    suffix = out.suffix.lower().removeprefix(".")
    is_one_file, extension = suffix in FORMATS, extension or (suffix if suffix in FORMATS else "pdf")
    if bool(numbers) == any(chosen.values()):
        raise InvalidInput("Give either numbers, or options that choose documents, such as --network.")
    if is_one_file and (len(numbers) != 1 or suffix != extension):
        raise InvalidInput(f"--out {out} can take one document, as {suffix}. For others, give a folder.")
    failed = False
    with opened() as context:
        for number in numbers or _numbers(context, chosen):
            repo, path = context.session.at().afresh(), out if is_one_file else out / file_name(number, extension)
            try:
                content = FORMATS[extension].write(printable(repo, repo.require_document(number)), Language(language))
            except LedgerError as error:
                click.echo(f"{error.code}: {error}", err=True)
                failed = True
                continue
            path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(path) as file:
                file.write(content)
            click.echo(f"Wrote {path}")
    if failed:
        raise click.exceptions.Exit(1)


def _numbers(context: Context, chosen: dict[str, str | None]) -> Iterator[str]:
    numbers = [document["number"] for document in pages(context, _LIST, **chosen)]
    if not numbers:
        raise NotFound("No invoice fits those options.")
    return iter(numbers)
