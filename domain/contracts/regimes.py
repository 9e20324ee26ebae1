"""Facts that put a supply point under a special regime for a time."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import Enum
from typing import Self

from domain.contracts.changes import ContractFact, Requested
from domain.decisions.decision import Part
from domain.decisions.regime_rules import Waiver
from domain.kernel.events import never, same
from domain.kernel.messages import Message, listed
from domain.kernel.period import Period, month_of
from domain.kernel.slots import moment_of, slot_at
from domain.networks.low_tariff import Hours


class WaiverKind(Enum):
    EXCEEDANCE = "EXCEEDANCE"
    REACTIVE = "REACTIVE"
    REACTIVE_SUPPLY = "REACTIVE_SUPPLY"
    FORCE_MAJEURE = "FORCE_MAJEURE"


@dataclass(frozen=True, kw_only=True)
class Regime(ContractFact):
    """Holds for a period, and leaves the terms as they are."""

    period: Period

    @property
    def about(self) -> Period:
        return self.period


@dataclass(frozen=True, kw_only=True)
class TrialGranted(Regime, Requested):
    TOPIC = "TrialGranted"
    supersedes = never
    turn = 20
    """Of its end, among the changes of the day after."""

    @property
    def summary(self) -> Message:
        return Message("{point} is in trial operation for {period}.", self.point, self.period)

    def clashes_with(self, other: Self, /) -> bool:
        return self.period.touches(other.period)


@dataclass(frozen=True, kw_only=True)
class WaiverGranted(Regime, Requested):
    TOPIC = "WaiverGranted"
    supersedes = never
    kind: WaiverKind

    @property
    def summary(self) -> Message:
        return Message("{point} has a waiver of kind {kind} for {period}.", self.point, self.kind.value, self.period)


@dataclass(frozen=True, kw_only=True)
class PowerFactorSet(Regime):
    TOPIC = "PowerFactorSet"
    cos_phi: Decimal

    def supersedes(self, earlier: Self, /) -> bool:
        return self.period.touches(earlier.period)

    @property
    def summary(self) -> Message:
        return Message(
            "The power factor of {point} counts as {cos_phi} for {period}.", self.point, self.cos_phi, self.period
        )


@dataclass(frozen=True, kw_only=True)
class ParallelUseRecorded(Regime):
    TOPIC = "ParallelUseRecorded"
    supersedes = never

    @property
    def summary(self) -> Message:
        return Message("Feeder {point} was used together with its standard line on {period}.", self.point, self.period)


@dataclass(frozen=True, kw_only=True)
class ElectricHeatingGranted(Regime, Requested):
    TOPIC = "ElectricHeatingGranted"
    supersedes = never

    @property
    def summary(self) -> Message:
        return Message(
            "{point} has electric heating for {period}, so its RK is tested in VT only.", self.point, self.period
        )


@dataclass(frozen=True, kw_only=True)
class CompensatorStopped(Regime):
    TOPIC = "CompensatorStopped"
    supersedes = never
    start: datetime
    end: datetime
    kvar: Decimal

    @property
    def slots(self) -> range:
        return range(slot_at(self.start), slot_at(self.end))

    @property
    def summary(self) -> Message:
        first, end = moment_of(self.slots.start), moment_of(self.slots.stop)
        return Message(
            "A compensator of {kvar} kVAr at {point} was stopped from {first} to {end}.",
            self.kvar,
            self.point,
            first,
            end,
        )


@dataclass(frozen=True, kw_only=True)
class CapacitorChecked(ContractFact):
    TOPIC = "CapacitorChecked"
    delivered_on: date
    phase_amps: tuple[Decimal, ...]

    def supersedes(self, earlier: Self, /) -> bool:
        """Whether it replaces an earlier check. Of one month's checks, only the last that was delivered ever counts."""
        return earlier.delivered_on <= self.delivered_on and self.delivered_on in month_of(earlier.delivered_on)

    @property
    def about(self) -> Period:
        return Period(self.delivered_on, self.delivered_on)

    @property
    def summary(self) -> Message:
        amps = listed(self.phase_amps)
        return Message(
            "A capacitor check of {point}, delivered on {delivered_on}, measured {amps} A.",
            self.point,
            self.delivered_on,
            amps,
        )


@dataclass(frozen=True, kw_only=True)
class PointHoursRecorded(Hours, ContractFact):
    TOPIC = "PointHoursRecorded"
    supersedes = same("day")

    @property
    def summary(self) -> Message:
        return Message(
            "The low band of {point} is {windows} from {day}.",
            self.point,
            listed(self.windows) or Message("that of its rate"),
            self.day,
        )


def waiver_rule(part: Part, kind: WaiverKind) -> Waiver | None:
    return {
        WaiverKind.EXCEEDANCE: part.waivers.exceedance,
        WaiverKind.REACTIVE: part.waivers.reactive,
        WaiverKind.REACTIVE_SUPPLY: part.waivers.reactive_supply,
        WaiverKind.FORCE_MAJEURE: part.traction.force_majeure if part.traction else None,
    }[kind]
