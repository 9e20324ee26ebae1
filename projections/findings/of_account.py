"""Findings about a point's invoices and what they need: its advances and disputes, and the parties' details."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Protocol

from domain.contracts.contract import Contract
from domain.disputes.dispute import disputes_at
from domain.kernel.events import Event
from domain.kernel.messages import Message, sentences
from domain.kernel.period import DAY, Period
from domain.ledger.repository import Repository
from domain.parties.details import fault_in
from domain.parties.events import Party, PartyFact
from projections.billing.advances import undocumented_advances
from projections.billing.periods import not_invoiced
from projections.findings.finding import Finding, FindingKind

DAYS_TO_INVOICE = 15
"""After the supply, or after an advance is paid (VAT act, § 73)."""


class Records(Protocol):
    """What only the store knows."""

    def customer(self, customer: str, /) -> Party | None:
        """A customer's name and address, which are kept beside the log."""

    def first_invoiced(self, network: str, /) -> date | None: ...


def left_over_advances(repo: Repository, point: str) -> Iterator[Finding]:
    """Open ones that no invoice is left to set off."""
    book, contract = repo.book(point), repo.contract(point)
    for event in (event for event in book.advances if book.is_open(event.position)):
        paid = event.fact
        supply = contract.supply(paid.customer) if contract else []
        to_invoice = (rest for days in supply for rest in days.without(book.claims(paid.customer)))
        if not any(days.last >= paid.month or days.last == supply[-1].last for days in to_invoice):
            message = Message(
                "No invoice is left to set it off. Pay it back and record that, or issue the note that `rebill` lists."
            )
            told, sources = sentences(paid.summary, message), frozenset({event.position})
            yield Finding(FindingKind.ADVANCE_LEFT_OVER, point, paid.about, told, sources=sources)


def overdue_tax_documents(repo: Repository, point: str, on: date) -> Iterator[Finding]:
    for event in undocumented_advances(repo, point):
        if (paid_on := event.fact.paid_on) and (deadline := paid_on + DAY * DAYS_TO_INVOICE) < on:
            message = sentences(event.fact.summary, Message("Its tax document was due by {day}.", deadline))
            days, sources = Period(paid_on, deadline), frozenset({event.position})
            yield Finding(FindingKind.TAX_DOCUMENT_OVERDUE, point, days, message, sources=sources)


def invalid_details(repo: Repository, contract: Contract, records: Records, on: date) -> Iterator[Finding]:
    """Findings for details that no e-invoice can carry. They are refused now, but an earlier release accepted them."""
    operator = repo.operator(contract.network.id)
    parties: list[tuple[Message, Event[PartyFact] | None, Party | None, list[Period]]] = [
        (Message("The operator"), operator, operator.fact.party if operator else None, contract.supply())
    ]
    for customer in dict.fromkeys(spell.terms.customer for spell in contract.spells):
        whose = Message("Customer {customer}", customer)
        parties.append((whose, repo.customer_event(customer), records.customer(customer), contract.supply(customer)))
    for whose, event, party, supply in parties:
        if event and party and supply and (fault := fault_in(party)):
            days = _latest_days(supply, on)
            message = Message("{whose}: {fault} Record the details again with correction: true.", whose, fault)
            yield Finding(
                FindingKind.DETAILS_INVALID, contract.point, days, message, sources=frozenset({event.position})
            )


def missing_details(repo: Repository, contract: Contract, records: Records, on: date) -> Iterator[Finding]:
    """A customer who has left and was erased lacks theirs on purpose."""
    for customer in (
        dict.fromkeys(s.terms.customer for s in contract.spells) if repo.operator(contract.network.id) else ()
    ):
        supply = contract.supply(customer)
        if records.customer(customer) is None and not (repo.customer_event(customer) and supply[-1].last < on):
            message = Message("{customer} has no name and address on record, so no document can be made.", customer)
            yield Finding(FindingKind.DETAILS_MISSING, contract.point, _latest_days(supply, on), message)


def overdue_invoices(repo: Repository, contract: Contract, records: Records, on: date) -> Iterator[Finding]:
    """The days before a network's first invoice were invoiced elsewhere."""
    first, last = records.first_invoiced(contract.network.id), on - DAY * (DAYS_TO_INVOICE + 1)
    for subject in not_invoiced(repo, contract, Period(first, last)) if first and first < last else ():
        if first and first < subject.period.last <= last:
            deadline = subject.period.last + DAY * DAYS_TO_INVOICE
            message = Message("{period} is not invoiced yet. The law allowed until {day}.", subject.period, deadline)
            yield Finding(FindingKind.INVOICE_OVERDUE, contract.point, subject.period, message)


def overdue_disputes(repo: Repository, point: str, on: date) -> Iterator[Finding]:
    for id, dispute in disputes_at(repo, point).items():
        if dispute.closed is None and dispute.due_on < on:
            opened = dispute.opened.fact
            message = Message("Dispute {id}, about {invoice}, was due on {day}.", id, opened.invoice, dispute.due_on)
            yield Finding(
                FindingKind.DISPUTE_OVERDUE, point, Period(opened.day, dispute.due_on), message, sources=frozenset({id})
            )


def _latest_days(supply: Sequence[Period], on: date) -> Period:
    return Period(supply[-1].first, max(supply[-1].first, min(supply[-1].last, on)))
