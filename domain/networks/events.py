"""Facts about a whole network."""

import unicodedata
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, Self

from domain.decisions.decision import Decision
from domain.kernel.events import NO_LINKS, Audience, Fact, Links, same
from domain.kernel.messages import Message, listed
from domain.kernel.period import Period
from domain.kernel.streams import network_stream
from domain.networks.low_tariff import Hours


class NetworkFact(Fact):
    audience = Audience.EVERY_CUSTOMER

    def clashes_with(self, other: Any, /) -> bool:
        return False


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

    def clashes_with(self, other: Self, /) -> bool:
        """Codes that differ only in case are a slip, and both would be billed."""
        return self.code != other.code and _caseless(self.code) == _caseless(other.code)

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


def _caseless(code: str) -> str:
    return unicodedata.normalize("NFKC", code).casefold()


AnyNetworkFact = DecisionRecorded | LevyRecorded | NetworkHoursRecorded
