"""What a connection states about a supply point."""

from dataclasses import dataclass
from decimal import Decimal
from enum import Enum

from typing_extensions import TypedDict

from domain.kernel.grid import CoreSheets, RkType


class Metering(Enum):
    A = "A"
    B = "B"
    C = "C"
    NONE = "NONE"

    @property
    def is_monthly(self) -> bool:
        return self in (Metering.A, Metering.B)


class GeneratorKind(Enum):
    ORDINARY = "ORDINARY"
    HYDRO = "HYDRO"
    ANCILLARY_ONLY = "ANCILLARY_ONLY"


@dataclass(frozen=True)
class Rk:
    """An agreed reserved capacity: a type and kW on VN, kW or amps on NN."""

    type: RkType | None = None
    kw: int | None = None
    amps: int | None = None

    @property
    def value(self) -> int:
        return self.amps or self.kw or 0

    @property
    def unit(self) -> str:
        return "A" if self.amps else "kW"

    def __str__(self) -> str:
        return f"{self.value} {self.unit}" + (f" ({self.type})" if self.type else "")


@dataclass(frozen=True)
class Transformer:
    kva: int
    primary_kv: int
    sheets: CoreSheets
    loss_percent: Decimal
    operator_owned: bool = False


@dataclass(frozen=True)
class Generator:
    installed_kw: int
    mrk_kw: int | None = None
    kind: GeneratorKind = GeneratorKind.ORDINARY
    operator_owned: bool = False

    @property
    def export_limit_kw(self) -> int:
        return self.mrk_kw or self.installed_kw


@dataclass(frozen=True)
class Details:
    """The particulars that have no kind of change of their own."""

    metering: Metering
    installed_watts: int | None = None
    occasional: bool = False
    seasonal: bool = False
    vulnerable: bool = False
    transformer: Transformer | None = None
    reserved_transformer: bool = False
    generator: Generator | None = None
    downstream_generator: Generator | None = None
    feeder_of: str | None = None
    onward_supply: bool = False
    sub_network: bool = False
    common_parts: bool = False
    traction_lead: str | None = None


class DetailChanges(TypedDict, total=False):
    """The details that a change sets. The others stay."""

    metering: Metering
    installed_watts: int | None
    occasional: bool
    seasonal: bool
    vulnerable: bool
    transformer: Transformer | None
    reserved_transformer: bool
    generator: Generator | None
    downstream_generator: Generator | None
    feeder_of: str | None
    onward_supply: bool
    sub_network: bool
    common_parts: bool
    traction_lead: str | None
