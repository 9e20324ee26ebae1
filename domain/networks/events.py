"""Facts about a whole network."""

import unicodedata
from abc import abstractmethod
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, ClassVar, Self

from domain.decisions.decision import Decision
from domain.kernel.energy import Energy
from domain.kernel.events import LEFT_OUT_IF_EMPTY, NO_LINKS, Audience, Fact, Links, same
from domain.kernel.messages import Message, listed, sentences
from domain.kernel.period import Period
from domain.kernel.streams import network_stream
from domain.networks.low_tariff import Hours


class NetworkFact(Fact):
    audience: ClassVar[Audience] = Audience.EVERY_CUSTOMER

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
class PriceFact(NetworkFact):
    """A price that the operator records. It holds from its day until the next, or until its own end."""

    audience, links = Audience.WHO_PAYS_IT, NO_LINKS
    network: str
    code: str
    name: str
    day: date

    @property
    @abstractmethod
    def last_day(self) -> date | None: ...

    @property
    def stream(self) -> str:
        return network_stream(self.network)

    @property
    def about(self) -> Period:
        return Period(self.day, self.last_day or self.day)

    def repeats(self, earlier: Self, /) -> bool:
        """Whether the earlier price runs on through it, so that it cuts no line."""
        return False

    def _ending(self, summary: Message) -> Message:
        return sentences(summary, self.last_day and Message("Its last day is {day}.", self.last_day))


@dataclass(frozen=True)
class LevyRecorded(PriceFact):
    TOPIC = "LevyRecorded"
    supersedes = same("code", "group", "day")
    eur_per_mwh: Decimal
    group: Annotated[str | None, LEFT_OUT_IF_EMPTY] = None
    to: Annotated[date | None, LEFT_OUT_IF_EMPTY] = None
    with_electricity_only: Annotated[bool, LEFT_OUT_IF_EMPTY] = False
    spares_households: Annotated[bool, LEFT_OUT_IF_EMPTY] = False

    @property
    def last_day(self) -> date | None:
        return self.to

    def repeats(self, earlier: Self, /) -> bool:
        is_plain = not any(each.group or each.to or each.with_electricity_only for each in (self, earlier))
        return is_plain and (self.eur_per_mwh, self.spares_households) == (
            earlier.eur_per_mwh,
            earlier.spares_households,
        )

    def clashes_with(self, other: Self, /) -> bool:
        """Whether the two codes differ only in case. Both would then be billed."""
        return differ_in_case(self.code, other.code)

    @property
    def summary(self) -> Message:
        values = self.code, self.name, self.network, self.eur_per_mwh, self.day
        return sentences(
            self._ending(Message("Levy {code} ({name}) in {network} is {eur_per_mwh} €/MWh from {day}.", *values)),
            self.group and Message("It is the price of group {group}.", self.group),
            self.with_electricity_only and Message("Only those who buy their electricity from the operator pay it."),
            self.spares_households and Message("Points on a household rate do not pay it."),
        )


@dataclass(frozen=True)
class PriceListRecorded(PriceFact):
    """What the operator sells electricity for."""

    TOPIC = "PriceListRecorded"
    supersedes = same("code", "day")
    eur_per_mwh: Energy
    monthly_fee: Decimal | None = None
    to: date | None = None

    @property
    def last_day(self) -> date | None:
        return self.to

    @property
    def summary(self) -> Message:
        values = self.code, self.name, self.network, self.eur_per_mwh, self.day
        return sentences(
            self._ending(Message("Price list {code} ({name}) in {network} is {price} €/MWh from {day}.", *values)),
            self.monthly_fee and Message("Its fee is {fee} € a month.", self.monthly_fee),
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


def differ_in_case(code: str, other: str) -> bool:
    """Two such codes are a slip of the hand."""
    return code != other and len({unicodedata.normalize("NFKC", each).casefold() for each in (code, other)}) == 1


AnyNetworkFact = DecisionRecorded | LevyRecorded | PriceListRecorded | NetworkHoursRecorded
