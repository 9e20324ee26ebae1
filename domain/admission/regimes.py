"""The rules for granting a special regime."""

from decimal import Decimal

from domain.admission.objection import Bar, Objection, Objections, requested_by
from domain.charges.stretch import waiver_rule
from domain.connection import Voltage
from domain.contract import Contract
from domain.decisions.regime_rules import Trial
from domain.decisions.section import Rule
from domain.errors import InvalidInput
from domain.events import of_kind
from domain.facts.regimes import ParallelUseRecorded, PowerFactorSet, Regime, TrialGranted, WaiverGranted
from domain.period import Period, first_of_month, months_between, year_of
from domain.reserved_capacity import rk_kw
from domain.tariff import Tariff
from domain.terms import Terms


def regime(fact: Regime, terms: Terms, tariff: Tariff, contract: Contract) -> Objections:
    what, rule = _rule_for(fact, terms, tariff)
    if rule is None or tariff.rate.kind != "business":
        yield Objection(
            Bar.LIMIT, f"The decision does not provide for {what} on rate {tariff.code}", tariff.rate.clause
        )
    elif isinstance(fact, ParallelUseRecorded):
        return
    elif not fact.period.is_whole_months:
        yield Objection(Bar.LIMIT, f"Only whole calendar months can have {what}, not {fact.period}", rule.clause)
    elif not terms.is_monthly:
        yield Objection(Bar.LIMIT, f"Only a point with metering A or B can have {what}", rule.clause)
    elif isinstance(fact, TrialGranted) and isinstance(rule, Trial):
        yield from _trial(fact, terms, tariff, contract, rule)


def _rule_for(fact: Regime, terms: Terms, tariff: Tariff) -> tuple[str, Rule | None]:
    part = tariff.part
    match fact:
        case WaiverGranted():
            return f"a waiver of kind {fact.kind.value}", waiver_rule(part, fact.kind)
        case PowerFactorSet():
            if not 0 < fact.cos_phi <= 1 or fact.cos_phi % Decimal("0.01"):
                raise InvalidInput(f"cosPhi must be above 0 and at most 1, in hundredths, not {fact.cos_phi:f}.")
            return "another power factor", part.power_factor.set_by_operator if part.power_factor else None
        case ParallelUseRecorded():
            if terms.details.feeder_of is None:
                raise InvalidInput(f"Point {fact.point} is not an additional feeder on {fact.period.first}.")
            return "a charge on using both lines", part.feeder.parallel_use if part.feeder else None
    return "trial operation", part.trial


def _trial(fact: TrialGranted, terms: Terms, tariff: Tariff, contract: Contract, rule: Trial) -> Objections:
    period, length = fact.period, rule.length
    if only := rule.standard_vn_only:
        years = Period(year_of(period.first).first, year_of(period.last).last)
        for is_barred, who in (
            (terms.voltage is Voltage.NN, "an NN point"),
            (terms.details.feeder_of, "an additional feeder"),
            (terms.details.sub_network, "another network"),
            (any(run.terms.details.seasonal for run in contract.runs_in(years)), "a point that is seasonal that year"),
        ):
            if is_barred:
                yield Objection(Bar.LIMIT, f"Trial operation is not open to {who}", only.clause)
    is_large = length.large_over_kw is not None and rk_kw(terms, tariff.part) > length.large_over_kw
    longest, months = (
        (length.large_months if is_large else None) or length.months,
        months_between(period.first, period.last) + 1,
    )
    if months > longest:
        yield Objection(
            Bar.LIMIT, f"A trial is granted for at most {longest} months at a time, not {months}", length.clause
        )
    if length.extensions is not None and _grants_before(period, contract) > length.extensions:
        times = {0: "not", 1: "only once"}.get(length.extensions, f"only {length.extensions} times")
        yield Objection(Bar.LIMIT, f"A trial can {times} be extended", length.clause)
    deadline = first_of_month(period.first, -1).replace(day=rule.request_by.day)
    yield from requested_by("This trial", fact.requested_on, deadline, rule.request_by)


def _grants_before(period: Period, contract: Contract) -> int:
    """How many grants in a row this one extends."""
    count = 0
    for earlier in sorted((event.fact.period for event in of_kind(TrialGranted, contract.events)), reverse=True):
        if earlier.is_followed_by(period):
            count, period = count + 1, earlier
    return count
