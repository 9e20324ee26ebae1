"""Meter data."""

from datetime import date, datetime
from decimal import Decimal
from typing import TypeVar

import strawberry

from api.graphql.described import about, first_day, flag, optional
from api.graphql.inputs.base import DaysInput, PointInput
from api.graphql.inputs.parts import EnergyInput
from domain.kernel.errors import InvalidInput, LimitExceeded
from domain.kernel.period import Period
from domain.kernel.slots import slot_starting
from domain.ledger.repository import Repository
from domain.metering.admission import check_series
from domain.metering.estimates import estimated_gaps, estimated_reading, estimated_usage
from domain.metering.events import (
    MeterFact,
    MeterInstalled,
    ProfileRecorded,
    ReadingRecorded,
    UsageRecorded,
    profile_facts,
)
from domain.metering.series import Channel, Quality, Series, units

M = TypeVar("M", bound=MeterFact)

MOST_DAYS, MOST_WEEKS = 366, 105


@strawberry.input(
    description="Totals for a span of days; on an A/B point, within one month. One that cuts across another: CONFLICT."
)
class RecordUsageInput(DaysInput):
    kwh: EnergyInput = about("The active energy drawn.")
    peak_kw: Decimal | None = optional("The highest quarter-hour. An A/B month cannot be billed without it.")
    inductive_kvarh: Decimal | None = optional("The reactive energy drawn.")
    capacitive_kvarh: Decimal | None = optional("The reactive energy supplied.")
    export_peak_kw: Decimal | None = optional("The highest quarter-hour of export.")
    estimated: bool = flag("The values were agreed or estimated. Measured ones replace them with no reason.")

    def fact(self, repo: Repository) -> UsageRecorded:
        return UsageRecorded(
            point=self.point,
            period=self.period,
            kwh=self.kwh.value(),
            peak_kw=self.peak_kw,
            inductive_kvarh=self.inductive_kvarh,
            capacitive_kvarh=self.capacitive_kvarh,
            export_peak_kw=self.export_peak_kw,
            estimated=self.estimated,
        )


@strawberry.input(description="A register meter, or its replacement. The dials are those at the start of `from`.")
class InstallMeterInput(PointInput):
    from_: date = first_day("Its first day.")
    serial: str = about("Its serial number.")
    dials: EnergyInput = about("What it shows.")
    multiplier: int = about("kWh for each unit on a dial.", default=1)
    digits: int | None = optional("Whole digits on a dial. A roll-over needs them.")
    removed_dials: EnergyInput | None = optional("The last dials of the meter that this one replaces.")
    removed_rolled_over: bool = flag("That meter has rolled over since its last reading.")

    def fact(self, repo: Repository) -> MeterInstalled:
        return MeterInstalled(
            point=self.point,
            day=self.from_,
            serial=self.serial,
            dials=self.dials.value(),
            multiplier=self.multiplier,
            digits=self.digits,
            removed_dials=self.removed_dials.value() if self.removed_dials else None,
            removed_rolled_over=self.removed_rolled_over,
        )


@strawberry.input(
    description="The dials at the end of `on`. Lower than the reading before: INVALID_INPUT, unless `rolledOver`."
)
class RecordReadingInput(PointInput):
    on: date = about("The day. It may lie before later readings.")
    dials: EnergyInput = about("What the meter shows.")
    rolled_over: bool = flag("A dial has passed its highest value since the reading before.")

    def fact(self, repo: Repository) -> ReadingRecorded:
        return ReadingRecorded(point=self.point, day=self.on, dials=self.dials.value(), rolled_over=self.rolled_over)


