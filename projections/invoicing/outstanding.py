"""Today's bill against what was invoiced."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from domain.errors import Conflict, LedgerError, NotFound
from domain.exact import total
from domain.facts.invoicing import Document, SetOff
from domain.invoicing.book import Invoiced
from domain.knowledge import Knowledge
from domain.period import OPEN_END, Period
from projections.bill import Bill, Subject
from projections.replay.difference import Difference


@dataclass(frozen=True)
class Stale:
    """An invoice that today's knowledge would change."""

    invoiced: Invoiced
    difference: Difference | None
    problem: LedgerError | None = None
    """Why no note can put it right."""
    advances: Decimal = Decimal("0.00")
    """Those that came in after the customer's last invoice."""


def subject_of(invoiced: Invoiced) -> Subject:
    """Only the customer's own days, so a handover that is recorded late gives a credit."""
    invoice = invoiced.invoice.fact
    return Subject(invoice.point, invoice.claim, invoice.customer)


def subject_of_document(knowledge: Knowledge, document: Document) -> Subject:
    """A note stands for its invoice."""
    return subject_of(knowledge.book(document.point).of(document))


def bill_today(knowledge: Knowledge, invoiced: Invoiced) -> Bill:
    invoice = invoiced.invoice.fact
    if (contract := knowledge.contract(invoice.point)) is None:
        raise NotFound(
            f"The connection of point {invoice.point} was retracted. Connect it anew, or reverse its invoice."
        )
    if contract.network.id != invoice.network:
        raise Conflict(f"Point {invoice.point} is now in another network. Reverse the invoice, and issue one there.")
    return subject_of(invoiced).bill(knowledge)


def advances_due(
    knowledge: Knowledge, point: str, customer: str, claim: Period, *, on_note: bool
) -> tuple[SetOff, ...]:
    """Those up to its last month. After the customer's last day no invoice will follow, so then all of them."""
    is_final = all(days.last <= claim.last for days in knowledge.known_contract(point).supply(customer))
    if on_note and not is_final:
        return ()
    return knowledge.book(point).open_advances(customer, OPEN_END if is_final else claim.last)


def late_advances(knowledge: Knowledge, invoiced: Invoiced) -> tuple[SetOff, ...]:
    invoice = invoiced.invoice.fact
    return advances_due(knowledge, invoice.point, invoice.customer, invoice.claim, on_note=True)


def needs_note(knowledge: Knowledge, invoiced: Invoiced, billed: Bill) -> bool:
    has_moved = billed.net != invoiced.net or tuple(billed.days) != invoiced.latest.days
    return has_moved or bool(late_advances(knowledge, invoiced))


def outstanding(knowledge: Knowledge, invoiced: Invoiced) -> Difference:
    if invoiced.reversal:
        return Difference(knowledge, subject_of(invoiced), knowledge.position, [], [])
    return _against(knowledge, invoiced, bill_today(knowledge, invoiced))


def stale_invoices(knowledge: Knowledge, point: str, network: str | None, within: Period) -> Iterator[Stale]:
    for invoiced in knowledge.book(point).in_force:
        invoice = invoiced.invoice.fact
        if network not in (None, invoice.network) or not invoice.period.touches(within):
            continue
        try:
            billed = bill_today(knowledge, invoiced)
        except LedgerError as error:
            if error.is_about_the_store:
                raise
            yield Stale(invoiced, None, error)
            continue
        if (problem := other_vat_rate(knowledge, invoiced)) or needs_note(knowledge, invoiced, billed):
            advances = total(each.amount for each in late_advances(knowledge, invoiced))
            yield Stale(invoiced, _against(knowledge, invoiced, billed), problem, advances)


def _against(knowledge: Knowledge, invoiced: Invoiced, billed: Bill) -> Difference:
    return Difference(knowledge, subject_of(invoiced), invoiced.latest.computed_at, invoiced.lines, billed.lines)


def other_vat_rate(knowledge: Knowledge, invoiced: Invoiced) -> LedgerError | None:
    """A note keeps the invoice's rate."""
    invoice = invoiced.invoice.fact
    try:
        rate = knowledge.vat_rates.on(invoice.days[-1].last)
    except LedgerError as error:
        return error
    if rate.fact.percent == invoice.vat_percent:
        return None
    return Conflict(
        f"It has VAT at {invoice.vat_percent:f} %, and event {rate.position} makes it {rate.fact.percent:f} %."
        " Reverse it, and invoice its days anew."
    )
