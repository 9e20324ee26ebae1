"""What may be recorded about the operator and the customers."""

from typing import assert_never

from domain.kernel.errors import Conflict
from domain.kernel.events import Event, Fact, repeated
from domain.kernel.values import check_at_most
from domain.parties.events import AnyPartyFact, CustomerErased, CustomerRecorded, OperatorRecorded
from domain.parties.repository import PartyRepository

LONGEST_PAYMENT_DAYS = 365
LAST_SERIES = 99


def admit_party_fact(fact: AnyPartyFact, repo: PartyRepository) -> Event[Fact] | None:
    match fact:
        case OperatorRecorded():
            repo.require_network(fact.network)
            check_at_most("paymentDays", fact.payment_days, LONGEST_PAYMENT_DAYS)
            check_at_most("series", fact.series or 0, LAST_SERIES)
            require_own_series(fact, repo)
            return repeated(repo.operator(fact.network), fact)
        case CustomerRecorded():
            return repeated(repo.customer_event(fact.customer), fact)
        case CustomerErased():
            return None
        case _:
            assert_never(fact)


def require_own_series(fact: OperatorRecorded, repo: PartyRepository) -> None:
    if fact.series and any(other.series == fact.series for other in repo.other_operators(fact.network)):
        raise series_taken(fact.series)


def series_taken(series: int) -> Conflict:
    """The error for a series that is in use. It names no network, since a confined token may not know of the other."""
    return Conflict("Series {series} is another network's.", series, field="series")
