"""Days that are billed together: one customer, decision and rate, and for an A/B point one month."""

from dataclasses import dataclass
from typing import Literal

from domain.charges import readings
from domain.charges.line import ChargeKind, Line
from domain.connection import Voltage
from domain.contract import Contract, Run
from domain.decisions.decision import Part
from domain.decisions.regime_rules import Trial, Waiver
from domain.decisions.section import Rule
from domain.events import Event
from domain.exact import Fraction
from domain.facts.regimes import TrialGranted, WaiverGranted, WaiverKind
from domain.grounds import NO_GROUNDS, Grounds, Phrase, events_at
from domain.knowledge import Knowledge
from domain.lazy import once, once_for_pair
from domain.metering.low_tariff import in_bands
from domain.metering.usage import Usage
from domain.period import Period
from domain.reserved_capacity import mrk_kw
from domain.tariff import Tariff
from domain.terms import Terms

Waivable = Literal["exceedance", "mrk_exceedance", "power_factor", "reactive_supply"]


@dataclass(eq=False)
class Stretch:
    period: Period
    runs: list[Run]
    tariff: Tariff
    contract: Contract
    knowledge: Knowledge
    bounded_by: Grounds
    """The events that cut the days of supply short."""

    def __post_init__(self) -> None:
        self.terms = self.runs[-1].terms
        """Those of the last day. What a month is tested against changes only on the 1st."""
        self.part, self.rate = self.tariff.part, self.tariff.rate
        self.is_tested = self.terms.is_monthly and self.rate.kind == "business"
        """Whether its peak and its reactive energy count."""
        self.grounds = self.tariff.grounds | self.terms.grounds("customer", "rate") | self.bounded_by
        self._waivers = self.contract.regimes(WaiverGranted, self.period)

    @once
    def usage(self) -> Usage:
        return self.usage_in(self.period)

    @once
    def usage_in_bands(self) -> Usage:
        return in_bands(self.usage, self.knowledge.meter(self.contract.point).profile, self.contract, self.tariff.code)

    def usage_in(self, period: Period) -> Usage:
        return self.knowledge.meter(self.contract.point).usage(period)

    @once
    def trial(self) -> tuple[Trial, Event[TrialGranted]] | None:
        grants = self.contract.regimes(TrialGranted, self.period)
        return (self.part.trial, grants[-1]) if grants and self.part.trial and self.is_tested else None

    def waiver(self, charge: Waivable, period: Period | None = None) -> Grounds | None:
        """The grounds on which a charge is waived, if it is."""
        for grant in self.contract.regimes(WaiverGranted, period) if period else self._waivers:
            rule = waiver_rule(self.part, grant.fact.kind)
            if rule and charge in rule.lifts:
                return rule.grounds | events_at(grant.position)
        return None

    def spares_vulnerable(self, exemption: Rule | None) -> bool:
        return exemption is not None and self.terms.is_vulnerable_on_nn

    def line(
        self,
        kind: ChargeKind,
        label: str,
        quantity: Fraction,
        unit: str,
        unit_price: Fraction,
        words: Phrase,
        grounds: Grounds,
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
            grounds | self.grounds,
            self.tariff.decision,
            estimated,
            is_capacity_charge,
        )


def waiver_rule(part: Part, kind: WaiverKind) -> Waiver | None:
    return {
        WaiverKind.EXCEEDANCE: part.waivers.exceedance,
        WaiverKind.REACTIVE: part.waivers.reactive,
        WaiverKind.REACTIVE_SUPPLY: part.waivers.reactive_supply,
        WaiverKind.FORCE_MAJEURE: part.traction.force_majeure if part.traction else None,
    }[kind]


@once_for_pair
def mrk_with_grounds(terms: Terms, part: Part) -> tuple[Fraction | None, Grounds]:
    """The MRK in kW, with what it took to get there from amperes."""
    grounds = terms.grounds("mrk")
    if terms.voltage is Voltage.NN:
        grounds |= part.power.grounds if part.power else NO_GROUNDS
        grounds |= readings.MRK_THROUGH_AMPS if terms.agreed_mrk_kw else NO_GROUNDS
    return mrk_kw(terms, part), grounds
