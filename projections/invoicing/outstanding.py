"""Today's bill against what was invoiced."""

from collections.abc import Iterator
from dataclasses import dataclass

from domain.errors import Conflict, LedgerError
from domain.invoicing.book import Invoiced
from domain.knowledge import Knowledge
from domain.period import Period
from projections.bill import Bill, Subject
from projections.replay.difference import Difference


@dataclass(frozen=True)
class Stale:
    """An invoice that today's knowledge would change."""

    invoiced: Invoiced
    difference: Difference | None
    problem: LedgerError | None = None
    """Why no note can put it right."""


def subject_of(invoiced: Invoiced) -> Subject:
    """Only the customer's own days, so a handover that is recorded late gives a credit."""
    invoice = invoiced.invoice.fact
    return Subject(invoice.point, invoice.claim, invoice.customer)


def outstanding(knowledge: Knowledge, invoiced: Invoiced) -> Difference:
    if invoiced.reversal:
        return Difference(knowledge, subject_of(invoiced), knowledge.position, [], [])
    return _against(knowledge, invoiced, subject_of(invoiced).bill(knowledge))


def stale_invoices(knowledge: Knowledge, point: str, network: str | None, within: Period) -> Iterator[Stale]:
    for invoiced in knowledge.book(point).in_force:
        invoice = invoiced.invoice.fact
        if network not in (None, invoice.network) or not invoice.period.touches(within):
            continue
        billed = subject_of(invoiced).outcome(knowledge)
        if isinstance(billed, LedgerError):
            yield Stale(invoiced, None, billed)
            continue
        problem = _other_vat_rate(knowledge, invoiced)
        if problem or billed.net != invoiced.net or tuple(billed.days) != invoiced.latest.days:
            yield Stale(invoiced, _against(knowledge, invoiced, billed), problem)


def _against(knowledge: Knowledge, invoiced: Invoiced, billed: Bill) -> Difference:
    return Difference(knowledge, subject_of(invoiced), invoiced.latest.computed_at, invoiced.lines, billed.lines)


def _other_vat_rate(knowledge: Knowledge, invoiced: Invoiced) -> LedgerError | None:
    """A note keeps the invoice's rate."""
    invoice = invoiced.invoice.fact
    try:
        percent = knowledge.vat_rates.percent_on(invoice.days[-1].last)
    except LedgerError as error:
        return error
    if percent == invoice.vat_percent:
        return None
    return Conflict(
        f"It has VAT at {invoice.vat_percent:f} %, and the rate on record is now {percent:f} %."
        " Reverse it, and invoice its days anew."
    )
