"""Whether meter data may be recorded."""

from domain.connection import Metering
from domain.contract import Contract
from domain.errors import Conflict, InvalidInput, listed
from domain.events import Event, Fact
from domain.facts.meter import Energy, UsageRecorded
from domain.knowledge import Knowledge
from domain.period import Period, month_of


def admit_usage(fact: UsageRecorded, reason: str | None, knowledge: Knowledge) -> Event[Fact] | None:
    contract, meter, period = knowledge.known_contract(fact.point), knowledge.meter(fact.point), fact.period
    check_bands(fact.kwh, "kwh")
    if earlier := meter.totals.get(period):
        return unchanged(earlier, fact, reason, f"Other usage of point {fact.point} for {period}")
    check_metered(contract, period)
    if any(run.terms.is_monthly for run in contract.runs_in(period)) and not month_of(period.first).covers(period):
        raise InvalidInput(
            f"Point {fact.point} is billed monthly, so its usage must lie in one month, not in {period}."
        )
    for other in meter.totals.values():
        if other.fact.period.touches(period):
            raise Conflict(
                f"{period} cuts across {other.fact.period}, which event {other.position} has on record"
                f" for point {fact.point}. Retract that event, or correct it for the same days."
            )
    return None


def unchanged(earlier: Event[Fact], fact: Fact, reason: str | None, what: str) -> Event[Fact] | None:
    """The earlier event if the fact repeats it. A fact that differs is a correction, and needs its reason."""
    if earlier.fact == fact:
        return earlier
    if reason is None:
        raise Conflict(f"{what} is on record as event {earlier.position}. To correct it, give a reason.")
    return None


def check_bands(energy: Energy, name: str) -> None:
    given = (energy.total is not None, energy.vt is not None, energy.nt is not None)
    if given not in ((True, False, False), (False, True, True)):
        raise InvalidInput(f"{name} needs either total, or both vt and nt.")


def check_metered(contract: Contract, period: Period) -> None:
    if unsupplied := period.without(contract.supply()):
        supply = listed(contract.supply())
        raise InvalidInput(
            f"Point {contract.point} has no supply on {listed(unsupplied)}. It is supplied for {supply}."
        )
    if any(run.terms.details.metering is Metering.NONE for run in contract.runs_in(period)):
        raise InvalidInput(f"Point {contract.point} is unmetered, so it takes no meter data.")
