"""A tenant's move: in, out, or over to the next. Each is one command, and can be retracted as one."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from typing import Annotated, Any

from domain.contracts.connection import BillingCycle, Metering, Rk
from domain.contracts.terms import Terms
from domain.kernel.energy import Energy
from domain.kernel.errors import Conflict, InvalidInput, Refused
from domain.kernel.events import Event, Fact
from domain.kernel.grid import Breaker, Voltage
from domain.kernel.messages import listed
from domain.kernel.period import DAY, OPEN_END, Period, joined
from domain.kernel.values import LONGEST_ID
from infra.commands.changes import ChangeCustomer, change_customer
from infra.commands.command import Given, Id, Input, Maybe, PointCommand
from infra.commands.connections import (
    ChangeConnection,
    ConnectPoint,
    DisconnectPoint,
    change_connection,
    connect_point,
    disconnect_point,
)
from infra.commands.metering import InstallMeter, RecordReading, install_meter, record_reading
from infra.commands.newcomers import Newcomer, recognised
from infra.commands.parties import record_customer
from infra.commands.prices import AssignPriceList, assign_price_list
from infra.commands.use_case import UseCase
from infra.ledger import Session
from infra.store.repository import StoredRepository
from infra.store.writer import Origin, key_reused
from projections.findings.of_meter import missing_bands

_Parts = Iterator[tuple[UseCase[Any, Event[Fact]], Input]]
_TERMS = "network", "rate", "metering", "breaker", "mrk_kw", "rk", "installed_watts", "billing"
_ROOM_FOR_A_DAY = len("/2027-01-31/99")


class Move(PointCommand):
    dials: Annotated[Energy | None, "What the meter shows at the move. Needed unless that reading is on record."] = None
    rolled_over: Annotated[bool, "A dial has passed its highest value since the reading before."] = False
    unread: Annotated[bool, "The meter was not read. The kWh between two readings are then shared out by days."] = False


class Arrival(Move):
    from_: Annotated[date, "The newcomer's first day."]
    tenant: Annotated[Newcomer, "Who comes."]
    price_list: Annotated[Maybe[str | None], "Left out: the one that the point had. Null: another supplier."] = None
    vulnerable: Annotated[bool, "The newcomer is a vulnerable customer. That never passes from tenant to tenant."] = (
        False
    )

    @property
    def keyed(self) -> object:
        """The digest stays in the log, so it leaves the newcomer's details out."""
        return replace(self, tenant=Newcomer(customer=self.tenant.customer))


class HandOver(Arrival):
    """Another tenant takes a point over, with no empty day between."""


@UseCase
def hand_over(session: Session, command: HandOver, origin: Origin) -> Event[Fact]:
    """Record the reading, the newcomer and the handover. The point keeps its terms and its meter."""

    def parts(repo: StoredRepository) -> _Parts:
        contract, since = repo.require_contract(command.point), _since(command)
        if (terms := contract.terms_on(command.from_)) is None:
            raise contract.no_supply_on(command.from_)
        customer, details = recognised(repo, command.tenant, _spare_id(command))
        if customer == terms.customer:
            raise InvalidInput("{point} is theirs on {day} already.", command.point, command.from_, field="tenant")
        yield from [(record_customer, details)] if details else []
        yield from _reading(repo, command, command.from_ - DAY)
        yield change_customer, ChangeCustomer(customer=customer, **since)
        # These two are stated also if they stay, so that a late change for an earlier tenant cannot reach this one.
        if terms.voltage is Voltage.NN or command.vulnerable != terms.details.vulnerable:
            yield change_connection, ChangeConnection(vulnerable=Given(command.vulnerable), **since)
        code = command.price_list.value if command.price_list else terms.price_list
        if code or contract.network.price_lists:
            yield assign_price_list, AssignPriceList(code=code, **since)

    return _record(session, command, origin, parts)


class MoveOut(Move):
    """A tenant leaves, and the point stays empty."""

    last_day: Annotated[date, "Their last day of supply."]


@UseCase
def move_out(session: Session, command: MoveOut, origin: Origin) -> Event[Fact]:
    """Record the last reading and the end of supply."""

    def parts(repo: StoredRepository) -> _Parts:
        if (contract := repo.require_contract(command.point)).terms_on(command.last_day) is None:
            raise InvalidInput(contract.no_supply_on(command.last_day).args[0], field="lastDay")
        yield from _reading(repo, command, command.last_day)
        yield disconnect_point, DisconnectPoint(point=command.point, last_day=command.last_day)

    return _record(session, command, origin, parts)


class NewMeter(Input):
    """A register meter that is installed on the newcomer's first day."""

    serial: Annotated[str, "Its serial number."]
    dials: Annotated[Energy, "What it shows."]
    multiplier: Annotated[int, "kWh for each unit on a dial."]
    digits: Annotated[int | None, "Whole digits on a dial. A roll-over needs them."] = None


class MoveIn(Arrival):
    """A tenant comes to an empty point, or to a new one. What is left out is as the point last had it."""

    network: Annotated[Id | None, "Needed for a new point."] = None
    rate: Annotated[str | None, "Needed for a new point. It decides the voltage."] = None
    metering: Annotated[Metering | None, "Needed for a new point."] = None
    breaker: Annotated[Breaker | None, "On NN. Another one also ends the MRK and the RK that were agreed."] = None
    mrk_kw: Annotated[Maybe[int | None], "On VN. On NN only if the MRK is agreed in kW."] = None
    rk: Annotated[Maybe[Rk | None], "On VN, and on an NN point with metering A or B."] = None
    installed_watts: Annotated[Maybe[int | None], "Of an unmetered load."] = None
    billing: Annotated[BillingCycle | None, "With metering C or NONE."] = None
    new_meter: Annotated[NewMeter | None, "Only if one is installed. `dials` are then the old one's last."] = None


