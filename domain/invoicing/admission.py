"""What may be recorded about VAT, advances and the parties. Invoices are checked as they are drafted."""

from domain.invoicing.events import AdvanceRecorded, Document, VatRateRecorded
from domain.kernel.errors import Conflict, InvalidInput
from domain.kernel.events import Event, Fact, Retracted
from domain.kernel.exact import cents
from domain.ledger.repository import Repository
from domain.parties.events import CustomerErased, OperatorRecorded

LONGEST_PAYMENT_DAYS = 365


def admit_vat_rate(fact: VatRateRecorded, repo: Repository) -> Event[Fact] | None:
    if fact.percent > 100:
        raise InvalidInput(f"percent must be at most 100, not {fact.percent:f}.")
    earlier = repo.vat_rates.by_day.get(fact.day)
    return earlier if earlier and earlier.fact == fact else None


def admit_operator(fact: OperatorRecorded, repo: Repository) -> Event[Fact] | None:
    repo.require_network(fact.network)
    if fact.payment_days > LONGEST_PAYMENT_DAYS:
        raise InvalidInput(f"paymentDays must be at most {LONGEST_PAYMENT_DAYS}, not {fact.payment_days}.")
    earlier = repo.operator(fact.network)
    return earlier if earlier and earlier.fact == fact else None


def admit_advance(fact: AdvanceRecorded, reason: str | None, repo: Repository) -> None:
    if not fact.amount or fact.amount != cents(fact.amount):
        raise InvalidInput(f"amount must be whole cents above 0, not {fact.amount:f}.")
    if not any(days.touches(fact.about) for days in repo.require_contract(fact.point).supply(fact.customer)):
        raise InvalidInput(f"Point {fact.point} does not supply {fact.customer} in {fact.month:%Y-%m}.")
    for event in repo.book(fact.point).advances if reason is None else ():
        if event.fact == fact:
            raise Conflict(
                f"That advance is on record, as event {event.position}. For a second payment, give a reason."
            )


def refuse_to_retract_the_settled(fact: Retracted, repo: Repository) -> None:
    """Also by way of retractions, of which every second one takes its event away again."""
    target = repo.event(fact.target)
    while target and isinstance(target.fact, Retracted):
        target = repo.event(target.fact.target)
    if target is None:
        return
    if isinstance(target.fact, Document):
        raise Conflict(
            f"Event {target.position} issued {target.fact.number}, which cannot be retracted."
            " Use correctInvoice or reverseInvoice."
        )
    if isinstance(target.fact, CustomerErased):
        raise Conflict("An erasure cannot be undone. Record the details anew.")
    if isinstance(target.fact, AdvanceRecorded) and (
        invoice := repo.book(target.fact.point).set_off_in(target.position)
    ):
        raise Conflict(f"That advance is set off in {invoice.number}. Reverse the invoice first.")
