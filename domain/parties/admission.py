"""What may be recorded about the operator and the customers."""

from typing import assert_never

from domain.kernel.events import Event, Fact, repeated
from domain.kernel.values import check_at_most
from domain.parties.events import AnyPartyFact, CustomerErased, CustomerRecorded, OperatorRecorded
from domain.parties.repository import PartyRepository

LONGEST_PAYMENT_DAYS = 365


def admit_party_fact(fact: AnyPartyFact, repo: PartyRepository) -> Event[Fact] | None:
    match fact:
        case OperatorRecorded():
            repo.require_network(fact.network)
            check_at_most("paymentDays", fact.payment_days, LONGEST_PAYMENT_DAYS)
            return repeated(repo.operator(fact.network), fact)
        case CustomerRecorded():
            return repeated(repo.customer_event(fact.customer), fact)
        case CustomerErased():
            return None
        case _:
            assert_never(fact)
