"""What a row of a list of points says. The fields are named as the commands that record them name theirs."""

from dataclasses import dataclass
from datetime import date

from domain.contracts.connection import BillingCycle, Generator, Metering, Rk, Transformer
from domain.kernel.energy import Energy
from domain.kernel.grid import Breaker, Voltage
from domain.parties.events import Party
from infra.files.cells.place import Place


@dataclass(frozen=True, kw_only=True)
class ListedConnection:
    id: str
    network: str
    customer: str
    from_: date
    voltage: Voltage
    rate: str
    breaker: Breaker | None
    mrk_kw: int | None
    rk: Rk | None
    metering: Metering
    installed_watts: int | None
    occasional: bool
    seasonal: bool
    vulnerable: bool
    transformer: Transformer | None
    reserved_transformer: bool
    generator: Generator | None
    feeder_of: str | None
    billing: BillingCycle | None


@dataclass(frozen=True, kw_only=True)
class ListedMeter:
    serial: str
    dials: Energy
    multiplier: int
    digits: int | None


@dataclass(frozen=True)
class Listed:
    place: Place
    connection: ListedConnection
    tenant: Party | None
    meter: ListedMeter | None
    price_list: str | None
    stated: frozenset[str]
    """The fields that the row speaks of."""
