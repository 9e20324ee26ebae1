"""What may be recorded about VAT and advances. Invoices are checked as they are drafted."""

from typing import assert_never

from domain.invoicing.events import AdvanceRecorded, AnyInvoicingFact, InvoiceIssued, NoteIssued, VatRateRecorded
from domain.invoicing.repository import InvoiceRepository
from domain.kernel.errors import InvalidInput, NeedsReason
from domain.kernel.events import Event, Fact, repeated
from domain.kernel.exact import cents
from domain.kernel.messages import Message, month_name
from domain.kernel.values import check_at_most


def admit_invoicing_fact(fact: AnyInvoicingFact, reason: str | None, repo: InvoiceRepository) -> Event[Fact] | None:
    match fact:
        case VatRateRecorded():
            check_at_most("percent", fact.percent, 100)
            return repeated(repo.vat_rates.by_day.get(fact.day), fact)
        case AdvanceRecorded():
            _check_advance(fact, reason, repo)
        case InvoiceIssued() | NoteIssued():
            pass
        case _:
            assert_never(fact)
    return None


def _check_advance(fact: AdvanceRecorded, reason: str | None, repo: InvoiceRepository) -> None:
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
