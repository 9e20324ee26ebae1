"""What may be recorded about VAT and advances. Invoices are checked as they are drafted."""

from datetime import date
from typing import assert_never

from domain.invoicing.book import Book
from domain.invoicing.events import (
    AdvanceInvoiceIssued,
    AdvanceRecorded,
    AdvanceRefunded,
    AnyInvoicingFact,
    InvoiceIssued,
    NoteIssued,
    VatRateRecorded,
)
from domain.invoicing.repository import InvoiceRepository
from domain.kernel.errors import Conflict, InvalidInput, NeedsReason
from domain.kernel.events import Event, Fact, repeated
from domain.kernel.exact import cents
from domain.kernel.messages import Message, month_name
from domain.kernel.values import check_at_most


def admit_invoicing_fact(
    fact: AnyInvoicingFact, reason: str | None, repo: InvoiceRepository, today: date
) -> Event[Fact] | None:
    match fact:
        case VatRateRecorded():
            check_at_most("percent", fact.percent, 100)
            if fact.network is not None:
                repo.require_network(fact.network)
            return repeated(repo.vat_rates(fact.network).rates.get((fact.bundled, fact.network or "", fact.day)), fact)
        case AdvanceRecorded():
            _check_advance(fact, reason, repo, today)
        case AdvanceRefunded():
            if fact.day > today:
                raise InvalidInput("{day} is yet to come. Record a refund once it is paid.", fact.day, field="on")
            require_unused(repo.book(fact.point), fact.advance)
        case InvoiceIssued() | AdvanceInvoiceIssued() | NoteIssued():
            pass
        case _:
            assert_never(fact)
    return None


def require_open(book: Book, advance: int) -> None:
    """Refuse an advance that is retracted, set off or paid back."""
    if all(event.position != advance for event in book.advances):
        raise Conflict("The advance of event {advance} was retracted.", advance)
    if document := book.set_off_in(advance):
        raise Conflict("That advance is set off in {number}. Reverse the invoice first.", document.number)
    if refund := book.refunds.get(advance):
        raise Conflict("That advance was paid back, by event {position}. Retract that first.", refund.position)


def require_unused(book: Book, advance: int) -> None:
    """Refuse also one whose VAT a tax document has declared."""
    require_open(book, advance)
    if document := book.tax_document(advance):
        raise Conflict("That advance has the tax document {number}. Reverse that first.", document.number)


def _check_advance(fact: AdvanceRecorded, reason: str | None, repo: InvoiceRepository, today: date) -> None:
    if fact.paid_on and fact.paid_on > today:
        raise InvalidInput("{day} is yet to come. Record an advance once it is paid.", fact.paid_on, field="paidOn")
    if not fact.amount or fact.amount != cents(fact.amount):
        raise InvalidInput("amount must be whole cents above 0, not {amount}.", fact.amount, field="amount")
    if not any(days.touches(fact.about) for days in repo.require_contract(fact.point).supply(fact.customer)):
        raise InvalidInput(
            "Point {point} does not supply {customer} in {month}.", fact.point, fact.customer, month_name(fact.month)
        )
    for event in repo.book(fact.point).advances if reason is None else ():
        if event.fact == fact:
            advice = Message("For a second payment, give a reason.")
            raise NeedsReason("That advance is on record, as event {position}.", event.position, advice=advice)
