"""Changes to a contract."""

from typing import Annotated

from domain.contracts.changes import BreakerSwapped, CustomerChanged, MrkChanged, RateChanged, RkChanged
from domain.contracts.connection import Rk
from domain.kernel.grid import Breaker
from domain.ledger.repository import Repository
from infra.commands.command import ChangeCommand, Id, RequestCommand
from infra.commands.use_case import records


class ChangeRk(ChangeCommand, RequestCommand):
    """A new value or type of the reserved capacity."""

    rk: Annotated[Rk, "The new RK."]


@records
def change_rk(_: Repository, command: ChangeRk) -> RkChanged:
    """Change the reserved capacity or its type."""
    return RkChanged(
        point=command.point,
        day=command.from_,
        rk=command.rk,
        requested_on=command.requested_on,
        override=command.override,
    )


class ChangeMrk(ChangeCommand):
    """A new maximum reserved capacity. An RK outside its range moves to the nearer end."""

    kw: Annotated[int, "The new MRK. On NN it becomes amperes, rounded up, and takes the breaker's place."]


@records
def change_mrk(_: Repository, command: ChangeMrk) -> MrkChanged:
    """Change the maximum reserved capacity."""
    return MrkChanged(point=command.point, day=command.from_, kw=command.kw)


class SwapBreaker(ChangeCommand, RequestCommand):
    """A new main breaker, which is also the new MRK."""

    breaker: Annotated[Breaker, "The new breaker."]
    inspection_report: Annotated[str | None, "The inspection report's reference. A smaller breaker may need one."] = (
        None
    )


@records
def swap_breaker(repo: Repository, command: SwapBreaker) -> BreakerSwapped:
    """Change the main breaker."""
    return BreakerSwapped(
        point=command.point,
        day=command.from_,
        breaker=command.breaker,
        inspection_report=command.inspection_report,
        requested_on=command.requested_on,
        override=command.override,
    )


class ChangeRate(ChangeCommand, RequestCommand):
    """A new rate. A wrongly assigned one is put right from its first day, with `override`."""

    rate: Annotated[str, "The new rate's code."]


@records
def change_rate(_: Repository, command: ChangeRate) -> RateChanged:
    """Change the rate."""
    return RateChanged(
        point=command.point,
        day=command.from_,
        rate=command.rate,
        requested_on=command.requested_on,
        override=command.override,
    )


class ChangeCustomer(ChangeCommand):
    """A new customer, who takes over the point's terms."""

    customer: Annotated[Id, "The new customer's id."]


@records
def change_customer(_: Repository, command: ChangeCustomer) -> CustomerChanged:
    """Hand a point over to another customer."""
    return CustomerChanged(point=command.point, day=command.from_, customer=command.customer)
