"""Facts that set or change the terms of a supply point."""

from dataclasses import dataclass, field
from datetime import date

from domain.contracts.connection import DetailChanges, Details, Rk
from domain.kernel.errors import listed
from domain.kernel.events import Fact, SourceFile
from domain.kernel.grid import Breaker, Voltage
from domain.kernel.period import Period
from domain.kernel.streams import contract_stream


@dataclass(frozen=True, kw_only=True)
class ContractFact(Fact):
    point: str

    @property
    def stream(self) -> str:
        return contract_stream(self.point)


@dataclass(frozen=True, kw_only=True)
class Change(ContractFact):
    """Takes effect on a day and holds until the next change."""

    day: date

    @property
    def about(self) -> Period:
        return Period(self.day, self.day)


@dataclass(frozen=True, kw_only=True)
class Requested(ContractFact):
    """What a customer asks for, within waits and deadlines that the operator can lift."""

    requested_on: date | None = None
    override: str | None = None


@dataclass(frozen=True, kw_only=True)
class PointConnected(Change):
    TOPIC = "PointConnected"
    network: str
    customer: str
    voltage: Voltage
    rate: str
    details: Details
    breaker: Breaker | None = None
    mrk_kw: int | None = None
    rk: Rk | None = None
    source: SourceFile | None = field(default=None, compare=False)

    @property
    def summary(self) -> str:
        return f"{self.point} is connected to {self.network} for {self.customer} from {self.day}, on rate {self.rate}."


@dataclass(frozen=True, kw_only=True)
class RkChanged(Change, Requested):
    TOPIC = "RkChanged"
    rk: Rk

    @property
    def summary(self) -> str:
        return f"The RK of {self.point} is {self.rk} from {self.day}."


@dataclass(frozen=True, kw_only=True)
class MrkChanged(Change):
    TOPIC = "MrkChanged"
    kw: int

    @property
    def summary(self) -> str:
        return f"The MRK of {self.point} is {self.kw} kW from {self.day}."


@dataclass(frozen=True, kw_only=True)
class BreakerSwapped(Change, Requested):
    TOPIC = "BreakerSwapped"
    breaker: Breaker
    inspection_report: str | None = None

    @property
    def summary(self) -> str:
        return f"The main breaker of {self.point} is {self.breaker} from {self.day}."


@dataclass(frozen=True, kw_only=True)
class RateChanged(Change, Requested):
    TOPIC = "RateChanged"
    rate: str

    @property
    def summary(self) -> str:
        return f"{self.point} is on rate {self.rate} from {self.day}."


@dataclass(frozen=True, kw_only=True)
class CustomerChanged(Change):
    TOPIC = "CustomerChanged"
    customer: str

    @property
    def summary(self) -> str:
        return f"{self.point} supplies {self.customer} from {self.day}."


@dataclass(frozen=True, kw_only=True)
class DetailsChanged(Change, Requested):
    TOPIC = "DetailsChanged"
    changes: DetailChanges

    @property
    def summary(self) -> str:
        names = listed(name.replace("_", " ") for name in self.changes)
        return f"These details of {self.point} change from {self.day}: {names}."


@dataclass(frozen=True, kw_only=True)
class PointDisconnected(Change):
    """`day` is the last day of supply."""

    TOPIC = "PointDisconnected"

    @property
    def summary(self) -> str:
        return f"{self.point} is supplied until {self.day}."
