"""Which payments are advances for VAT: only those that came in before their supply had ended."""

from datetime import date

from domain.invoicing.events import AdvanceRecorded
from domain.kernel.events import Event
from domain.ledger.repository import Repository
from projections.billing.periods import periods_of


def supply_ended_before(repo: Repository, advance: AdvanceRecorded) -> date | None:
    """The last day of the billing period that holds the advance's month, if it was paid after that.

    If the customer left before that month, it is their last day.
    """
    if (contract := repo.contract(advance.point)) is None or advance.paid_on is None:
        return None
    periods = periods_of(contract, advance.customer, advance.about) or contract.supply(advance.customer)
    return periods[-1].last if periods and advance.paid_on > periods[-1].last else None


def needs_tax_document(repo: Repository, advance: AdvanceRecorded) -> bool:
    return advance.paid_on is not None and supply_ended_before(repo, advance) is None


def undocumented_advances(repo: Repository, point: str) -> list[Event[AdvanceRecorded]]:
    """The point's open advances that need a tax document, and have none yet."""
    book = repo.book(point)
    waiting = (each for each in book.advances if book.is_open(each.position) and not book.tax_document(each.position))
    return [each for each in waiting if needs_tax_document(repo, each.fact)]
