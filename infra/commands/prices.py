"""The prices that the operator records, levies and electricity, and who pays which."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from domain.contracts.assignments import LevyAssigned, PriceListAssigned
from domain.kernel.energy import Energy
from domain.ledger.repository import Repository
from domain.networks.events import LevyRecorded, PriceListRecorded
from infra.commands.command import Command, Id, PointCommand
from infra.commands.use_case import records


class RecordPrice(Command):
    from_: Annotated[date, "The price's first day."]
    to: Annotated[date | None, "Its last day. A later day that has no price of its own cannot be billed."] = None


class RecordLevy(RecordPrice):
    """Applies from that day until the next price of that code and group. The same day again replaces it."""

    network: Annotated[Id, "The network whose metered points pay it."]
    code: Annotated[str, "Tells one levy from another."]
    name: Annotated[str, "The label of its bill lines."]
    eur_per_mwh: Annotated[Decimal, "The price. 0 ends the charge."]
    group: Annotated[str | None, "The group that pays this price. Left out: those who are in none."] = None
    with_electricity_only: Annotated[bool, "It is due only on days on which the point has a price list."] = False
    spares_households: Annotated[bool, "A point on a household rate does not pay it, as with the excise."] = False


@records
def record_levy(_: Repository, command: RecordLevy) -> LevyRecorded:
    """Set the price of a charge that is passed through."""
    named = command.network, command.code, command.name, command.from_
    who_pays = command.with_electricity_only, command.spares_households
    return LevyRecorded(*named, command.eur_per_mwh, command.group, command.to, *who_pays)


class RecordPriceList(RecordPrice):
    """Applies from that day until the list's next prices. The same day again replaces them."""

    network: Annotated[Id, "The network whose operator sells the electricity."]
    code: Annotated[str, "Tells one list from another."]
    name: Annotated[str, "The tariff's name, as invoices print it."]
    eur_per_mwh: Annotated[Energy, "One price as `total`, or one for each band."]
    monthly_fee: Annotated[Decimal | None, "Euros a month for each point."] = None


@records
def record_price_list(_: Repository, command: RecordPriceList) -> PriceListRecorded:
    """Set the prices at which the operator sells electricity."""
    named = command.network, command.code, command.name, command.from_
    return PriceListRecorded(*named, command.eur_per_mwh, command.monthly_fee, command.to)


class AssignLevy(PointCommand):
    """A group, an exemption, or with neither the end of both. It ends with the customer's supply."""

    from_: Annotated[date, "The 1st of a month, or the customer's first day."]
    code: Annotated[str, "The levy."]
    group: Annotated[str | None, "The group whose price the customer pays."] = None
    exempt: Annotated[bool, "The customer does not pay it."] = False


@records
def assign_levy(repo: Repository, command: AssignLevy) -> LevyAssigned:
    """Say how a point's customer pays a levy."""
    contract = repo.require_contract(command.point)
    if (terms := contract.terms_on(command.from_)) is None:
        raise contract.no_supply_on(command.from_)
    return LevyAssigned(
        point=command.point,
        day=command.from_,
        customer=terms.customer,
        code=command.code,
        group=command.group,
        exempt=command.exempt,
    )


class AssignPriceList(PointCommand):
    """It carries over a handover, and ends with a disconnection."""

    from_: Annotated[date, "Any day of supply, as with a change of supplier."]
    code: Annotated[str | None, "The price list. Null: the point buys its electricity elsewhere."] = None


@records
def assign_price_list(_: Repository, command: AssignPriceList) -> PriceListAssigned:
    """Say on which list a point buys its electricity from the operator."""
    return PriceListAssigned(point=command.point, day=command.from_, code=command.code)
