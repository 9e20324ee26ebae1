"""The prices of an additional feeder, and when the standard ones apply instead."""

from dataclasses import replace
from datetime import date

from domain.charges import interpretations
from domain.charges.segment import Segment
from domain.contracts.regimes import ParallelUseRecorded
from domain.contracts.reserved_capacity import rk_kw
from domain.contracts.terms import Terms
from domain.decisions.charge_rules import DayCount
from domain.decisions.regime_rules import Feeder
from domain.kernel.grid import RkType
from domain.kernel.messages import Message
from domain.kernel.period import Period, edges
from domain.kernel.provenance import NO_PROVENANCE, Provenance, events_at
from domain.networks.tariff import Quote


def feeder_rule(segment: Segment) -> Feeder | None:
    """The decision's rule for feeders, if the point is one."""
    return segment.part.feeder if segment.terms.details.feeder_of else None


def is_free(segment: Segment) -> bool:
    """A feeder that serves onward supply pays nothing."""
    rule = feeder_rule(segment)
    return bool(rule and rule.onward_supply and segment.terms.details.onward_supply)


def price_changes(segment: Segment) -> set[date]:
    """The days on which a feeder's price can change with no change to its own terms."""
    if not (feeder_rule(segment) and (standard_point := segment.terms.details.feeder_of)):
        return set()
    standard = segment.repo.contract(standard_point)
    parallel_use = segment.contract.regimes(ParallelUseRecorded, segment.period)
    return edges(
        [*(spell.period for spell in (standard.spells if standard else ())), *(e.fact.period for e in parallel_use)]
    )


def rk_price(segment: Segment, terms: Terms, day: date, rk_type: RkType) -> tuple[Quote, DayCount | None]:
    """The price of a VN point's RK on a day, and how that day counts if not as usual."""
    rule = feeder_rule(segment)
    if rule is None:
        return segment.tariff.rk_quote(rk_type), None
    provenance = terms.provenance("details")
    day_count: DayCount | None = None
    standard_applies, standard_provenance = _standard_line(segment, terms, day, rule)
    parallel_use = segment.contract.regimes(ParallelUseRecorded, Period(day, day))
    if not standard_applies and parallel_use and rule.parallel_use:
        standard_applies, day_count = True, "12/365"
        provenance |= rule.parallel_use.provenance | events_at(parallel_use[-1].position)
    if standard_applies:
        price = segment.tariff.rk_quote(rk_type)
    elif rule.rk_percent:
        price, provenance = segment.tariff.rk_quote(rk_type).part(rule.rk_percent), provenance | rule.provenance
    else:
        is_lower = rk_kw(terms, segment.part) <= (rule.lower_to_kw or 0)
        tier, what = rule.lower if is_lower else rule.upper, Message("feeder's price of a {rk_type} RK", rk_type)
        price = segment.tariff.quote(tier.rk_price(rk_type) if tier else None, what, rule)
        provenance |= NO_PROVENANCE if is_lower else interpretations.FEEDER_TIER
    return replace(price, provenance=price.provenance | standard_provenance | provenance), day_count


def _standard_line(segment: Segment, terms: Terms, day: date, rule: Feeder) -> tuple[bool, Provenance]:
    """Whether the standard line's state that day takes the feeder's prices away."""
    contract = segment.repo.contract(terms.details.feeder_of or "")
    standard = contract.terms_on(day) if contract else None
    if standard is None:
        return (True, rule.designate_by.provenance) if rule.designate_by else (False, NO_PROVENANCE)
    if rule.above_standard_rk is None:
        return False, NO_PROVENANCE
    is_above = rk_kw(terms, segment.part) > rk_kw(standard, segment.part)
    return is_above, standard.provenance("rk") | (rule.above_standard_rk.provenance if is_above else NO_PROVENANCE)
