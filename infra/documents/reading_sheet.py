"""Who is to be read on a day, and what their meters last showed."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from domain.contracts.connection import Metering
from domain.kernel.energy import Energy
from domain.kernel.period import Period
from domain.metering.events import MeterInstalled
from domain.metering.registers import Mark
from infra.store.repository import StoredRepository


@dataclass(frozen=True)
class Row:
    point: str
    customer: str
    """Their name, or else their id."""
    month: Period
    """The customer's days of the month, up to that day."""
    meter: MeterInstalled | None
    last: Mark | None
    """The latest dials before that day."""
    current: Energy | None
    """That day's dials; without a meter, the kWh of `month`."""


def reading_sheet(start: StoredRepository, network: str, day: date) -> Iterator[Row]:
    """The rows of a sheet for readings.

    A point with metering A or B and no meter is left out: its data comes in files.
    """
    for repo, point in start.each_point(network):
        contract = repo.contract(point)
        terms = contract.terms_on(day) if contract and contract.network.id == network else None
        if not (contract and terms) or terms.details.metering is Metering.NONE:
            continue
        meter, party = repo.meter(point), repo.customer(terms.customer)
        first = next(days.first for days in contract.supply(terms.customer) if day in days)
        named = point, party.name if party else terms.customer, Period(max(first, day.replace(day=1)), day)
        if register := meter.register_on(day):
            last = next((mark for mark in reversed(register.counted) if mark.day < day), None)
            current = next((mark.dials for mark in register.measured if mark.day == day), None)
            yield Row(*named, register.installed.fact, last, current)
        elif not terms.is_monthly:
            used = meter.totals.get(named[2])
            yield Row(*named, None, None, used.fact.kwh if used else None)