@UseCase
def move_in(session: Session, command: MoveIn, origin: Origin) -> Event[Fact]:
    """Record the newcomer, the connection, the price list and the opening reading."""

    def parts(repo: StoredRepository) -> _Parts:
        contract, since, eve = repo.contract(command.point), _since(command), command.from_ - DAY
        if contract and (taken := contract.spells_in(Period(command.from_, OPEN_END))):
            raise Conflict(
                "{point} is not empty from {day}: it is supplied for {supply}."
                " Record a handover, or the move out first.",
                command.point,
                command.from_,
                listed(joined(spell.period for spell in taken)),
                field="from",
            )
        last = contract.spells[-1].terms if contract and contract.spells else None
        customer, details = recognised(repo, command.tenant, _spare_id(command))
        yield from [(record_customer, details)] if details else []
        yield connect_point, _connection(repo, command, customer, last)
        yield from _reading(repo, command, eve)
        if command.new_meter:
            yield install_meter, InstallMeter(**vars(command.new_meter), **since)
        if code := command.price_list.value if command.price_list else last and last.price_list:
            yield assign_price_list, AssignPriceList(code=code, **since)

    return _record(session, command, origin, parts)


def _connection(repo: StoredRepository, command: MoveIn, customer: str, last: Terms | None) -> ConnectPoint:
    stated = ((name, getattr(command, name)) for name in _TERMS)
    given = {name: value.value if isinstance(value, Given) else value for name, value in stated if value is not None}
    values = ({"network": last.network, "rate": last.rate, **vars(last.details)} if last else {}) | given
    for name in (name for name in ("network", "rate", "metering") if name not in values):
        raise InvalidInput(
            "{point} is a new point, so it needs a network, a rate and its metering.", command.point, field=name
        )
    tariff = repo.require_network(values["network"]).nearest_tariff(values["rate"], command.from_)
    # With an unknown rate, the connection's own check says which rates there are.
    voltage = tariff.rate.voltage if tariff else last.voltage if last else Voltage.NN
    # An MRK and an RK go with their voltage and their breaker, and on NN an RK also with a quarter-hour meter.
    if last and (voltage, given.get("breaker", last.breaker)) == (last.voltage, last.breaker):
        has_rk = voltage is Voltage.VN or values["metering"].is_monthly
        values = {"breaker": last.breaker, "mrk_kw": last.agreed_mrk_kw, "rk": last.rk if has_rk else None} | values
    values |= {"voltage": voltage, "vulnerable": command.vulnerable}
    return ConnectPoint(id=command.point, customer=customer, from_=command.from_, **values)


def _reading(repo: StoredRepository, command: Move, day: date) -> _Parts:
    """The reading at the end of that day. A meter that was not read then must be said to be so."""
    register = repo.meter(command.point).register_on(day)
    if command.dials:
        yield (
            record_reading,
            RecordReading(point=command.point, on=day, dials=command.dials, rolled_over=command.rolled_over),
        )
    elif register and not command.unread and all(mark.day != day for mark in register.counted):
        raise InvalidInput(
            "Give the dials of meter {serial} at the end of {day}, or say that it was not read.",
            register.installed.fact.serial,
            day,
            field="dials",
        )


def _since(command: Arrival) -> dict[str, Any]:
    return {"point": command.point, "from_": command.from_}


def _spare_id(command: Arrival) -> str:
    return f"{command.point[: LONGEST_ID - _ROOM_FOR_A_DAY]}/{command.from_}"


def _record(
    session: Session, command: Move, origin: Origin, parts: Callable[[StoredRepository], _Parts]
) -> Event[Fact]:
    with session.writing() as writer:
        if origin.key and (answered := writer.answer_to(origin.key)):
            if isinstance(command, Arrival) and not _was_of(writer.repo.at(answered.position), command):
                raise key_reused(origin.key, answered.position)
            return answered
        *others, (last, last_command) = parts(writer.repo)
        for use_case, each in others:
            with _naming_its_field(use_case):
                use_case.handle(session, each, replace(origin, key=None))
        with _naming_its_field(last):
            event = last.handle(session, last_command, origin)
        if isinstance(command, Arrival):
            contract, days = writer.repo.require_contract(command.point), Period(command.from_, command.from_)
            for finding in missing_bands(contract, writer.repo.meter(command.point), days):
                raise InvalidInput(finding.message, field="priceList")
        return event


def _was_of(then: StoredRepository, command: Arrival) -> bool:
    """Whether the move that a key recorded was of this newcomer. The key's digest cannot tell."""
    terms = then.require_contract(command.point).terms_on(command.from_)
    party = then.customer(terms.customer) if terms else None
    return party is None or command.tenant.fits(party)


@contextmanager
def _naming_its_field(use_case: UseCase[Any, Any]) -> Iterator[None]:
    """A part's refusal names a field of its own command. The caller needs the move's."""
    try:
        yield
    except Refused as refusal:
        group, field = (
            {record_customer: "tenant", install_meter: "newMeter"}.get(use_case),
            refusal.details.get("field"),
        )
        if group and field not in (None, "reason"):
            refusal.details["field"] = f"{group}.{field}"
        raise
