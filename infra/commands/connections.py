"""Connecting a point, changing what its connection states, and disconnecting it."""

from dataclasses import fields
from datetime import date
from typing import Annotated, cast

from domain.contracts.changes import DetailsChanged, PointConnected, PointDisconnected
from domain.contracts.connection import BillingCycle, DetailChanges, Details, Generator, Metering, Rk, Transformer
from domain.kernel.grid import Breaker, Voltage
from domain.ledger.repository import Repository
from infra.commands.command import Command, Id, Maybe, PointCommand, RequestCommand
from infra.commands.use_case import records

_DETAILS = [detail.name for detail in fields(Details)]


class ConnectPoint(Command):
    """A new supply point, or a new spell of supply after a disconnection."""

    id: Annotated[Id, "An EIC, or the operator's own number. 16 characters that start like an EIC must pass its check."]
    network: Annotated[Id, "A network that has a decision on record."]
    customer: Annotated[Id, "The customer's id. The log is never erased, so do not use a name."]
    from_: Annotated[date, "The first day of supply."]
    voltage: Annotated[Voltage, "To change it later, disconnect and connect again."]
    metering: Annotated[Metering, "NONE only with a rate for unmetered loads."]
    rate: Annotated[str, "The rate's code, as the decision prints it."]
    breaker: Annotated[Breaker | None, "On NN, where it is also the MRK."] = None
    mrk_kw: Annotated[int | None, "On VN. On NN only if the MRK is agreed in kW."] = None
    rk: Annotated[Rk | None, "On VN, and on an NN point with metering A or B."] = None
    installed_watts: Annotated[int | None, "Of an unmetered load."] = None
    occasional: Annotated[bool, "An unmetered load that runs only now and then, such as a siren."] = False
    seasonal: Annotated[bool, "A seasonal VN point can agree a lower RK."] = False
    vulnerable: Annotated[bool, "A vulnerable NN customer is spared some charges."] = False
    transformer: Annotated[Transformer | None, "Given when the meter is on the transformer's low side."] = None
    reserved_transformer: Annotated[bool, "An outlet of the operator's station that is kept on the VN rate."] = False
    generator: Annotated[Generator | None, "The point's own plant."] = None
    downstream_generator: Annotated[Generator | None, "A third party's plant in a network behind this point."] = None
    feeder_of: Annotated[Id | None, "The standard point whose additional feeder this is."] = None
    onward_supply: Annotated[bool, "A feeder that serves the operator's onward supply."] = False
    sub_network: Annotated[bool, "The point feeds another network."] = False
    common_parts: Annotated[bool, "A block's common parts, declared a household."] = False
    traction_lead: Annotated[Id | None, "The lead point of its traction group. The lead names itself."] = None
    billing: Annotated[BillingCycle | None, "With metering C or NONE. Left out: a calendar year."] = None


@records
def connect_point(_: Repository, command: ConnectPoint) -> PointConnected:
    """Begin the supply of a point."""
    return PointConnected(
        point=command.id,
        network=command.network,
        customer=command.customer,
        day=command.from_,
        voltage=command.voltage,
        rate=command.rate,
        breaker=command.breaker,
        mrk_kw=command.mrk_kw,
        rk=command.rk,
        details=Details(**{name: getattr(command, name) for name in _DETAILS}),
    )


class ChangeConnection(PointCommand, RequestCommand):
    """The details that change. One that is left out stays; null removes one."""

    from_: Annotated[date, "The day on which it takes effect. A transformer or a feeder changes on a 1st."]
    metering: Annotated[Maybe[Metering], "An NN point that moves to C loses its RK."] = None
    installed_watts: Annotated[Maybe[int | None], "Of an unmetered load."] = None
    occasional: Annotated[Maybe[bool], "Whether an unmetered load runs only now and then."] = None
    seasonal: Annotated[Maybe[bool], "Whether the point is seasonal."] = None
    vulnerable: Annotated[Maybe[bool], "Whether the customer is vulnerable."] = None
    transformer: Annotated[Maybe[Transformer | None], "The transformer that the meter is behind."] = None
    reserved_transformer: Annotated[Maybe[bool], "Whether it is an outlet of the operator's station."] = None
    generator: Annotated[Maybe[Generator | None], "The point's own plant."] = None
    downstream_generator: Annotated[Maybe[Generator | None], "A third party's plant further down."] = None
    feeder_of: Annotated[Maybe[Id | None], "The standard point whose additional feeder this is."] = None
    onward_supply: Annotated[Maybe[bool], "Whether the feeder serves the operator's onward supply."] = None
    sub_network: Annotated[Maybe[bool], "Whether the point feeds another network."] = None
    common_parts: Annotated[Maybe[bool], "Whether these are common parts, declared a household."] = None
    traction_lead: Annotated[Maybe[Id | None], "The lead point of its traction group."] = None
    billing: Annotated[Maybe[BillingCycle | None], "With metering C or NONE. It changes on a 1st."] = None


@records
def change_connection(_: Repository, command: ChangeConnection) -> DetailsChanged:
    """Change what a connection states."""
    changes = {name: given.value for name in _DETAILS if (given := getattr(command, name))}
    return DetailsChanged(
        point=command.point,
        day=command.from_,
        changes=cast(DetailChanges, changes),
        requested_on=command.requested_on,
        override=command.override,
    )


class DisconnectPoint(PointCommand):
    """The end of a spell of supply."""

    last_day: Annotated[date, "The last day of supply. To move it later, retract this event."]


@records
def disconnect_point(_: Repository, command: DisconnectPoint) -> PointDisconnected:
    """End the supply of a point."""
    return PointDisconnected(point=command.point, day=command.last_day)
