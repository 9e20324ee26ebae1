"""The networks that a caller is confined to."""

from dataclasses import dataclass

from domain.errors import Forbidden
from domain.events import Fact, of_kind, standing
from domain.facts.contract import PointConnected
from domain.streams import VAT_STREAM, contract_stream, customer_of, network_of, point_of
from infra.store.shelf import Shelf


@dataclass(frozen=True)
class Scope:
    networks: frozenset[str]
    shelf: Shelf

    def holds(self, stream: str) -> bool:
        """A customer is within it by any one of their points."""
        networks = self._networks_of(stream)
        return not networks or not networks.isdisjoint(self.networks)

    def require(self, stream: str) -> None:
        if not self.holds(stream):
            raise self._refusal()

    def require_to_write(self, fact: Fact) -> None:
        """What another network also relies on needs that network too."""
        connected_to = {fact.network} if isinstance(fact, PointConnected) else set()
        if fact.stream == VAT_STREAM or not self._networks_of(fact.stream) | connected_to <= self.networks:
            raise self._refusal()

    def _networks_of(self, stream: str) -> set[str]:
        if network := network_of(stream):
            return {network}
        customer, point = customer_of(stream), point_of(stream)
        points = self.shelf.points_naming(customer) if customer else [point] if point else []
        return set(filter(None, map(self._network_of_point, points)))

    def _network_of_point(self, point: str) -> str | None:
        """After its connection is retracted, a point stays where it last was."""
        events = self.shelf.stream(contract_stream(point))
        connections = of_kind(PointConnected, standing(events)) or of_kind(PointConnected, events)
        return connections[-1].fact.network if connections else None

    def _refusal(self) -> Forbidden:
        return Forbidden(f"That reaches beyond the token's networks: {', '.join(sorted(self.networks)) or 'none'}.")
