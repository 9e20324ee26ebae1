"""Inputs that are part of other inputs."""

from decimal import Decimal

import strawberry

from api.graphql.described import about, flag, optional
from domain.contracts.connection import Generator, GeneratorKind, Rk, Transformer
from domain.kernel.grid import Breaker, CoreSheets, RkType
from domain.metering.events import Energy
from projections.advice.assuming import Assumption


@strawberry.input(description="A main breaker. An adjustable one that cannot be sealed is given at its maximum.")
class BreakerInput:
    phases: int = about("1 or 3.")
    amps: int = about("Of each phase.")
    substitute: bool = flag("The main breaker is unknown; this is the device that stands in for it.")

    def value(self) -> Breaker:
        return Breaker(**vars(self))


@strawberry.input(description="A reserved capacity. VN: a type and kW. NN: kW or amps.")
class RkInput:
    type: RkType | None = optional("On VN only.")
    kw: int | None = optional("Whole kW.")
    amps: int | None = optional("Of each phase, on NN, where the decision allows it.")

    def value(self) -> Rk:
        return Rk(**vars(self))


@strawberry.input(description="The transformer that a VN point is metered behind.")
class TransformerInput:
    kva: int = about("Its rating.")
    primary_kv: int = about("Its primary voltage, such as 22.")
    sheets: CoreSheets = about("Its core.")
    loss_percent: Decimal = about("What is added to the metered kWh, as agreed.")
    operator_owned: bool = flag("If so, no no-load losses are added.")

    def value(self) -> Transformer:
        return Transformer(**vars(self))


@strawberry.input(description="A generating plant.")
class GeneratorInput:
    installed_kw: int = about("Its installed power.")
    mrk_kw: int | None = optional("The most that it may export. Left out: the installed kW.")
    kind: GeneratorKind = about("Decides whether it is exempt.", default=GeneratorKind.ORDINARY)
    operator_owned: bool = flag("The network's operator runs it.")

    def value(self) -> Generator:
        return Generator(**vars(self))


@strawberry.input(description="`total`, or both `vt` and `nt`: in kWh, or as a dial shows them before its multiplier.")
class EnergyInput:
    total: Decimal | None = optional("Of a meter with one band.")
    vt: Decimal | None = optional("In the high band.")
    nt: Decimal | None = optional("In the low band.")

    def value(self) -> Energy:
        return Energy(**vars(self))


@strawberry.input(name="Assumption", description="Holds for the whole period; records nothing.")
class AssumptionInput:
    rate: str | None = optional("Another rate.")
    breaker: BreakerInput | None = optional("Another main breaker. An RK outside its range moves to the nearer end.")
    rk: RkInput | None = optional("Another RK, within the decision's range.")

    def value(self) -> Assumption:
        return Assumption(
            self.rate, self.breaker.value() if self.breaker else None, self.rk.value() if self.rk else None
        )