@strawberry.input(description="Mean power of consecutive quarter-hours, the first beginning at `start`. Null is a gap.")
class RecordProfileInput(PointInput):
    start: datetime = about("The beginning of a quarter-hour.")
    active_kw: list[Decimal | None] = about("Drawn from the network.")
    inductive_kvar: list[Decimal | None] | None = optional("As many values as `activeKw`.")
    capacitive_kvar: list[Decimal | None] | None = optional("As many values as `activeKw`.")
    export_kw: list[Decimal | None] | None = optional("As many values as `activeKw`.")
    estimated: bool = flag("The values are an estimate. Measured ones replace them with no reason.")

    def fact(self, repo: Repository) -> list[ProfileRecorded]:
        start, count = slot_starting(self.start, "start"), len(self.active_kw)
        series = Series.empty(range(start, start + count))
        names = ("activeKw", "inductiveKvar", "capacitiveKvar", "exportKw")
        given = (self.active_kw, self.inductive_kvar, self.capacitive_kvar, self.export_kw)
        for channel, name, values in zip(Channel, names, given, strict=True):
            if values is not None and len(values) != count:
                raise InvalidInput(f"{name} has {len(values)} values, and activeKw has {count}.")
            for index, value in enumerate(values or ()):
                if value is not None:
                    series.values[channel, index] = units(value, f"{name}[{index}]")
                    series.quality[channel, index] = Quality.ESTIMATED if self.estimated else Quality.MEASURED
        if not series.channels:
            raise InvalidInput("The profile has no value.")
        contract = repo.require_contract(self.point)
        check_series(contract, series)
        return profile_facts(self.point, series, handovers=contract.handovers)


@strawberry.input(description="Earlier days that have meter data.")
class ComparablePeriod:
    from_: date = first_day("The first day.")
    to: date = about("The last day, included.")


@strawberry.input
class _EstimateInput(PointInput):
    like: ComparablePeriod | None = optional("Its use is scaled by days. Left out: the same days a year earlier.")

    @property
    def comparable(self) -> Period | None:
        return Period(self.like.from_, self.like.to) if self.like else None

    def own(self, repo: Repository, estimate: M) -> M:
        """An estimate shows the use that it was made from, so another tenant's is never taken unasked."""
        contract, periods = repo.require_contract(self.point), filter(None, (estimate.about, estimate.estimated_from))
        if not self.like and len({spell.terms.customer for days in periods for spell in contract.spells_in(days)}) > 1:
            raise InvalidInput(f"{estimate.estimated_from} was another customer's time. To use it, give it as `like`.")
        return estimate


@strawberry.input(description="A register meter that could not be read. The next reading makes up the difference.")
class EstimateReadingInput(_EstimateInput):
    on: date = about("The day of the missed reading.")

    def fact(self, repo: Repository) -> ReadingRecorded:
        meter = repo.meter(repo.require_contract(self.point).point)
        return self.own(repo, estimated_reading(meter, self.on, self.comparable))


@strawberry.input(description="Days with no meter data. The peak is the comparable period's, if it has one.")
class EstimateUsageInput(_EstimateInput, DaysInput):
    def fact(self, repo: Repository) -> UsageRecorded:
        meter = repo.meter(repo.require_contract(self.point).point)
        return self.own(repo, estimated_usage(meter, self.period, self.comparable))


@strawberry.input(description="Days whose profile has gaps: at most a year.")
class EstimateProfileInput(DaysInput):
    weeks_earlier: int = about(
        "Each gap takes the value at the same time on the clock, so many weeks before.", default=1
    )

    def fact(self, repo: Repository) -> list[ProfileRecorded]:
        if not 0 < self.weeks_earlier <= MOST_WEEKS:
            raise InvalidInput(f"weeksEarlier must lie between 1 and {MOST_WEEKS}.")
        if self.period.days > MOST_DAYS:
            raise LimitExceeded(f"One estimate covers at most {MOST_DAYS} days.")
        contract = repo.require_contract(self.point)
        facts = estimated_gaps(repo.meter(self.point), self.period, self.weeks_earlier)
        for fact in facts:
            check_series(contract, fact.series)
        return facts
