"""Facts about a whole network."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from domain.decisions.decision import Decision
from domain.kernel.events import NO_LINKS, Audience, Fact, Links, never, same
from domain.kernel.messages import Message, listed
from domain.kernel.period import Period
from domain.kernel.streams import network_stream
from domain.networks.low_tariff import Hours


class NetworkFact(Fact):
    audience, clashes_with = Audience.EVERY_CUSTOMER, never


@dataclass(frozen=True)
class DecisionRecorded(NetworkFact):
    """Holds the fully resolved content, so no file can move an old bill."""

    TOPIC = "DecisionRecorded"
    supersedes = same("decision.number")
    decision: Decision

    @property
    def stream(self) -> str:
        return network_stream(self.decision.network)

    @property
    def about(self) -> Period:
        return self.decision.validity

    @property
    def summary(self) -> Message:
        return Message(
            "Decision {number} sets the tariffs of {network} for {about}.",
            self.decision.number,
            self.decision.network,
            self.about,
        )

    @property
    def links(self) -> Links:
        return Links(decision=self.decision.number)


@dataclass(frozen=True)
class LevyRecorded(NetworkFact):
    TOPIC = "LevyRecorded"
    links, supersedes = NO_LINKS, same("code", "day")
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
    def summary(self) -> Message:
        return Message(
            "Levy {code} ({name}) in {network} is {eur_per_mwh} €/MWh from {day}.",
            self.code,
            self.name,
            self.network,
            self.eur_per_mwh,
            self.day,
        )


@dataclass(frozen=True, kw_only=True)
class NetworkHoursRecorded(Hours, NetworkFact):
    TOPIC = "NetworkHoursRecorded"
    links, supersedes = NO_LINKS, same("rate", "day")
    network: str
    rate: str

    @property
    def stream(self) -> str:
        return network_stream(self.network)

    @property
    def summary(self) -> Message:
        return Message(
            "The low band of rate {rate} in {network} is {windows} from {day}.",
            self.rate,
            self.network,
            listed(self.windows) or Message("never"),
            self.day,
        )


AnyNetworkFact = DecisionRecorded | LevyRecorded | NetworkHoursRecorded
