"""Days that are billed together: one customer, decision and rate, and for an A/B point one month."""

from dataclasses import dataclass
from typing import Literal

from domain.charges import interpretations
from domain.charges.line import ChargeKind, Line
from domain.contracts.contract import Contract, Spell
from domain.contracts.regimes import TrialGranted, WaiverGranted, waiver_rule
from domain.contracts.reserved_capacity import mrk_kw
from domain.contracts.terms import Terms
from domain.decisions.decision import Part
from domain.decisions.regime_rules import Trial
from domain.decisions.section import Rule
from domain.kernel.events import Event
from domain.kernel.exact import Fraction
from domain.kernel.grid import Voltage
from domain.kernel.lazy import once, once_for_pair
from domain.kernel.messages import Message
from domain.kernel.period import Period
from domain.kernel.provenance import NO_PROVENANCE, Provenance, events_at
from domain.metering.low_tariff import in_bands
from domain.metering.repository import MeterRepository
from domain.metering.usage import Usage
from domain.networks.tariff import Tariff

Waivable = Literal["exceedance", "mrk_exceedance", "power_factor", "reactive_supply"]


@dataclass(eq=False)
class Segment:
    period: Period
    spells: list[Spell]
    tariff: Tariff
    contract: Contract
    repo: MeterRepository
    bounded_by: Provenance
    """The events that cut the days of supply short."""

    def __post_init__(self) -> None:
        self.terms = self.spells[-1].terms
        """Those of the last day. What a month is tested against changes only on the 1st."""
        self.part, self.rate = self.tariff.part, self.tariff.rate
        self.is_tested = self.terms.is_monthly and self.rate.kind == "business"
        """Whether its peak and its reactive energy count."""
        self.provenance = _common_provenance(self.terms, self.tariff)
        if self.bounded_by is not NO_PROVENANCE:
            self.provenance |= self.bounded_by
        self.regimes = self.contract.regimes_in(self.period)
        self.trial = self._trial() if self.regimes else None

    @once
    def usage(self) -> Usage:
        return self.usage_in(self.period)

    @once
    def usage_in_bands(self) -> Usage:
        return self.in_bands(self.usage)

    def in_bands(self, usage: Usage) -> Usage:
        return in_bands(usage, self.repo.meter(self.contract.point).profile, self.contract, self.tariff.code)

    def usage_in(self, period: Period) -> Usage:
        return self.repo.meter(self.contract.point).usage(period)

    def _trial(self) -> tuple[Trial, Event[TrialGranted]] | None:
        grants = self.contract.regimes(TrialGranted, self.period)
        return (self.part.trial, grants[-1]) if grants and self.part.trial and self.is_tested else None

    def waiver(self, charge: Waivable, period: Period | None = None) -> Provenance | None:
        """The provenance of a charge's waiver, if it has one."""
        if not (period or self.regimes):
            return None
        for grant in self.contract.regimes(WaiverGranted, period or self.period):
            rule = waiver_rule(self.part, grant.fact.kind)
            if rule and charge in rule.lifts:
                return rule.provenance | events_at(grant.position)
        return None

    def spares_vulnerable(self, exemption: Rule | None) -> bool:
        return exemption is not None and self.terms.is_vulnerable_on_nn

    def line(
        self,
        kind: ChargeKind,
        label: Message,
        quantity: Fraction,
        unit: str,
        unit_price: Fraction,
        words: Message,
        provenance: Provenance,
        *,
        period: Period | None = None,
        estimated: bool = False,
        is_capacity_charge: bool = False,
    ) -> Line:
        """A line of the decision, resting also on what every line of these days rests on."""
        return Line(
            kind,
            label,
            period or self.period,
            quantity,
            unit,
            unit_price,
            words,
            provenance | self.provenance,
            self.tariff.decision,
            estimated,
            is_capacity_charge,
        )


@once_for_pair
def _common_provenance(terms: Terms, tariff: Tariff) -> Provenance:
    return tariff.provenance | terms.provenance("customer", "rate")


@once_for_pair
def mrk_and_provenance(terms: Terms, part: Part) -> tuple[Fraction | None, Provenance]:
    """The MRK in kW, with what it took to get there from amperes."""
    provenance = terms.provenance("mrk")
    if terms.voltage is Voltage.NN:
        provenance |= part.power.provenance if part.power else NO_PROVENANCE
        provenance |= interpretations.MRK_THROUGH_AMPS if terms.agreed_mrk_kw else NO_PROVENANCE
    return mrk_kw(terms, part), provenance
