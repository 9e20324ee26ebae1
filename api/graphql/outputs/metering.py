"""Consumption, and register meters with their readings."""

from dataclasses import asdict
from datetime import date
from decimal import Decimal

import strawberry

from api.graphql.access import READERS, open_to
from api.graphql.context import View
from api.graphql.described import about, computed, first_day
from api.graphql.outputs.event import Event
from domain.contracts.contract import Contract
from domain.kernel.exact import decimal
from domain.kernel.period import DAY, OPEN_END, Period
from domain.metering.registers import Mark
from projections.billing.bill import check_length
from projections.billing.consumption import consumption
from projections.billing.load import Step


@open_to(READERS, "What was used on a day, or on a month's days.")
class Consumption:
    from_: date = first_day("The first day.")
    to: date = about("The last day.")
    kwh: Decimal | None = about("Null unless every day has data, and is the customer's own.")
    estimated: bool = about("It rests on an estimate, or is a share of a longer span's total.")


def consumption_of(view: View, contract: Contract, period: Period, step: Step) -> list[Consumption]:
    check_length(period)
    own, found = view.sees.own_days(contract.point), []
    if not any(map(period.touches, own)):
        view.sees.require_supplied_days(contract, period)
    for days, used in consumption(view.repo.meter(contract.point), period, step):
        seen = None if days.without(own) else used
        kwh = decimal(seen.value) if seen else None
        found.append(Consumption(from_=days.first, to=days.last, kwh=kwh, estimated=bool(seen and seen.estimated)))
    return found


@open_to(READERS, "A meter's dials at the end of a day: `total`, or `vt` and `nt`.")
class MeterReading:
    on: date = about("The day. The dials of an installation are those of the day before it.")
    total: Decimal | None = about("Of a meter with one band.")
    vt: Decimal | None = about("In the high band.")
    nt: Decimal | None = about("In the low band.")
    estimated: bool = about("Nobody read it.")
    event: Event = about("The event that recorded it.")


@open_to(READERS, "A register meter, from its installation to the next one's.")
class Meter:
    view: strawberry.Private[View]
    marks: strawberry.Private[list[Mark]]
    serial: str = about("Its number.")
    multiplier: int = about("kWh for each unit on a dial.")
    digits: int | None = about("Whole digits on a dial, if they are on record.")
    two_bands: bool = about("It has a dial for VT and one for NT.")
    from_: date = first_day("Its first day.")
    to: date | None = about("Its last day. Null while it is there.")

    @computed("Those that count, oldest first.")
    def readings(self) -> list[MeterReading]:
        recorded = ((mark, self.view.repo.event(mark.position)) for mark in self.marks)
        return [
            MeterReading(
                on=mark.day, **asdict(mark.dials), estimated=mark.estimated, event=Event(view=self.view, event=event)
            )
            for mark, event in recorded
            if event and self.view.sees.event(event)
        ]


def meters_of(view: View, point: str) -> list[Meter]:
    registers, own, found = view.repo.meter(point).registers, view.sees.own_days(point), []
    lasts = [*(register.installed.fact.day - DAY for register in registers[1:]), OPEN_END]
    for register, last in zip(registers, lasts, strict=False):
        fact = register.installed.fact
        if days := list(filter(None, map(Period(fact.day, last).overlap, own))):
            to = None if days[-1].last == OPEN_END else days[-1].last
            found.append(
                Meter(
                    view=view,
                    marks=register.counted,
                    serial=fact.serial,
                    multiplier=fact.multiplier,
                    digits=fact.digits,
                    two_bands=fact.dials.total is None,
                    from_=days[0].first,
                    to=to,
                )
            )
    return found
