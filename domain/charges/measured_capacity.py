"""Months whose capacity is billed on the peak: trial operation, and an exceedance that is waived."""

from dataclasses import replace
from math import ceil

from domain.charges import readings
from domain.charges.stretch import Stretch, mrk_with_grounds
from domain.connection import RkType
from domain.decisions.regime_rules import TrialCapacity
from domain.exact import Fraction, percent_of
from domain.facts.regimes import TrialGranted
from domain.grounds import Phrase, events_at
from domain.metering.usage import Measure
from domain.period import DAY, Period, month_of
from domain.reserved_capacity import agreed_rk_kw, rk_kw
from domain.terms import Terms


def measured_capacity(stretch: Stretch) -> tuple[Measure, RkType, bool] | None:
    """The kW to bill, the RK type whose price they pay, and whether a part month is prorated."""
    if not stretch.is_tested:
        return None
    if stretch.trial and (rule := stretch.trial[0].capacity):
        priced_as = RkType.TWELVE_MONTH if rule.priced_as == "12-month" else RkType.MONTHLY
        return _in_trial(stretch, rule), priced_as, rule.prorated
    waived = _waived_peak(stretch, stretch.period, stretch.terms)
    return (waived, RkType.MONTHLY, True) if waived else None


def _waived_peak(stretch: Stretch, days: Period, terms: Terms) -> Measure | None:
    if (waiver := stretch.waiver("exceedance", days)) is None:
        return None
    peak = stretch.usage_in(days).peak()
    if peak.value <= rk_kw(terms, stretch.part):
        return None
    return replace(peak, words=Phrase("Peak {}", peak.words), grounds=waiver | peak.grounds | terms.grounds("rk"))


def _in_trial(stretch: Stretch, rule: TrialCapacity) -> Measure:
    own, floor = _own_kw(stretch, rule, stretch.period, stretch.terms), _floor(stretch, rule)
    if floor is None or floor.value <= own.value:
        return own
    words = Phrase("{}, but not below the month before: {} kW", own.words, floor.value)
    return Measure(floor.value, words, own.grounds | floor.grounds, own.estimated or floor.estimated)


def _own_kw(stretch: Stretch, rule: TrialCapacity, days: Period, terms: Terms) -> Measure:
    peak = stretch.usage_in(days).peak()
    grants = events_at(*(grant.position for grant in stretch.contract.regimes(TrialGranted, days)))
    kw, words, grounds = peak.value, Phrase("Peak {}", peak.words), rule.grounds | grants | peak.grounds
    if rule.factor:
        kw = Fraction(ceil(kw * Fraction(rule.factor)))
        words = Phrase("{} × {}, rounded up: {} kW", words, rule.factor, kw)
    mrk, mrk_grounds = mrk_with_grounds(terms, stretch.part)
    if rule.min_percent_of_mrk and mrk and kw < (least := percent_of(mrk, rule.min_percent_of_mrk)):
        words = Phrase("{}, but at least {} % of MRK {} kW: {} kW", words, rule.min_percent_of_mrk, mrk, least)
        kw, grounds = least, grounds | mrk_grounds
    return Measure(kw, words, grounds, peak.estimated)


def _floor(stretch: Stretch, rule: TrialCapacity) -> Measure | None:
    """Each month is a floor for the next, so the highest of the trial's months and of the one before it holds."""
    billed: list[Measure | None] = []
    month, terms = month_of(stretch.period.first), stretch.terms
    while True:
        month = month_of(month.first - DAY)
        runs = [run for run in stretch.contract.runs_in(month) if run.terms.customer == terms.customer]
        if not runs or not runs[-1].terms.is_monthly:
            billed.append(_agreed(stretch, terms))
            break
        days, terms = Period(runs[0].period.first, runs[-1].period.last), runs[-1].terms
        if not stretch.contract.regimes(TrialGranted, month):
            billed.append(_waived_peak(stretch, days, terms) or _agreed(stretch, terms))
            break
        billed.append(_own_kw(stretch, rule, days, terms))
    return max(filter(None, billed), key=lambda measure: measure.value, default=None)


def _agreed(stretch: Stretch, terms: Terms) -> Measure | None:
    kw = agreed_rk_kw(terms, stretch.part)
    return Measure(kw, Phrase("{} kW", kw), terms.grounds("rk") | readings.TRIAL_FIRST_FLOOR) if kw else None
