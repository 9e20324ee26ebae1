"""Findings about what a point's invoices need: its advances, and the parties' details."""

from collections.abc import Callable, Iterator
from datetime import date

from domain.contracts.contract import Contract
from domain.kernel.events import Event
from domain.kernel.messages import Message, sentences
from domain.kernel.period import Period
from domain.ledger.repository import Repository
from domain.parties.details import fault_in
from domain.parties.events import Party, PartyFact
from projections.findings.finding import Finding, FindingKind

DetailsOf = Callable[[str], Party | None]
"""A customer's name and address, which are kept beside the log."""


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


def invalid_details(repo: Repository, contract: Contract, details_of: DetailsOf, on: date) -> Iterator[Finding]:
    """They are refused now, but an earlier release accepted them."""
    operator = repo.operator(contract.network.id)
    parties: list[tuple[Message, Event[PartyFact] | None, Party | None, list[Period]]] = [
        (Message("The operator"), operator, operator.fact.party if operator else None, contract.supply())
    ]
    for customer in dict.fromkeys(spell.terms.customer for spell in contract.spells):
        whose = Message("Customer {customer}", customer)
        parties.append((whose, repo.customer_event(customer), details_of(customer), contract.supply(customer)))
    for whose, event, party, supply in parties:
        if event and party and supply and (fault := fault_in(party)):
            days = Period(supply[-1].first, max(supply[-1].first, min(supply[-1].last, on)))
            message = Message("{whose}: {fault} Record the details again with correction: true.", whose, fault)
            yield Finding(
                FindingKind.DETAILS_INVALID, contract.point, days, message, sources=frozenset({event.position})
            )
