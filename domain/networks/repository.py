"""Networks and decisions, as they were known at one position."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import partial

from domain.decisions.decision import Decision
from domain.kernel.errors import NotFound
from domain.kernel.events import Event
from domain.kernel.source import EventSource
from domain.kernel.streams import network_stream
from domain.networks.events import DecisionRecorded
from domain.networks.network import Network


class NetworkRepository(EventSource):
    """Folds each network once."""

    def __init__(self, position: int) -> None:
        super().__init__(position)
        self._networks: dict[str, Network] = {}

    @abstractmethod
    def networks_naming(self, decision: str | None = None) -> Sequence[str]:
        """Every network with an event that records this decision, or any, standing or not."""

    def network(self, network_id: str) -> Network:
        if network_id not in self._networks:
            events = self.stream(network_stream(network_id))
            self._networks[network_id] = self.folded("network", partial(Network, network_id, events), events)
        return self._networks[network_id]

    def decision(self, number: str) -> Event[DecisionRecorded] | None:
        recorded = (self.network(network).decisions.get(number) for network in self.networks_naming(number))
        return next(filter(None, recorded), None)

    def decision_content(self, number: str) -> Decision | None:
        event = self.decision(number)
        return event.fact.decision if event else None

    def decisions(self, network: str | None = None) -> list[Event[DecisionRecorded]]:
        """The decisions on record, by network and then as they were issued."""
        networks = self.networks_naming() if network is None else [network]
        events = [event for name in networks for event in self.network(name).decisions.values()]
        return sorted(events, key=lambda event: (event.fact.decision.network, event.fact.decision.precedence))

    def require_decision(self, number: str) -> Event[DecisionRecorded]:
        if (event := self.decision(number)) is None:
            raise NotFound("Decision {number} is not on record.", number)
        return event

    def require_network(self, network_id: str) -> Network:
        network = self.network(network_id)
        if not network.decisions:
            raise NotFound(
                "There is no network {network_id}: no decision for it is on record. Record one first.",
                network_id,
                field="network",
            )
        return network
