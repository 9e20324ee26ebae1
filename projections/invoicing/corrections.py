"""Today's bill against what was invoiced."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from domain.contracts.contract import Contract
from domain.invoicing.book import Book, Invoiced
from domain.invoicing.events import Document, SetOff
from domain.kernel.errors import Conflict, LedgerError, NotFound, PriceNotOnRecord, Refused
from domain.kernel.exact import total
from domain.kernel.messages import Message, sentences
from domain.kernel.period import DAY, OPEN_END, Period
from domain.ledger.repository import Repository
from projections.billing.adjustment import InvoiceSubject
from projections.billing.bill import Bill, Subject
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


def subject_of(invoiced: Invoiced) -> InvoiceSubject:
    """The bill that an invoice stands for. It has only the customer's own days, so a late handover gives a credit."""
    invoice = invoiced.invoice.fact
    return InvoiceSubject(invoice.point, invoice.claim, invoice.customer, position=invoiced.invoice.position)


def subject_of_document(repo: Repository, document: Document) -> Subject:
    """A note stands for its invoice."""
    return subject_of(repo.book(document.point).of(document))


def bill_today(repo: Repository, invoiced: Invoiced) -> Bill:
    """The bill for an invoice's days, from what is known now."""
    invoice = invoiced.invoice.fact
    if (contract := repo.contract(invoice.point)) is None:
        raise NotFound(
            "The connection of point {point} was retracted. Connect it anew, or reverse its invoice.", invoice.point
        )
    if contract.network.id != invoice.network:
        raise Conflict(
            "Point {point} is now in another network. Reverse the invoice, and issue one there.", invoice.point
        )
    return subject_of(invoiced).bill(repo)


def is_bundled_in(contract: Contract, customer: str, month: Period) -> bool:
    """Decides an advance's VAT rate."""
    return any(spell.terms.is_bundled for spell in contract.spells_in(month) if spell.terms.customer == customer)


def advances_due(repo: Repository, point: str, customer: str, claim: Period, *, on_note: bool) -> tuple[SetOff, ...]:
    """The advances that an invoice sets off: those up to its last month, or all if it is the customer's last."""
    contract, book = repo.require_contract(point), repo.book(point)
    if all(days.last <= claim.last for days in contract.supply(customer)):
        return book.open_advances(customer, OPEN_END)
    if on_note:
        return ()
    due = book.open_advances(customer, claim.last)
    if not _changes_supplier_within_month(contract, claim.last):
        return due
    # What was paid for the month after the change is an advance on its later days, and is taxed as one.
    paid = ((each.position, each.fact) for each in book.advances if claim.last in each.fact.about)
    later = {position for position, fact in paid if fact.paid_on and fact.paid_on > claim.last}
    return tuple(each for each in due if each.advance not in later)


def _changes_supplier_within_month(contract: Contract, last: date) -> bool:
    before, after = contract.terms_on(last), contract.terms_on(last + DAY)
    if before is None or after is None or (last + DAY).day == 1:
        return False
    return before.customer == after.customer and before.is_bundled != after.is_bundled


def late_advances(repo: Repository, invoiced: Invoiced) -> tuple[SetOff, ...]:
    """The advances that came in after the customer's last invoice, which a note must set off."""
    invoice = invoiced.invoice.fact
    return advances_due(repo, invoice.point, invoice.customer, invoice.claim, on_note=True)


def needs_note(repo: Repository, invoiced: Invoiced, billed: Bill) -> bool:
    has_moved = billed.net != invoiced.net or tuple(billed.days) != invoiced.latest.days
    return has_moved or bool(late_advances(repo, invoiced))


def correction_due(repo: Repository, invoiced: Invoiced) -> Difference:
    """What a correction would charge or credit now."""
    if invoiced.reversal or invoiced.is_advance:
        return Difference(repo, subject_of(invoiced), repo.position, [], [])
    return _against(repo, invoiced, bill_today(repo, invoiced))


def since_issue(repo: Repository, invoiced: Invoiced) -> Difference:
    """How the bill has moved since the invoice itself, whatever notes have followed."""
    if invoiced.is_advance:
        return correction_due(repo, invoiced)
    return _against(repo, Invoiced(invoiced.invoice), bill_today(repo, invoiced))


def invoices_within(book: Book, network: str | None, within: Period) -> list[Invoiced]:
    """The invoices in force that have one of these days, in one network or in any."""
    return [
        each for each in book.in_force if network in (None, each.latest.network) and each.latest.period.touches(within)
    ]


def stale_invoices(repo: Repository, point: str, network: str | None, within: Period) -> Iterator[Stale]:
    """A point's invoices that today's knowledge would change."""
    for invoiced in invoices_within(repo.book(point), network, within):
        try:
            billed = bill_today(repo, invoiced)
        except Refused as error:
            yield Stale(invoiced, None, error)
            continue
        if (problem := other_vat_rate(repo, invoiced, billed)) or needs_note(repo, invoiced, billed):
            advances = total(each.amount for each in late_advances(repo, invoiced))
            yield Stale(invoiced, _against(repo, invoiced, billed), problem, advances)


def _against(repo: Repository, invoiced: Invoiced, billed: Bill) -> Difference:
    return Difference(repo, subject_of(invoiced), invoiced.latest.computed_at, invoiced.lines, billed.lines)


def other_vat_rate(repo: Repository, invoiced: Invoiced, billed: Bill) -> Refused | None:
    """A note keeps the invoice's rate, so it serves only while that is the rate on today's last day of supply."""
    invoice, reverse = invoiced.invoice.fact, Message("Reverse it, and invoice its days anew.")
    if not billed.days:
        return None
    try:
        rates = [repo.vat_rates(invoice.network).on(billed.days[-1].last, bundled=each) for each in billed.bundling]
    except PriceNotOnRecord as error:
        advice = Message("If the invoice's rate of {percent} % was wrong, reverse it.", invoice.vat_percent)
        return PriceNotOnRecord(sentences(error, advice))
    if (rate := next((each for each in rates if each.fact.percent != invoice.vat_percent), None)) is None:
        return None
    is_rebundled = billed.bundling != {invoice.bundled}
    why = is_rebundled and Message("Whether the point buys its electricity from the operator has changed.")
    told = Message(
        "It has VAT at {vat_percent} %, and event {position} makes it {percent} %.",
        invoice.vat_percent,
        rate.position,
        rate.fact.percent,
    )
    return Conflict(sentences(why, told, reverse))
