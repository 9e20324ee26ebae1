"""Special regimes."""

from dataclasses import field
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated

from domain.contracts.regimes import (
    CapacitorChecked,
    CompensatorStopped,
    ElectricHeatingGranted,
    ParallelUseRecorded,
    PowerFactorSet,
    TrialGranted,
    WaiverGranted,
    WaiverKind,
)
from domain.kernel.errors import InvalidInput
from domain.kernel.period import FIRST_DAY, LAST_DAY, Period, year_of
from domain.kernel.slots import day_of, moment_of, slot_starting
from domain.ledger.repository import Repository
from domain.metering.series import units
from infra.commands.command import DaysCommand, PointCommand, RequestCommand
from infra.commands.use_case import records


class GrantTrial(DaysCommand, RequestCommand):
    """Whole months of trial operation. A grant that starts the day after another ends extends it."""


@records
def grant_trial(_: Repository, command: GrantTrial) -> TrialGranted:
    """Grant or extend trial operation."""
    return TrialGranted(
        point=command.point, period=command.period, requested_on=command.requested_on, override=command.override
    )


class GrantWaiver(DaysCommand, RequestCommand):
    """Whole months in which some charges are waived."""

    kind: Annotated[WaiverKind, "What is waived."]
    reason: Annotated[str, "The event that justifies it."] = field()


@records
def grant_waiver(_: Repository, command: GrantWaiver) -> WaiverGranted:
    """Waive exceedance or reactive charges."""
    return WaiverGranted(
        point=command.point,
        period=command.period,
        kind=command.kind,
        requested_on=command.requested_on,
        override=command.override,
    )


class SetPowerFactor(DaysCommand):
    """Whole months in which a very small load counts as having another power factor."""

    cos_phi: Annotated[Decimal, "In hundredths, such as 0.95. It picks the row of the surcharge table."]


@records
def set_power_factor(_: Repository, command: SetPowerFactor) -> PowerFactorSet:
    """Set another power factor for a small load."""
    return PowerFactorSet(point=command.point, period=command.period, cos_phi=command.cos_phi)


class RecordParallelUse(DaysCommand):
    """Days on which an additional feeder and its standard line were both used."""


@records
def record_parallel_use(_: Repository, command: RecordParallelUse) -> ParallelUseRecorded:
    """Record that both lines were used."""
    return ParallelUseRecorded(point=command.point, period=command.period)


class RecordCapacitorCheck(PointCommand):
    """A measurement of the capacitor that compensates a transformer."""

    delivered_on: Annotated[date, "The check counts from the 1st after this day."]
    phase_amps: Annotated[list[Decimal], "The current of each of the three phases."]


@records
def record_capacitor_check(_: Repository, command: RecordCapacitorCheck) -> CapacitorChecked:
    """Record a capacitor check."""
    return CapacitorChecked(
        point=command.point, delivered_on=command.delivered_on, phase_amps=tuple(command.phase_amps)
    )


class GrantElectricHeating(PointCommand, RequestCommand):
    """A calendar year in which a VN point's RK is tested in VT only."""

    year: Annotated[int, "The year. The point or its rate also needs low-tariff hours."]


@records
def grant_electric_heating(_: Repository, command: GrantElectricHeating) -> ElectricHeatingGranted:
    """Test a point's RK in VT only."""
    if not FIRST_DAY.year <= command.year <= LAST_DAY.year:
        raise InvalidInput("year must lie between {year} and {other}.", FIRST_DAY.year, LAST_DAY.year)
    period = year_of(date(command.year, 1, 1))
    return ElectricHeatingGranted(
        point=command.point, period=period, requested_on=command.requested_on, override=command.override
    )


class RecordCompensatorStop(PointCommand):
    """A time in which a compensator was stopped by an accident or for rebuilding."""

    start: Annotated[datetime, "The beginning of its first quarter-hour."]
    end: Annotated[datetime, "The end of its last quarter-hour."]
    kvar: Annotated[Decimal, "Its power, which is deducted from each inductive quarter-hour."]


@records
def record_compensator_stop(_: Repository, command: RecordCompensatorStop) -> CompensatorStopped:
    """Deduct a stopped compensator."""
    start, end = slot_starting(command.start, "start"), slot_starting(command.end, "end")
    if end <= start or not units(command.kvar, "kvar"):
        raise InvalidInput("end must be after start, and kvar above 0.")
    period = Period(day_of(start), day_of(end - 1))
    return CompensatorStopped(
        point=command.point, period=period, start=moment_of(start), end=moment_of(end), kvar=command.kvar
    )
