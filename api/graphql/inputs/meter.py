"""Meter data."""

from decimal import Decimal

import strawberry

from api.graphql.described import about, optional
from api.graphql.inputs.base import DaysInput
from api.graphql.inputs.parts import EnergyInput
from domain.facts.meter import UsageRecorded
from domain.knowledge import Knowledge


@strawberry.input(
    description="Totals for a span of days; on an A/B point, within one month. One that cuts across another: CONFLICT."
)
class RecordUsageInput(DaysInput):
    kwh: EnergyInput = about("The active energy drawn.")
    peak_kw: Decimal | None = optional("The highest quarter-hour. An A/B month cannot be billed without it.")
    inductive_kvarh: Decimal | None = optional("The reactive energy drawn.")
    capacitive_kvarh: Decimal | None = optional("The reactive energy supplied.")
    export_peak_kw: Decimal | None = optional("The highest quarter-hour of export.")

    def fact(self, known: Knowledge) -> UsageRecorded:
        return UsageRecorded(
            point=self.point,
            period=self.period,
            kwh=self.kwh.value(),
            peak_kw=self.peak_kw,
            inductive_kvarh=self.inductive_kvarh,
            capacitive_kvarh=self.capacitive_kvarh,
            export_peak_kw=self.export_peak_kw,
        )
