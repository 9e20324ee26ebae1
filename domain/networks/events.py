"""Facts about a whole network."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from domain.decisions.decision import Decision
from domain.kernel.errors import listed
from domain.kernel.events import Fact
from domain.kernel.period import Period
from domain.kernel.streams import network_stream
from domain.networks.low_tariff import Hours


@dataclass(frozen=True)
class DecisionRecorded(Fact):
    """Holds the fully resolved content, so no file can move an old bill."""

    TOPIC = "DecisionRecorded"
    decision: Decision

    @property
    def stream(self) -> str:
        return network_stream(self.decision.network)

    @property
    def about(self) -> Period:
        return self.decision.validity

    @property
    def summary(self) -> str:
        return f"Decision {self.decision.number} sets the tariffs of {self.decision.network} for {self.about}."


@dataclass(frozen=True)
class LevyRecorded(Fact):
    TOPIC = "LevyRecorded"
    network: str
    code: str
    name: str
    day: date
    eur_per_mwh: Decimal

    @property
    def stream(self) -> str:
        return network_stream(self.network)

    @property
    def about(self) -> Period:
        return Period(self.day, self.day)

    @property
    def summary(self) -> str:
        return f"Levy {self.code} ({self.name}) in {self.network} is {self.eur_per_mwh:f} €/MWh from {self.day}."


@dataclass(frozen=True, kw_only=True)
class NetworkHoursRecorded(Hours):
    TOPIC = "NetworkHoursRecorded"
    network: str
    rate: str

    @property
    def stream(self) -> str:
        return network_stream(self.network)

    @property
    def summary(self) -> str:
        return (
            f"The low band of rate {self.rate} in {self.network} is {listed(self.windows) or 'never'} from {self.day}."
        )
