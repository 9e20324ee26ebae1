"""The invoices and the open bills that some new events have moved, for the previews of a write or an import."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from domain.invoicing.book import Invoiced
from domain.invoicing.events import Document
from domain.kernel.errors import LedgerError, Refused
from domain.kernel.period import Period, hull
from domain.ledger.repository import Repository
from projections.billing.bill import Bill, Subject
from projections.billing.periods import not_invoiced
from projections.invoicing.corrections import bill_today, other_vat_rate, subject_of
from projections.reach.rule import Exposure

NetOrCode = Decimal | str
"""A bill's net, or the code of its refusal."""


@dataclass(frozen=True)
class MovedInvoice:
    invoice: Document
    invoiced: Decimal
    """The net of the invoice and its notes."""
    before: Decimal | None
    """Its bill's net without the events. None if it has no bill."""
    after: Decimal | None
    problem: Refused | None
    """Why no note could put it right."""


@dataclass(frozen=True)
class MovedBill:
    point: str
    period: Period
    before: NetOrCode
    after: NetOrCode
    invoice: str | None = None

    @property
    def change(self) -> Decimal | None:
        return None if isinstance(self.before, str) or isinstance(self.after, str) else self.after - self.before


def moved_invoices(before: Repository, after: Repository, point: str, moved: Period | None) -> Iterator[MovedInvoice]:
    """The point's earlier invoices whose amount, days or VAT rate differ. `moved` is as `Exposure` takes it."""
    if not (invoices := [each for each in after.book(point).in_force if each.invoice.position <= before.position]):
        return
    exposure = Exposure(before, after, point, moved)
    for invoiced in (each for each in invoices if subject_of(each) in exposure):
        (then, old_problem), (now, problem) = (_state(repo, invoiced) for repo in (before, after))
        is_same_bill = (then and (then.net, then.days)) == (now and (now.net, now.days))
        if not is_same_bill or bool(old_problem) != bool(problem):
            old, new = (billed.net if billed else None for billed in (then, now))
            yield MovedInvoice(invoiced.invoice.fact, invoiced.net, old, new, problem)


def moved_bills(before: Repository, after: Repository, point: str, moved: Period | None) -> Iterator[MovedBill]:
    """The point's invoices, and its billing periods without one, that new meter data has given another net."""
    extents = [extent for repo in (before, after) if (extent := repo.meter(point).extent)]
    if (contract := after.contract(point)) is None or not extents:
        return
    exposure = Exposure(before, after, point, moved)
    bills: list[tuple[Subject, Period, str | None]] = [
        (subject_of(each), each.invoice.fact.period, each.invoice.fact.number) for each in after.book(point).in_force
    ]
    bills += ((subject, subject.period, None) for subject in not_invoiced(after, contract, hull(extents)))
    for subject, period, number in sorted(bills, key=lambda bill: bill[1]):
        if subject in exposure and (then := _net_or_code(before, subject)) != (now := _net_or_code(after, subject)):
            yield MovedBill(point, period, then, now, number)


def _state(repo: Repository, invoiced: Invoiced) -> tuple[Bill | None, Refused | None]:
    try:
        billed = bill_today(repo, invoiced)
    except Refused as error:
        return None, error
    return billed, other_vat_rate(repo, invoiced, billed)


def _net_or_code(repo: Repository, subject: Subject) -> NetOrCode:
    billed = subject.outcome(repo)
    return billed.code if isinstance(billed, LedgerError) else billed.net
