"""The rules for changing a breaker, a rate or a connection's details, and for temporary connections."""

from dataclasses import replace
from datetime import date

from domain.contracts.changes import BreakerSwapped, DetailsChanged, PointConnected, PointDisconnected, RateChanged
from domain.contracts.connection import GeneratorKind
from domain.contracts.contract import Contract
from domain.contracts.regimes import TrialGranted
from domain.contracts.reserved_capacity import mrk_breaker, rk_kw
from domain.contracts.rules.objection import Objection, Objections, Severity, only_on_the_first, requested_by, waiting
from domain.contracts.terms import Terms
from domain.kernel.events import of_kind
from domain.kernel.grid import Voltage
from domain.kernel.messages import Message
from domain.kernel.period import DAY, Period, first_of_month, year_of
from domain.networks.tariff import Tariff


def breaker_swap(fact: BreakerSwapped, terms: Terms, tariff: Tariff) -> Objections:
    rules, old, new = tariff.part.changes, mrk_breaker(terms, tariff.part), fact.breaker
    was_substitute = old is not None and old.substitute
    if rules.breaker_day and (terms.is_monthly or was_substitute or not rules.breaker_day.any_day_on_type_c):
        yield from only_on_the_first(Message("A breaker"), fact.day, terms, rules.breaker_day)
    if old is None or new.size >= old.size or was_substitute:
        return
    waits = waiting(Message("A smaller breaker"), fact.day, rules.nn_lower, terms.clocks.size_since)
    if new.substitute:
        yield from (replace(wait, severity=Severity.REMARK) for wait in waits)
        return
    yield from waits
    report = rules.breaker_report
    if report and not fact.inspection_report and (report.on == "any" or not terms.is_monthly):
        yield Objection(Severity.REPORT, Message("A smaller breaker needs an inspection report"), report.clause)


def lower_mrk_on_nn(day: date, before: Terms, after: Terms, tariff: Tariff) -> Objections:
    """Objections to a lower MRK on NN. No rule makes an MRK wait, but it takes down the RK, which would have had to."""
    if before.voltage is Voltage.NN and rk_kw(after, tariff.part) < rk_kw(before, tariff.part):
        waits = waiting(
            Message("A lower RK, which this MRK brings,"), day, tariff.part.changes.nn_lower, before.clocks.size_since
        )
        yield from (replace(wait, severity=Severity.REMARK) for wait in waits)


def rate_change(fact: RateChanged, terms: Terms, tariff: Tariff, *, is_withdrawn: bool) -> Objections:
    """Objections to a change of rate. Nothing holds a customer to a rate that the decision in force has withdrawn."""
    rule = tariff.part.changes.rate
    yield from only_on_the_first(Message("A rate"), fact.day, terms, rule)
    if rule is None or fact.rate == terms.rate or is_withdrawn:
        return
    waits = list(waiting(Message("A change of rate"), fact.day, rule, terms.clocks.rate_since))
    yield from waits
    if rule.notice_days:
        yield from requested_by(
            Message("This change of rate"), fact.requested_on, fact.day - DAY * rule.notice_days, rule
        )
    if waits and fact.override and rule.early_request_day:
        deadline = first_of_month(fact.day, -1).replace(day=rule.early_request_day)
        yield from requested_by(Message("An early change of rate"), fact.requested_on, deadline, rule)


def details_change(fact: DetailsChanged, before: Terms, after: Terms, tariff: Tariff, contract: Contract) -> Objections:
    part, old, new, day = tariff.part, before.details, after.details, fact.day
    if after.rk != before.rk:
        yield from only_on_the_first(Message("A detail that moves the RK"), day, before, part.changes.rk_day)
    if old.vulnerable != new.vulnerable and after.is_monthly:
        yield from only_on_the_first(Message("Whether a month's customer is vulnerable"), day, before, part.exceedance)
    if old.transformer != new.transformer:
        yield from only_on_the_first(Message("A transformer"), day, before, part.transformer)
    if (old.feeder_of, old.onward_supply) != (new.feeder_of, new.onward_supply):
        yield from only_on_the_first(Message("A feeder's designation"), day, before, part.feeder)
    if old.traction_lead != new.traction_lead:
        yield from only_on_the_first(Message("A traction group"), day, before, part.traction)
    designate_by = part.feeder and part.feeder.designate_by
    if designate_by and new.feeder_of and not old.feeder_of and before.connected_on.year < day.year:
        deadline = date(day.year - 1, designate_by.month, designate_by.day)
        yield from requested_by(
            Message("A feeder's designation for {year}", day.year), fact.requested_on, deadline, designate_by
        )
    declare_by = part.producers and part.producers.declare_by
    if declare_by and _is_ancillary(after) and not _is_ancillary(before):
        deadline = date(day.year, declare_by.month, declare_by.day)
        yield from requested_by(
            Message("A plant's exemption for {year}", day.year), fact.requested_on, deadline, declare_by
        )
    only_standard = part.trial and part.trial.standard_vn_only
    if only_standard and new.seasonal and not old.seasonal and contract.regimes(TrialGranted, year_of(day)):
        yield Objection(
            Severity.LIMIT,
            Message("A point cannot be seasonal in {year}, a year with a trial", day.year),
            only_standard.clause,
        )


def _is_ancillary(terms: Terms) -> bool:
    plant = terms.details.generator
    return plant is not None and plant.kind is GeneratorKind.ANCILLARY_ONLY


def temporary_connection(fact: PointConnected, tariff: Tariff, contract: Contract | None) -> Objections:
    if (limit := tariff.rate.stay_limit) and contract:
        connections = [event.fact for event in of_kind(PointConnected, contract.events)]
        earlier = [c for c in connections if c.day.year == fact.day.year and c.day < fact.day and c.rate == fact.rate]
        if len(earlier) >= limit.times_a_year:
            message = Message(
                "A temporary connection is possible {times_a_year} times in a calendar year", limit.times_a_year
            )
            yield Objection(Severity.WAIT, message, limit.clause)


def temporary_stay(fact: PointDisconnected, terms: Terms, tariff: Tariff) -> Objections:
    """An objection if a temporary connection ends later than the decision allows."""
    limit, days = tariff.rate.stay_limit, Period(terms.clocks.rate_since, fact.day).days
    if limit and days > limit.days:
        yield Objection(
            Severity.LIMIT,
            Message("A temporary connection lasts at most {days} days, not {other}", limit.days, days),
            limit.clause,
        )
