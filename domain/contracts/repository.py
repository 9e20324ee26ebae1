"""Contracts, as they were known at one position."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import partial

from domain.contracts.changes import PointConnected
from domain.contracts.contract import Contract
from domain.kernel.errors import NotFound
from domain.kernel.events import Event, Fact, of_kind, standing
from domain.kernel.streams import contract_stream
from domain.networks.repository import NetworkRepository


class ContractRepository(NetworkRepository):
    """Folds each contract once."""

    def __init__(self, position: int) -> None:
        super().__init__(position)
        self._contracts: dict[str, Contract | None] = {}

    @abstractmethod
    def points_naming(self, customer: str) -> Sequence[str]:
        """Every point with an event that names the customer, standing or not."""

    def contract(self, point: str) -> Contract | None:
        if point not in self._contracts:
            events = self.stream(contract_stream(point))
            if network_id := self.folded("network id", partial(_network_named, events), events):
                network = self.network(network_id)
                self._contracts[point] = self.folded(
                    "contract", lambda: Contract(standing(events), network), events, network.events
                )
            else:
                self._contracts[point] = None
        return self._contracts[point]

    def require_contract(self, point: str) -> Contract:
        if (contract := self.contract(point)) is None:
            raise NotFound("There is no supply point {point}.", point, field="point")
        return contract


def _network_named(events: Sequence[Event[Fact]]) -> str | None:
    return next((event.fact.network for event in of_kind(PointConnected, standing(events))), None)
