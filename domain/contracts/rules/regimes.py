"""The rules for granting a special regime."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import assert_never

from domain.contracts.contract import Contract
from domain.contracts.events import AnyRegime
from domain.contracts.regimes import (
    CompensatorStopped,
    ElectricHeatingGranted,
    ParallelUseRecorded,
    PowerFactorSet,
    TrialGranted,
    WaiverGranted,
    waiver_rule,
)
from domain.contracts.reserved_capacity import rk_kw
from domain.contracts.rules.objection import Objection, Objections, Severity, requested_by
from domain.contracts.terms import Terms
from domain.decisions.regime_rules import ElectricHeating, ForceMajeure, Trial
from domain.decisions.section import Rule
from domain.kernel.errors import InvalidInput
from domain.kernel.events import of_kind
from domain.kernel.grid import Voltage
from domain.kernel.messages import Message
from domain.kernel.period import DAY, Period, first_of_month, month_of, months_between, year_of
from domain.kernel.working_days import nearest_working_day
from domain.networks.tariff import Tariff


def regime(fact: AnyRegime, terms: Terms, tariff: Tariff, contract: Contract) -> Objections:
    """What the decision has against granting it."""
    what, rule = _rule_for(fact, terms, tariff)
    if rule is None or tariff.rate.kind != "business":
        yield Objection(
            Severity.LIMIT,
            Message("The decision does not provide for {what} on rate {code}", what, tariff.code),
            tariff.rate.clause,
        )
    elif isinstance(fact, ParallelUseRecorded):
        return
    elif not (fact.period.is_whole_months or isinstance(fact, CompensatorStopped)):
        yield Objection(
            Severity.LIMIT,
            Message("Only whole calendar months can have {what}, not {period}", what, fact.period),
            rule.clause,
        )
    elif not terms.is_monthly:
        yield Objection(Severity.LIMIT, Message("Only a point with metering A or B can have {what}", what), rule.clause)
    elif isinstance(fact, TrialGranted) and isinstance(rule, Trial):
        yield from _trial(fact, terms, tariff, contract, rule)
    elif isinstance(fact, ElectricHeatingGranted) and isinstance(rule, ElectricHeating):
        yield from _electric_heating(fact, terms, rule)
    elif isinstance(fact, WaiverGranted) and isinstance(rule, ForceMajeure):
        yield from _force_majeure(fact, terms, rule)


def _electric_heating(fact: ElectricHeatingGranted, terms: Terms, rule: ElectricHeating) -> Objections:
    first, by = fact.period.first, rule.request_by
    if terms.voltage is Voltage.NN or fact.period != year_of(first):
        yield Objection(
            Severity.LIMIT, Message("Electric heating is granted to a VN point, for a calendar year"), rule.clause
        )
    yield from requested_by(Message("Electric heating"), fact.requested_on, date(first.year - 1, by.month, by.day), by)


def _force_majeure(fact: WaiverGranted, terms: Terms, rule: ForceMajeure) -> Objections:
    if terms.details.traction_lead is None:
        yield Objection(Severity.LIMIT, Message("Only a point of a traction group can have this waiver"), rule.clause)
    deadline = month_of(fact.period.first).last
    for _ in range(rule.working_days):
        deadline = nearest_working_day(deadline + DAY, DAY)
    for late in requested_by(Message("This waiver"), fact.requested_on, deadline, rule):
        yield replace(late, severity=Severity.TOO_LATE)


def _rule_for(fact: AnyRegime, terms: Terms, tariff: Tariff) -> tuple[Message, Rule | None]:
    part = tariff.part
    match fact:
        case WaiverGranted():
            return Message("a waiver of kind {kind}", fact.kind.value), waiver_rule(part, fact.kind)
        case PowerFactorSet():
            if not 0 < fact.cos_phi <= 1 or fact.cos_phi % Decimal("0.01"):
                raise InvalidInput(
                    "cosPhi must be above 0 and at most 1, in hundredths, not {cos_phi}.", fact.cos_phi, field="cosPhi"
                )
            return Message("another power factor"), part.power_factor.set_by_operator if part.power_factor else None
        case ElectricHeatingGranted():
            return Message("electric heating"), part.electric_heating
        case CompensatorStopped():
            return Message(
                "a stopped compensator"
            ), part.power_factor.stopped_compensator if part.power_factor else None
        case ParallelUseRecorded():
            if terms.details.feeder_of is None:
                raise InvalidInput(
                    "Point {point} is not an additional feeder on {first}.", fact.point, fact.period.first
                )
            return Message("a charge on using both lines"), part.feeder.parallel_use if part.feeder else None
        case TrialGranted():
            return Message("trial operation"), part.trial
        case _:
            assert_never(fact)


def _trial(fact: TrialGranted, terms: Terms, tariff: Tariff, contract: Contract, rule: Trial) -> Objections:
    period, length = fact.period, rule.length
    if only := rule.standard_vn_only:
        years = Period(year_of(period.first).first, year_of(period.last).last)
        for is_barred, who in (
            (terms.voltage is Voltage.NN, Message("an NN point")),
            (terms.details.feeder_of, Message("an additional feeder")),
            (terms.details.sub_network, Message("another network")),
            (
                any(spell.terms.details.seasonal for spell in contract.spells_in(years)),
                Message("a point that is seasonal that year"),
            ),
        ):
            if is_barred:
                yield Objection(Severity.LIMIT, Message("Trial operation is not open to {who}", who), only.clause)
    is_large = length.large_over_kw is not None and rk_kw(terms, tariff.part) > length.large_over_kw
    longest, months = (
        (length.large_months if is_large else None) or length.months,
        months_between(period.first, period.last) + 1,
    )
    if months > longest:
        yield Objection(
            Severity.LIMIT,
            Message("A trial is granted for at most {longest} months at a time, not {months}", longest, months),
            length.clause,
        )
    if length.extensions is not None and _grants_before(period, contract) > length.extensions:
        few = {0: Message("A trial can not be extended"), 1: Message("A trial can only once be extended")}
        times = few.get(length.extensions) or Message("A trial can only {count} times be extended", length.extensions)
        yield Objection(Severity.LIMIT, times, length.clause)
    deadline = first_of_month(period.first, -1).replace(day=rule.request_by.day)
    yield from requested_by(Message("This trial"), fact.requested_on, deadline, rule.request_by)


def _grants_before(period: Period, contract: Contract) -> int:
    """How many grants in a row this one extends."""
    count = 0
    for earlier in sorted((event.fact.period for event in of_kind(TrialGranted, contract.events)), reverse=True):
        if earlier.is_followed_by(period):
            count, period = count + 1, earlier
    return count
