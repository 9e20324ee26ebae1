"""What a connection states about a supply point."""

from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from typing import Annotated

from typing_extensions import TypedDict

from domain.kernel.events import LEFT_OUT_IF_EMPTY
from domain.kernel.grid import CoreSheets, RkType
from domain.kernel.messages import Formula, Message, Worded


class Metering(Enum):
    A = "A"
    B = "B"
    C = "C"
    NONE = "NONE"

    @property
    def is_monthly(self) -> bool:
        return self in (Metering.A, Metering.B)


class BillingCycle(Enum):
    MONTHLY = "MONTHLY"
    QUARTERLY = "QUARTERLY"
    YEARLY = "YEARLY"

    @property
    def months(self) -> int:
        return {"MONTHLY": 1, "QUARTERLY": 3, "YEARLY": 12}[self.name]


class GeneratorKind(Enum):
    ORDINARY = "ORDINARY"
    HYDRO = "HYDRO"
    ANCILLARY_ONLY = "ANCILLARY_ONLY"
    PUMPED_STORAGE = "PUMPED_STORAGE"
    TRACTION = "TRACTION"


@dataclass(frozen=True)
class Rk(Worded):
    """A reserved capacity. VN: a type and kW. NN: kW or amps."""

    type: Annotated[RkType | None, "On VN only."] = None
    kw: Annotated[int | None, "Whole kW."] = None
    amps: Annotated[int | None, "Of each phase, on NN, where the decision allows it."] = None

    @property
    def value(self) -> int:
        return self.amps or self.kw or 0

    @property
    def unit(self) -> str:
        return "A" if self.amps else "kW"

    @property
    def message(self) -> Message:
        return Formula("{} {} ({})" if self.type else "{} {}", self.value, self.unit, self.type)


@dataclass(frozen=True)
class Transformer:
    """The transformer that a VN point is metered behind."""

    kva: Annotated[int, "Its rating."]
    primary_kv: Annotated[int, "Its primary voltage, such as 22."]
    sheets: Annotated[CoreSheets, "Its core."]
    loss_percent: Annotated[Decimal, "What is added to the metered kWh, as agreed."]
    operator_owned: Annotated[bool, "If so, no no-load losses are added."] = False


@dataclass(frozen=True)
class Generator:
    """A generating plant."""

    installed_kw: Annotated[int, "Its installed power."]
    mrk_kw: Annotated[int | None, "The most that it may export. Left out: the installed kW."] = None
    kind: Annotated[GeneratorKind, "Decides whether it is exempt."] = GeneratorKind.ORDINARY
    operator_owned: Annotated[bool, "The network's operator runs it."] = False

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
    billing: Annotated[BillingCycle | None, LEFT_OUT_IF_EMPTY] = None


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
    billing: BillingCycle | None


DETAIL_NAMES = {
    "metering": Message("metering"),
    "installed_watts": Message("installed watts"),
    "occasional": Message("occasional"),
    "seasonal": Message("seasonal"),
    "vulnerable": Message("vulnerable"),
    "transformer": Message("transformer"),
    "reserved_transformer": Message("reserved transformer"),
    "generator": Message("generator"),
    "downstream_generator": Message("downstream generator"),
    "feeder_of": Message("feeder of"),
    "onward_supply": Message("onward supply"),
    "sub_network": Message("sub network"),
    "common_parts": Message("common parts"),
    "traction_lead": Message("traction lead"),
    "billing": Message("billing cycle"),
}
