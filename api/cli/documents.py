"""Printing invoices, notes and runs."""

from decimal import Decimal
from typing import Any

from pydantic.alias_generators import to_snake

from api.cli.bill import print_lines
from api.cli.common import opened
from api.cli.printing import as_of_then, print_json, print_table
from api.cli.reading import LINES
from api.cli.words import echo, typed
from api.graphql.context import Context
from api.graphql.outputs.invoice import Invoice
from api.graphql.outputs.rebilling import InvoiceRun
from api.graphql.schema import ask
from domain.invoicing.events import Document
from domain.kernel.errors import NotFound
from domain.kernel.events import Event
from domain.kernel.messages import ENGLISH, Formula, Message, listed
from domain.ledger.repository import Repository
from infra.commands.invoice_runs import Run
from infra.commands.use_case import C, UseCase
from infra.documents.printable import in_batches
from infra.locale.catalogue import catalogue, command_line_locale
from infra.store.writer import Origin
from projections.invoicing.warnings import about_network, about_set_off

HEAD = """number kind network customer from to issuedOn dueOn position net vatPercent vat gross advances payable
  event { point } corrects { number }"""
_WHOLE = f"{HEAD} reason notes(language: $language) checkpoint {{ position digest }} corrections {{ number }} {LINES}"
_WHOLE += " vatSummary { percent net vat }"
_ONE = f"""query($number: ID!, $asOf: AsOf, $language: Language!) {{
  invoice(number: $number, asOf: $asOf) {{ {_WHOLE} }} }}"""


NAMED_POINTS = 10
_SKIPPED = ("point", "customer", "from", "to", "invoice", "code", "message")


def print_documents(documents: list[Any]) -> None:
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
    declared = [tuple(map(typed, each.values())) for each in document["vatSummary"]]
    for percent, net, vat in declared if [each[1] for each in declared] != [typed(document["net"])] else ():
        echo(Message("After the advances it declares {net} € at {percent} %, with {vat} € of VAT.", net, percent, vat))
    for note in document["corrections"]:
        echo(Message("Corrected by {number}", note["number"]))
    echo(Message("Checkpoint {checkpoint}", "{position}:{digest}".format(**document["checkpoint"])))


def print_run(context: Context, run: Run, as_json: bool) -> None:
    """Print what a run issued and left out. As JSON, it is what the API would answer."""
    answer = InvoiceRun(view=context.view(), run=run)
    issued = list(map(_head_of, invoices := answer.issued()))
    skipped = [{name: getattr(each, name.replace("from", "from_")) for name in _SKIPPED} for each in answer.skipped()]
    if as_json:
        return print_json({"issued": issued, "skipped": skipped, "notYetDue": run.not_yet_due})
    if issued:
        print_documents(issued)
        echo()
    print_left_out(skipped, run.not_yet_due)
    for network in dict.fromkeys(str(document["network"]) for document in issued):
        _warn(context, network)
    for repo, event in in_batches(answer.view.repo, (each.issued for each in invoices if each.advances)):
        _warn_of_advances(repo, event.fact)
    net = sum((Decimal(str(document["net"])) for document in issued), Decimal("0.00"))
    return echo(Message("Issued {count}, for {net} € net. Left out {skipped}.", len(issued), net, len(skipped)))


def print_left_out(skipped: list[Any], not_yet_due: list[str]) -> None:
    if skipped:
        rows = ((s["point"], s["from"], s["to"], f"{s['code']}: {s['message']}") for s in skipped)
        print_table(Message("Point | From | To | *Why it was left out"), rows)
        echo()
    if not_yet_due:
        some = listed([*not_yet_due[:NAMED_POINTS], *["…"] * (len(not_yet_due) > NAMED_POINTS)])
        echo(Message("Points whose billing cycle ends later: {count} ({points}).", len(not_yet_due), some))


def _warn(context: Context, network: str) -> None:
    for warning in about_network(context.session.at(), network):
        echo(Message("Warning: {warning}", warning), err=True)


def _warn_of_advances(repo: Repository, document: Document) -> None:
    for warning in about_set_off(repo, document):
        echo(Message("Warning: {warning}", Formula("{}: {}", document.number, warning)), err=True)


def _head_of(invoice: Invoice) -> dict[str, object]:
    """The fields of `HEAD`."""
    names, corrects = HEAD.splitlines()[0].split(), invoice.corrects()
    head = {name: getattr(invoice, "from_" if name == "from" else to_snake(name)) for name in names}
    point = {"point": invoice.issued.fact.point}
    return head | {"kind": invoice.kind.value, "event": point, "corrects": corrects and {"number": corrects.number}}


def fetch_document(context: Context, number: str, as_of: object = None) -> Any:
    if (document := ask(context, _ONE, number=number, asOf=as_of)["invoice"]) is None:
        raise NotFound("There is no invoice {number}{when}.", number, as_of_then(as_of))
    return document


def issue_one(use_case: UseCase[C, Event[Document]], command: C, actor: str, as_json: bool) -> None:
    with opened(actor) as context:
        issued = use_case(context.session, command, Origin(actor)).fact
        document = fetch_document(context, issued.number)
        _warn_of_advances(context.session.at(), issued)
        _warn(context, document["network"])
    (print_json if as_json else print_document)(document)
