"""The invoices that some new events would make stale."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from domain.invoicing.book import Invoiced
from domain.invoicing.events import Document
from domain.kernel.errors import Refused
from domain.kernel.events import Fact
from domain.kernel.period import OPEN_END, Period, between, month_of
from domain.ledger.repository import Repository
from domain.metering.events import MeterFact
from projections.billing.bill import Bill
from projections.invoicing.corrections import bill_today, other_vat_rate, subject_of
from projections.invoicing.moved_bills import reach_of


@dataclass(frozen=True)
class MovedInvoice:
    invoice: Document
    before: Decimal | None
    """Its bill's net without the events. None if it has no bill."""
    after: Decimal | None
    problem: Refused | None
    """Why no note could put it right."""


def days_reached(before: Repository, after: Repository, point: str, facts: Sequence[Fact]) -> Period:
    """Meter data moves the spans around it, and any other fact all that follows its first day."""
    days = [fact.about or between(None, None) for fact in facts]
    whole = Period(min(each.first for each in days), max(each.last for each in days))
    is_metered = all(isinstance(fact, MeterFact) for fact in facts) and after.contract(point)
    if is_metered:
        return reach_of(before, after, point, whole)
    # A new meter or a pause in the supply also divides the span before it.
    first = reach_of(before, after, point, whole).first if after.contract(point) else whole.first
    return Period(month_of(first).first, OPEN_END)


def moved_invoices(before: Repository, after: Repository, point: str, days: Period) -> Iterator[MovedInvoice]:
    for invoiced in after.book(point).in_force:
        if invoiced.invoice.position <= before.position and subject_of(invoiced).period.touches(days):
            (then, old_problem), (now, problem) = (_state(repo, invoiced) for repo in (before, after))
            is_same_bill = (then and (then.net, then.days)) == (now and (now.net, now.days))
            if not is_same_bill or bool(old_problem) != bool(problem):
                yield MovedInvoice(invoiced.invoice.fact, then.net if then else None, now.net if now else None, problem)


def _state(repo: Repository, invoiced: Invoiced) -> tuple[Bill | None, Refused | None]:
    try:
        billed = bill_today(repo, invoiced)
    except Refused as error:
        return None, error
    return billed, other_vat_rate(repo, invoiced, billed)
