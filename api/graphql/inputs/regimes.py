"""Special regimes."""

from datetime import date, datetime
from decimal import Decimal

import strawberry

from api.graphql.described import about
from api.graphql.inputs.base import DaysInput, PointInput, RequestInput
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


@strawberry.input(
    description="Whole months of trial operation. A grant that starts the day after another ends extends it."
)
class GrantTrialInput(DaysInput, RequestInput):
    def fact(self, repo: Repository) -> TrialGranted:
        return TrialGranted(
            point=self.point, period=self.period, requested_on=self.requested_on, override=self.override
        )


@strawberry.input(description="Whole months in which some charges are waived.")
class GrantWaiverInput(DaysInput, RequestInput):
    kind: WaiverKind = about("What is waived.")
    reason: str = about("The event that justifies it.")

    def fact(self, repo: Repository) -> WaiverGranted:
        return WaiverGranted(
            point=self.point, period=self.period, kind=self.kind, requested_on=self.requested_on, override=self.override
        )


@strawberry.input(description="Whole months in which a very small load counts as having another power factor.")
class SetPowerFactorInput(DaysInput):
    cos_phi: Decimal = about("In hundredths, such as 0.95. It picks the row of the surcharge table.")

    def fact(self, repo: Repository) -> PowerFactorSet:
        return PowerFactorSet(point=self.point, period=self.period, cos_phi=self.cos_phi)


@strawberry.input(description="Days on which an additional feeder and its standard line were both used.")
class RecordParallelUseInput(DaysInput):
    def fact(self, repo: Repository) -> ParallelUseRecorded:
        return ParallelUseRecorded(point=self.point, period=self.period)


@strawberry.input(description="A measurement of the capacitor that compensates a transformer.")
class RecordCapacitorCheckInput(PointInput):
    delivered_on: date = about("The check counts from the 1st after this day.")
    phase_amps: list[Decimal] = about("The current of each of the three phases.")

    def fact(self, repo: Repository) -> CapacitorChecked:
        return CapacitorChecked(point=self.point, delivered_on=self.delivered_on, phase_amps=tuple(self.phase_amps))


@strawberry.input(description="A calendar year in which a VN point's RK is tested in VT only.")
class GrantElectricHeatingInput(PointInput, RequestInput):
    year: int = about("The year. The point or its rate also needs low-tariff hours.")

    def fact(self, repo: Repository) -> ElectricHeatingGranted:
        if not FIRST_DAY.year <= self.year <= LAST_DAY.year:
            raise InvalidInput(f"year must lie between {FIRST_DAY.year} and {LAST_DAY.year}.")
        period = year_of(date(self.year, 1, 1))
        return ElectricHeatingGranted(
            point=self.point, period=period, requested_on=self.requested_on, override=self.override
        )


@strawberry.input(description="A time in which a compensator was stopped by an accident or for rebuilding.")
class RecordCompensatorStopInput(PointInput):
    start: datetime = about("The beginning of its first quarter-hour.")
    end: datetime = about("The end of its last quarter-hour.")
    kvar: Decimal = about("Its power, which is deducted from each inductive quarter-hour.")

    def fact(self, repo: Repository) -> CompensatorStopped:
        start, end = slot_starting(self.start, "start"), slot_starting(self.end, "end")
        if end <= start or not units(self.kvar, "kvar"):
            raise InvalidInput("end must be after start, and kvar above 0.")
        period = Period(day_of(start), day_of(end - 1))
        return CompensatorStopped(
            point=self.point, period=period, start=moment_of(start), end=moment_of(end), kvar=self.kvar
        )
