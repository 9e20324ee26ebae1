"""Months whose capacity is billed on the peak: trial operation, a waived exceedance, and a traction group."""

from dataclasses import replace
from math import ceil

from domain.charges import interpretations
from domain.charges.quarter_hours import group_peak_and_rk, lead_of_joint_peak
from domain.charges.segment import Segment, mrk_and_provenance
from domain.contracts.regimes import TrialGranted
from domain.contracts.reserved_capacity import agreed_rk_kw, rk_kw
from domain.contracts.terms import Terms
from domain.decisions.regime_rules import TrialCapacity
from domain.kernel.exact import Fraction, percent_of
from domain.kernel.grid import RkType
from domain.kernel.messages import Formula, Message
from domain.kernel.period import DAY, Period, month_of
from domain.kernel.provenance import events_at
from domain.metering.usage import Measure


def measured_capacity(segment: Segment) -> tuple[Measure, RkType, bool] | None:
    """The kW to bill, the RK type whose price they pay, and whether a part month is prorated."""
    if not segment.is_tested:
        return None
    if lead_of_joint_peak(segment):
        peak, agreed = group_peak_and_rk(segment)[0], segment.terms.rk and segment.terms.rk.type
        return replace(peak, words=Message("Joint peak {peak}", peak.words)), agreed or RkType.MONTHLY, True
    if segment.trial and (rule := segment.trial[0].capacity):
        priced_as = RkType.TWELVE_MONTH if rule.priced_as == "12-month" else RkType.MONTHLY
        return _in_trial(segment, rule), priced_as, rule.prorated
    waived = _waived_peak(segment, segment.period, segment.terms)
    return (waived, RkType.MONTHLY, True) if waived else None


def _waived_peak(segment: Segment, days: Period, terms: Terms) -> Measure | None:
    if (waiver := segment.waiver("exceedance", days)) is None:
        return None
    peak = segment.usage_in(days).peak()
    if peak.value <= rk_kw(terms, segment.part):
        return None
    return replace(
        peak, words=Message("Peak {peak}", peak.words), provenance=waiver | peak.provenance | terms.provenance("rk")
    )


def _in_trial(segment: Segment, rule: TrialCapacity) -> Measure:
    own, floor = _own_kw(segment, rule, segment.period, segment.terms), _floor(segment, rule)
    if floor is None or floor.value <= own.value:
        return own
    words = Message("{own}, but not below the month before: {floor} kW", own.words, floor.value)
    return Measure(floor.value, words, own.provenance | floor.provenance, own.estimated or floor.estimated)


def _own_kw(segment: Segment, rule: TrialCapacity, days: Period, terms: Terms) -> Measure:
    peak = segment.usage_in(days).peak()
    grants = events_at(*(grant.position for grant in segment.contract.regimes(TrialGranted, days)))
    kw, words, provenance = (peak.value, Message("Peak {peak}", peak.words), rule.provenance | grants | peak.provenance)
    if rule.factor:
        kw = Fraction(ceil(kw * Fraction(rule.factor)))
        words = Message("{words} × {factor}, rounded up: {kw} kW", words, rule.factor, kw)
    mrk, mrk_provenance = mrk_and_provenance(terms, segment.part)
    if rule.min_percent_of_mrk and mrk and kw < (least := percent_of(mrk, rule.min_percent_of_mrk)):
        words = Message(
            "{words}, but at least {min_percent_of_mrk} % of MRK {mrk} kW: {least} kW",
            words,
            rule.min_percent_of_mrk,
            mrk,
            least,
        )
        kw, provenance = least, provenance | mrk_provenance
    return Measure(kw, words, provenance, peak.estimated)


def _floor(segment: Segment, rule: TrialCapacity) -> Measure | None:
    """The least kW that a trial month is billed for: the highest of the trial's months and of the one before it."""
    billed: list[Measure | None] = []
    month, terms = month_of(segment.period.first), segment.terms
    while True:
        month = month_of(month.first - DAY)
        spells = [spell for spell in segment.contract.spells_in(month) if spell.terms.customer == terms.customer]
        if not spells or not spells[-1].terms.is_monthly:
            billed.append(_agreed(segment, terms))
            break
        days, terms = Period(spells[0].period.first, spells[-1].period.last), spells[-1].terms
        if not segment.contract.regimes(TrialGranted, month):
            billed.append(_waived_peak(segment, days, terms) or _agreed(segment, terms))
            break
        billed.append(_own_kw(segment, rule, days, terms))
    return max(filter(None, billed), key=lambda measure: measure.value, default=None)


def _agreed(segment: Segment, terms: Terms) -> Measure | None:
    kw = agreed_rk_kw(terms, segment.part)
    return Measure(kw, Formula("{} kW", kw), terms.provenance("rk") | interpretations.TRIAL_FIRST_FLOOR) if kw else None
