"""Facts that put a supply point under a special regime for a time."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import Enum

from domain.errors import listed
from domain.facts.contract import ContractFact, Requested
from domain.period import Period


class WaiverKind(Enum):
    EXCEEDANCE = "EXCEEDANCE"
    REACTIVE = "REACTIVE"
    REACTIVE_SUPPLY = "REACTIVE_SUPPLY"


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
class WaiverGranted(Regime):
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
