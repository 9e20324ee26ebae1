"""The `invoices` subcommands."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

import click
from pydantic.alias_generators import to_snake

from api.cli.common import (
    OUTPUT_FILE,
    Command,
    actor_option,
    as_day,
    as_of_option,
    day_option,
    json_option,
    opened,
    options,
    pages,
    print_json,
    print_table,
)
from api.cli.reading import LINES, as_of_then, print_lines
from api.cli.recording import record
from api.cli.words import echo, typed
from api.graphql.context import Context
from api.graphql.outputs.invoice import Invoice
from api.graphql.outputs.rebilling import InvoiceRun
from api.graphql.schema import ask
from domain.invoicing.events import Document
from domain.kernel.errors import InvalidInput, NotFound, Refused
from domain.kernel.events import Event
from domain.kernel.messages import ENGLISH, Formula, Message
from infra.commands.invoice_runs import IssueDueInvoices, Run, issue_due_invoices
from infra.commands.invoicing import (
    CorrectInvoice,
    IssueInvoice,
    RefundAdvance,
    ReverseInvoice,
    correct_invoice,
    issue_invoice,
    refund_advance,
    reverse_invoice,
)
from infra.commands.use_case import C, UseCase
from infra.documents.language import CODES, Language
from infra.documents.output import replacing, write_csv
from infra.documents.printable import file_name, printable
from infra.locale.catalogue import catalogue, command_line_locale
from infra.store.repository import StoredRepository
from infra.store.writer import Origin

_HEAD = """number kind network customer from to issuedOn dueOn position net vatPercent vat gross advances payable
  event { point } corrects { number }"""
_LIST = f"""query($network: ID, $point: ID, $customer: ID, $first: Date, $last: Date, $asOf: AsOf, $after: String) {{
  page: invoices(network: $network, point: $point, customer: $customer, from: $first, to: $last, asOf: $asOf,
    after: $after) {{ edges {{ node {{ {_HEAD} buyer {{ name }} }} }} pageInfo {{ hasNextPage endCursor }} }} }}"""
_WHOLE = f"{_HEAD} reason notes(language: $language) checkpoint {{ position digest }} corrections {{ number }} {LINES}"
_ONE = f"""query($number: ID!, $asOf: AsOf, $language: Language!) {{
  invoice(number: $number, asOf: $asOf) {{ {_WHOLE} }} }}"""

_SKIPPED = ("point", "customer", "from", "to", "invoice", "code", "message")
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
    kinds = {} if command_line_locale() is ENGLISH else catalogue(command_line_locale().code, "document")
    rows = (
        (d["number"], kinds.get(d["kind"], d["kind"]), d["event"]["point"], d["from"], d["to"], d["net"], d["gross"])
        for d in documents
    )
    print_table(Message("Number | Kind | Point | From | To | >Net € | >With VAT €"), rows)


def print_document(document: Any) -> None:
    corrects = (
        Message(", correcting {number}: {reason}", document["corrects"]["number"], document["reason"])
        if document["corrects"]
        else ""
    )
    echo(
        Formula(
            "{} {}{}", catalogue(command_line_locale().code, "document")[document["kind"]], document["number"], corrects
        )
    )
    days = Message(
        "{first} to {last}, issued {issuedOn}, due {dueOn}",
        *(typed(document[name]) for name in ("from", "to", "issuedOn", "dueOn")),
    )
    echo(Message("{point}, customer {customer}, {days}\n", document["event"]["point"], document["customer"], days))
    sums = [(Message("Net"), document["net"]), (Message("VAT {percent} %", document["vatPercent"]), document["vat"])]
    sums += [(Message("Advances"), str(-Decimal(document["advances"])))] if Decimal(document["advances"]) else []
    print_lines(document, [*sums, (Message("To pay"), document["payable"])])
    for note in document["corrections"]:
        echo(Message("Corrected by {number}", note["number"]))
    echo(Message("Checkpoint {checkpoint}", "{position}:{digest}".format(**document["checkpoint"])))


def print_run(context: Context, run: Run, as_json: bool) -> None:
    """As JSON, it is what the API would answer."""
    answer = InvoiceRun(view=context.view(), run=run)
    issued = list(map(_head_of, answer.issued()))
    skipped = [{name: getattr(each, name.replace("from", "from_")) for name in _SKIPPED} for each in answer.skipped()]
    if as_json:
        return print_json({"issued": issued, "skipped": skipped})
    if issued:
        _print_documents(issued)
        echo()
    if skipped:
        rows = ((s["point"], s["from"], s["to"], f"{s['code']}: {s['message']}") for s in skipped)
        print_table(Message("Point | From | To | *Why it was left out"), rows)
        echo()
    net = sum((Decimal(str(document["net"])) for document in issued), Decimal("0.00"))
    return echo(Message("Issued {count}, for {net} € net. Left out {skipped}.", len(issued), net, len(skipped)))


def _head_of(invoice: Invoice) -> dict[str, object]:
    """The fields of `_HEAD`."""
    names, corrects = _HEAD.splitlines()[0].split(), invoice.corrects()
    head = {name: getattr(invoice, "from_" if name == "from" else to_snake(name)) for name in names}
    point = {"point": invoice.issued.fact.point}
    return head | {"kind": invoice.kind.value, "event": point, "corrects": corrects and {"number": corrects.number}}


def fetch_document(context: Context, number: str, as_of: object = None) -> Any:
    if (document := ask(context, _ONE, number=number, asOf=as_of)["invoice"]) is None:
        raise NotFound("There is no invoice {number}{when}.", number, as_of_then(as_of))
    return document


def _issue(use_case: UseCase[C, Event[Document]], command: C, actor: str, as_json: bool) -> None:
    with opened(actor) as context:
        document = fetch_document(context, use_case(context.session, command, Origin(actor)).fact.number)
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
    _issue(
        issue_invoice,
        IssueInvoice(point=point, from_=date.fromisoformat(first), to=date.fromisoformat(last)),
        actor,
        as_json,
    )


@invoices.command()
@click.option("--network", metavar="ID", required=True, help="Whose points to invoice.")
@day_option("--from", "first", help="Leave out periods that ended before this day.")
@day_option("--to", "last", help="Leave out periods that end after this day.  [default: yesterday]")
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
    _issue(correct_invoice, CorrectInvoice(number=number, reason=reason), actor, as_json)


@invoices.command()
@click.argument("number")
@reason_option
@actor_option
@json_option
def reverse(number: str, reason: str, actor: str, as_json: bool) -> None:
    """Take a whole invoice back, so that its days can be invoiced anew."""
    _issue(reverse_invoice, ReverseInvoice(number=number, reason=reason), actor, as_json)


@invoices.command("refund-advance")
@click.argument("advance", metavar="POSITION", type=click.IntRange(1, 2**53))
@day_option("--on", required=True, help="The day on which it was paid back.")
@click.option("--reason", help="Why.")
@actor_option
def refund(advance: int, on: str, reason: str | None, actor: str) -> None:
    """Record that an advance was paid back. POSITION is that of its event, as `history` shows it."""
    record(refund_advance, RefundAdvance(advance=advance, on=date.fromisoformat(on), reason=reason), actor)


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
        raise InvalidInput("--out {out} can take one document, as {suffix}. For others, give a folder.", out, suffix)
    failed = False
    with opened() as context:
        for number in numbers or _numbers(context, chosen):
            repo, path = context.session.at().afresh(), out if is_one_file else out / file_name(number, extension)
            try:
                content = FORMATS[extension].write(printable(repo, repo.require_document(number)), Language(language))
            except Refused as error:
                echo(Formula("{}: {}", error.code, error), err=True)
                failed = True
                continue
            path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(path) as file:
                file.write(content)
            echo(Message("Wrote {path}", path))
    if failed:
        raise click.exceptions.Exit(1)


def _numbers(context: Context, chosen: dict[str, str | None]) -> Iterator[str]:
    numbers = [document["number"] for document in pages(context, _LIST, **chosen)]
    if not numbers:
        raise NotFound("No invoice fits those options.")
    return iter(numbers)
