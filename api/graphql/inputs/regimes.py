"""Special regimes."""

from datetime import date
from decimal import Decimal

import strawberry

from api.graphql.described import about
from api.graphql.inputs.base import DaysInput, PointInput, RequestInput
from domain.facts.regimes import (
    CapacitorChecked,
    ParallelUseRecorded,
    PowerFactorSet,
    TrialGranted,
    WaiverGranted,
    WaiverKind,
)
from domain.knowledge import Knowledge


@strawberry.input(
    description="Whole months of trial operation. A grant that starts the day after another ends extends it."
)
class GrantTrialInput(DaysInput, RequestInput):
    def fact(self, known: Knowledge) -> TrialGranted:
        return TrialGranted(
            point=self.point, period=self.period, requested_on=self.requested_on, override=self.override
        )


@strawberry.input(description="Whole months in which some charges are waived.")
class GrantWaiverInput(DaysInput):
    kind: WaiverKind = about("What is waived.")
    reason: str = about("The event that justifies it.")

    def fact(self, known: Knowledge) -> WaiverGranted:
        return WaiverGranted(point=self.point, period=self.period, kind=self.kind)


@strawberry.input(description="Whole months in which a very small load counts as having another power factor.")
class SetPowerFactorInput(DaysInput):
    cos_phi: Decimal = about("In hundredths, such as 0.95. It picks the row of the surcharge table.")

    def fact(self, known: Knowledge) -> PowerFactorSet:
        return PowerFactorSet(point=self.point, period=self.period, cos_phi=self.cos_phi)


@strawberry.input(description="Days on which an additional feeder and its standard line were both used.")
class RecordParallelUseInput(DaysInput):
    def fact(self, known: Knowledge) -> ParallelUseRecorded:
        return ParallelUseRecorded(point=self.point, period=self.period)


@strawberry.input(description="A measurement of the capacitor that compensates a transformer.")
class RecordCapacitorCheckInput(PointInput):
    delivered_on: date = about("The check counts from the 1st after this day.")
    phase_amps: list[Decimal] = about("The current of each of the three phases.")

    def fact(self, known: Knowledge) -> CapacitorChecked:
        return CapacitorChecked(point=self.point, delivered_on=self.delivered_on, phase_amps=tuple(self.phase_amps))
