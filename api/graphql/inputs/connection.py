"""Connecting a point, and changing what its connection states."""

from dataclasses import fields
from datetime import date
from typing import Any, cast

import strawberry
from strawberry import Maybe

from api.graphql.described import about, first_day, flag, optional
from api.graphql.inputs.base import FactInput, PointInput, RequestInput
from api.graphql.inputs.parts import BreakerInput, GeneratorInput, RkInput, TransformerInput
from domain.contracts.changes import DetailsChanged, PointConnected, PointDisconnected
from domain.contracts.connection import DetailChanges, Details, Metering
from domain.kernel.grid import Voltage
from domain.ledger.repository import Repository

_DETAILS = [field.name for field in fields(Details)]


@strawberry.input(description="A new supply point, or a new spell of supply after a disconnection.")
class ConnectPointInput(FactInput):
    id: strawberry.ID = about(
        "An EIC, or the operator's own number. 16 characters that start like an EIC must pass its check."
    )
    network: strawberry.ID = about("A network that has a decision on record.")
    customer: strawberry.ID = about("The customer's id. The log is never erased, so do not use a name.")
    from_: date = first_day("The first day of supply.")
    voltage: Voltage = about("To change it later, disconnect and connect again.")
    metering: Metering = about("NONE only with a rate for unmetered loads.")
    rate: str = about("The rate's code, as the decision prints it.")
    breaker: BreakerInput | None = optional("On NN, where it is also the MRK.")
    mrk_kw: int | None = optional("On VN. On NN only if the MRK is agreed in kW.")
    rk: RkInput | None = optional("On VN, and on an NN point with metering A or B.")
    installed_watts: int | None = optional("Of an unmetered load.")
    occasional: bool = flag("An unmetered load that runs only now and then, such as a siren.")
    seasonal: bool = flag("A seasonal VN point can agree a lower RK.")
    vulnerable: bool = flag("A vulnerable NN customer is spared some charges.")
    transformer: TransformerInput | None = optional("Given when the meter is on the transformer's low side.")
    reserved_transformer: bool = flag("An outlet of the operator's station that is kept on the VN rate.")
    generator: GeneratorInput | None = optional("The point's own plant.")
    downstream_generator: GeneratorInput | None = optional("A third party's plant in a network behind this point.")
    feeder_of: strawberry.ID | None = optional("The standard point whose additional feeder this is.")
    onward_supply: bool = flag("A feeder that serves the operator's onward supply.")
    sub_network: bool = flag("The point feeds another network.")
    common_parts: bool = flag("A block's common parts, declared a household.")
    traction_lead: strawberry.ID | None = optional("The lead point of its traction group. The lead names itself.")

    def fact(self, repo: Repository) -> PointConnected:
        return PointConnected(
            point=self.id,
            network=self.network,
            customer=self.customer,
            day=self.from_,
            voltage=self.voltage,
            rate=self.rate,
            breaker=_value(self.breaker),
            mrk_kw=self.mrk_kw,
            rk=_value(self.rk),
            details=Details(**{name: _value(getattr(self, name)) for name in _DETAILS}),
        )


@strawberry.input(description="The details that change. One that is left out stays; null removes one.")
class ChangeConnectionInput(PointInput, RequestInput):
    from_: date = first_day("The day on which it takes effect. A transformer or a feeder changes on a 1st.")
    metering: Maybe[Metering] = optional("An NN point that moves to C loses its RK.")
    installed_watts: Maybe[int | None] = optional("Of an unmetered load.")
    occasional: Maybe[bool] = optional("Whether an unmetered load runs only now and then.")
    seasonal: Maybe[bool] = optional("Whether a VN point is seasonal.")
    vulnerable: Maybe[bool] = optional("Whether the customer is vulnerable.")
    transformer: Maybe[TransformerInput | None] = optional("The transformer that the meter is behind.")
    reserved_transformer: Maybe[bool] = optional("Whether it is an outlet of the operator's station.")
    generator: Maybe[GeneratorInput | None] = optional("The point's own plant.")
    downstream_generator: Maybe[GeneratorInput | None] = optional("A third party's plant further down.")
    feeder_of: Maybe[strawberry.ID | None] = optional("The standard point whose additional feeder this is.")
    onward_supply: Maybe[bool] = optional("Whether the feeder serves the operator's onward supply.")
    sub_network: Maybe[bool] = optional("Whether the point feeds another network.")
    common_parts: Maybe[bool] = optional("Whether these are common parts, declared a household.")
    traction_lead: Maybe[strawberry.ID | None] = optional("The lead point of its traction group.")

    def fact(self, repo: Repository) -> DetailsChanged:
        changes = {name: _value(given.value) for name in _DETAILS if (given := getattr(self, name))}
        return DetailsChanged(
            point=self.point,
            day=self.from_,
            changes=cast(DetailChanges, changes),
            requested_on=self.requested_on,
            override=self.override,
        )


@strawberry.input(description="The end of a spell of supply.")
class DisconnectPointInput(PointInput):
    last_day: date = about("The last day of supply. To move it later, retract this event.")

    def fact(self, repo: Repository) -> PointDisconnected:
        return PointDisconnected(point=self.point, day=self.last_day)


def _value(given: object) -> Any:
    return given.value() if isinstance(given, BreakerInput | RkInput | TransformerInput | GeneratorInput) else given
