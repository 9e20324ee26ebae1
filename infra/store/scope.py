"""The networks that a caller is confined to."""

from dataclasses import dataclass

from domain.contracts.changes import PointConnected
from domain.kernel.errors import Forbidden
from domain.kernel.events import Fact, of_kind, standing
from domain.kernel.messages import Message, listed
from domain.kernel.streams import (
    VAT_STREAM,
    contract_stream,
    customer_of,
    customer_stream,
    kind_of,
    network_of,
    point_of,
)
from domain.parties.events import CustomerRecorded
from infra.store.loader import Loader
from projections.replay.filtered import names_customer

_UNCONFINED = ""
"""No network has this id, so no confined caller reaches it."""


@dataclass(frozen=True)
class Scope:
    networks: frozenset[str]
    loader: Loader

    def holds(self, stream: str) -> bool:
        """A customer is within it by any one of their points; before they have one, by who recorded them."""
        networks = self._networks_of(stream)
        # A point or a customer that no network has yet is free for any to take.
        return not networks.isdisjoint(self.networks) if networks else kind_of(stream) is not None

    def require(self, stream: str) -> None:
        if not self.holds(stream):
            raise self._refusal()

    def require_to_write(self, fact: Fact) -> None:
        """What another network also relies on needs that network too."""
        network, customer = fact.links.network, fact.links.customer
        connected_to = {network} if network else set()
        if fact.stream == VAT_STREAM or not self._networks_of(fact.stream) | connected_to <= self.networks:
            raise self._refusal()
        # Else naming another network's customer would be enough to read their details.
        # One whom an unconfined operator recorded is waiting for whichever network connects them.
        if (
            customer
            and (theirs := self._networks_of(customer_stream(customer)) - {_UNCONFINED})
            and theirs.isdisjoint(self.networks)
        ):
            raise Forbidden("The id {customer} is a customer's in another of the ledger's networks.", customer)

    def _networks_of(self, stream: str) -> set[str]:
        if network := network_of(stream):
            return {network}
        customer, point = customer_of(stream), point_of(stream)
        points = self.loader.points_naming(customer) if customer else [point] if point else []
        if customer:
            named = (
                each for each in points if names_customer(standing(self.loader.stream(contract_stream(each))), customer)
            )
            points = list(named) or points
            if not points and (recorded := of_kind(CustomerRecorded, self.loader.stream(stream))):
                return {each for event in recorded for each in event.fact.networks} or {_UNCONFINED}
        return set(filter(None, map(self._network_of_point, points)))

    def _network_of_point(self, point: str) -> str | None:
        """A point's network. After its connection is retracted, it stays where it last was."""
        events = self.loader.stream(contract_stream(point))
        connections = of_kind(PointConnected, standing(events)) or of_kind(PointConnected, events)
        return connections[-1].fact.network if connections else None

    def _refusal(self) -> Forbidden:
        return Forbidden(
            "That reaches beyond the token's networks: {networks}.", listed(sorted(self.networks) or [Message("none")])
        )
