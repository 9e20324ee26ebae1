"""Facts that put a supply point under a special regime for a time."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import Enum

from domain.contracts.changes import ContractFact, Requested
from domain.decisions.decision import Part
from domain.decisions.regime_rules import Waiver
from domain.kernel.errors import listed
from domain.kernel.period import Period
from domain.kernel.slots import slot_at, spoken
from domain.networks.low_tariff import Hours


class WaiverKind(Enum):
    EXCEEDANCE = "EXCEEDANCE"
    REACTIVE = "REACTIVE"
    REACTIVE_SUPPLY = "REACTIVE_SUPPLY"
    FORCE_MAJEURE = "FORCE_MAJEURE"


@dataclass(frozen=True, kw_only=True)
class Regime(ContractFact):
    period: Period

    @property
    def about(self) -> Period:
        return self.period


@dataclass(frozen=True, kw_only=True)
class TrialGranted(Regime, Requested):
    TOPIC = "TrialGranted"

    @property
    def summary(self) -> str:
        return f"{self.point} is in trial operation for {self.period}."


@dataclass(frozen=True, kw_only=True)
class WaiverGranted(Regime, Requested):
    TOPIC = "WaiverGranted"
    kind: WaiverKind

    @property
    def summary(self) -> str:
        return f"{self.point} has a waiver of kind {self.kind.value} for {self.period}."


@dataclass(frozen=True, kw_only=True)
class PowerFactorSet(Regime):
    TOPIC = "PowerFactorSet"
    cos_phi: Decimal

    @property
    def summary(self) -> str:
        return f"The power factor of {self.point} counts as {self.cos_phi:f} for {self.period}."


@dataclass(frozen=True, kw_only=True)
class ParallelUseRecorded(Regime):
    TOPIC = "ParallelUseRecorded"

    @property
    def summary(self) -> str:
        return f"Feeder {self.point} was used together with its standard line on {self.period}."


@dataclass(frozen=True, kw_only=True)
class ElectricHeatingGranted(Regime, Requested):
    TOPIC = "ElectricHeatingGranted"

    @property
    def summary(self) -> str:
        return f"{self.point} has electric heating for {self.period}, so its RK is tested in VT only."


@dataclass(frozen=True, kw_only=True)
class CompensatorStopped(Regime):
    TOPIC = "CompensatorStopped"
    start: datetime
    end: datetime
    kvar: Decimal

    @property
    def slots(self) -> range:
        return range(slot_at(self.start), slot_at(self.end))

    @property
    def summary(self) -> str:
        first, end = spoken(self.slots.start), spoken(self.slots.stop)
        return f"A compensator of {self.kvar:f} kVAr at {self.point} was stopped from {first} to {end}."


@dataclass(frozen=True, kw_only=True)
class CapacitorChecked(ContractFact):
    TOPIC = "CapacitorChecked"
    delivered_on: date
    phase_amps: tuple[Decimal, ...]

    @property
    def about(self) -> Period:
        return Period(self.delivered_on, self.delivered_on)

    @property
    def summary(self) -> str:
        amps = listed(f"{amps:f}" for amps in self.phase_amps)
        return f"A capacitor check of {self.point}, delivered on {self.delivered_on}, measured {amps} A."


@dataclass(frozen=True, kw_only=True)
class PointHoursRecorded(Hours, ContractFact):
    TOPIC = "PointHoursRecorded"

    @property
    def summary(self) -> str:
        return f"The low band of {self.point} is {listed(self.windows) or 'that of its rate'} from {self.day}."


def waiver_rule(part: Part, kind: WaiverKind) -> Waiver | None:
    return {
        WaiverKind.EXCEEDANCE: part.waivers.exceedance,
        WaiverKind.REACTIVE: part.waivers.reactive,
        WaiverKind.REACTIVE_SUPPLY: part.waivers.reactive_supply,
        WaiverKind.FORCE_MAJEURE: part.traction.force_majeure if part.traction else None,
    }[kind]
