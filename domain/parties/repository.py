"""The operator's and the customers' details, as they were known at one position."""

from collections.abc import Sequence
from typing import TypeVar

from domain.kernel.events import Event, of_kind, standing
from domain.kernel.streams import customer_stream, operator_stream
from domain.networks.repository import NetworkRepository
from domain.parties.events import CustomerRecorded, OperatorRecorded, PartyFact

P = TypeVar("P", bound=PartyFact)


class PartyRepository(NetworkRepository):
    """Gives a party's latest details, or with `at` those for the document at that position."""

    def operator(self, network: str, at: int | None = None) -> Event[OperatorRecorded] | None:
        return _in_effect(of_kind(OperatorRecorded, standing(self.stream(operator_stream(network)))), at)

    def other_operators(self, network: str) -> list[OperatorRecorded]:
        others = (self.operator(other) for other in self.networks_naming() if other != network)
        return [event.fact for event in others if event]

    def customer_event(self, customer: str, at: int | None = None) -> Event[CustomerRecorded] | None:
        return _in_effect(of_kind(CustomerRecorded, standing(self.stream(customer_stream(customer)))), at)


def _in_effect(versions: Sequence[Event[P]], position: int | None) -> Event[P] | None:
    """The details when that event was recorded, or else the first, as corrected since."""
    chosen = None
    for version in versions:
        if chosen and position and version.position > position and not version.fact.correction:
            break
        chosen = version
    return chosen
