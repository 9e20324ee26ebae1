"""The operator's and the customers' details, as they were known at one position."""

from domain.kernel.events import Event, of_kind, standing
from domain.kernel.streams import customer_stream, operator_stream
from domain.networks.repository import NetworkRepository
from domain.parties.events import CustomerRecorded, OperatorRecorded
from domain.parties.on_documents import seller_on


class PartyRepository(NetworkRepository):
    def operator(self, network: str) -> Event[OperatorRecorded] | None:
        """The event with the operator's present details."""
        return next(reversed(of_kind(OperatorRecorded, standing(self.stream(operator_stream(network))))), None)

    def seller(self, network: str, document: int) -> OperatorRecorded | None:
        """The operator's details as the document at that position prints them."""
        return seller_on(self.stream(operator_stream(network)), document)

    def other_operators(self, network: str) -> list[OperatorRecorded]:
        others = (self.operator(other) for other in self.networks_naming() if other != network)
        return [event.fact for event in others if event]

    def customer_event(self, customer: str) -> Event[CustomerRecorded] | None:
        """The event that seals the customer's present details."""
        return next(reversed(of_kind(CustomerRecorded, standing(self.stream(customer_stream(customer))))), None)
