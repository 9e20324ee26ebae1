"""The prices of an additional feeder, and when the standard ones apply instead."""

from dataclasses import replace
from datetime import date

from domain.charges import readings
from domain.charges.stretch import Stretch
from domain.connection import RkType
from domain.decisions.charge_rules import DayCount
from domain.decisions.regime_rules import Feeder
from domain.facts.regimes import ParallelUseRecorded
from domain.grounds import NO_GROUNDS, Grounds, events_at
from domain.period import Period, edges
from domain.reserved_capacity import rk_kw
from domain.tariff import Quote
from domain.terms import Terms


def feeder_rule(stretch: Stretch) -> Feeder | None:
    return stretch.part.feeder if stretch.terms.details.feeder_of else None


def is_free(stretch: Stretch) -> bool:
    rule = feeder_rule(stretch)
    return bool(rule and rule.onward_supply and stretch.terms.details.onward_supply)


def price_changes(stretch: Stretch) -> set[date]:
    """The days on which a feeder's price can change with no change to its own terms."""
    if not (feeder_rule(stretch) and (standard_point := stretch.terms.details.feeder_of)):
        return set()
    standard = stretch.knowledge.contract(standard_point)
    parallel_use = stretch.contract.regimes(ParallelUseRecorded, stretch.period)
    return edges([*(run.period for run in (standard.runs if standard else ())), *(e.fact.period for e in parallel_use)])


def rk_price(stretch: Stretch, terms: Terms, day: date, rk_type: RkType) -> tuple[Quote, DayCount | None]:
    """The price of a VN point's RK on a day, and how that day counts if not as usual."""
    rule = feeder_rule(stretch)
    if rule is None:
        return stretch.tariff.rk_quote(rk_type), None
    grounds = terms.grounds("details")
    day_count: DayCount | None = None
    standard_applies, standard_grounds = _standard_line(stretch, terms, day, rule)
    parallel_use = stretch.contract.regimes(ParallelUseRecorded, Period(day, day))
    if not standard_applies and parallel_use and rule.parallel_use:
        standard_applies, day_count = True, "12/365"
        grounds |= rule.parallel_use.grounds | events_at(parallel_use[-1].position)
    if standard_applies:
        price = stretch.tariff.rk_quote(rk_type)
    else:
        is_lower = rk_kw(terms, stretch.part) <= rule.lower_to_kw
        tier = rule.lower if is_lower else rule.upper
        price = stretch.tariff.quote(tier.rk_price(rk_type), f"feeder's price of a {rk_type} RK", rule)
        grounds |= NO_GROUNDS if is_lower else readings.FEEDER_TIER
    return replace(price, grounds=price.grounds | standard_grounds | grounds), day_count


def _standard_line(stretch: Stretch, terms: Terms, day: date, rule: Feeder) -> tuple[bool, Grounds]:
    """Whether the standard line's state that day takes the feeder's prices away."""
    contract = stretch.knowledge.contract(terms.details.feeder_of or "")
    standard = contract.terms_on(day) if contract else None
    if standard is None:
        return (True, rule.designate_by.grounds) if rule.designate_by else (False, NO_GROUNDS)
    if rule.above_standard_rk is None:
        return False, NO_GROUNDS
    is_above = rk_kw(terms, stretch.part) > rk_kw(standard, stretch.part)
    return is_above, standard.grounds("rk") | (rule.above_standard_rk.grounds if is_above else NO_GROUNDS)
