"""The rules for agreeing and changing an RK."""

from dataclasses import replace
from datetime import date

from domain.contracts.changes import RkChanged
from domain.contracts.connection import Rk
from domain.contracts.reserved_capacity import rk_kw, rk_range
from domain.contracts.rules.objection import Objection, Objections, Severity, only_on_the_first, requested_by, waiting
from domain.contracts.terms import Terms
from domain.decisions.change_rules import Changes
from domain.kernel.errors import InvalidInput
from domain.kernel.grid import RkType, Voltage
from domain.kernel.messages import Message
from domain.kernel.period import DAY, first_of_month
from domain.kernel.working_days import nearest_working_day
from domain.networks.tariff import Tariff


def rk_limits(rk: Rk, terms: Terms, tariff: Tariff) -> Objections:
    _check_shape(rk, terms)
    rule = tariff.part.rk
    if rule is None or tariff.rate.kind != "business":
        yield Objection(Severity.LIMIT, Message("No RK can be agreed on rate {code}", tariff.code), tariff.rate.clause)
        return
    clause = (rule.nn_clause if terms.voltage is Voltage.NN else None) or rule.clause
    if terms.voltage is Voltage.NN and not terms.is_monthly:
        yield Objection(Severity.LIMIT, Message("On NN, only a point with metering A or B can agree an RK"), clause)
    elif rk.amps and not rule.nn_in_amps:
        yield Objection(Severity.LIMIT, Message("An RK is agreed in whole kW here, not in amperes"), clause)
    elif (bounds := rk_range(rk, terms, tariff.part)) is None:
        raise InvalidInput(
            "Point {point} has no MRK, and an RK needs one. Give mrkKw or a breaker.", terms.point, field="mrkKw"
        )
    elif not bounds[0] <= rk.value <= bounds[1]:
        message = Message(
            "The RK must lie between {lowest} and {highest} {unit} for this MRK, not at {rk}",
            bounds[0],
            bounds[1],
            rk.unit,
            rk.value,
        )
        yield Objection(Severity.LIMIT, message, clause)


def rk_change(fact: RkChanged, terms: Terms, tariff: Tariff) -> Objections:
    rules, day = tariff.part.changes, fact.day
    yield from rk_limits(fact.rk, terms, tariff)
    yield from only_on_the_first(Message("An RK"), day, terms, rules.rk_day)
    if rules.rk_deadline and day != terms.connected_on:
        last_day = first_of_month(day) - DAY
        deadline = nearest_working_day(last_day, -DAY) if rules.rk_deadline.day == "last-working-day" else last_day
        yield from requested_by(Message("This RK change"), fact.requested_on, deadline, rules.rk_deadline)
    if terms.voltage is Voltage.VN:
        yield from _waits_on_vn(fact.rk, day, terms, rules)
    elif rk_kw(replace(terms, rk=fact.rk), tariff.part) < rk_kw(terms, tariff.part) and not _was_just_cut(terms, day):
        yield from waiting(Message("A lower RK"), day, rules.nn_lower, terms.clocks.size_since)


def _was_just_cut(terms: Terms, day: date) -> bool:
    """A smaller breaker and a lower RK on one day are one change, so the first must not make the second wait."""
    clocks = terms.clocks
    return clocks.rk_cut_on == day or (clocks.size_since == day and any(cut.day == day for cut in clocks.mrk_cuts))


def _waits_on_vn(new: Rk, day: date, terms: Terms, rules: Changes) -> Objections:
    old, clocks = terms.rk, terms.clocks
    if new.type is RkType.TWELVE_MONTH and (old is None or old.type is not new.type):
        yield from _yearly_count(day, terms, rules)
    if old is None or old.type is None or new.type is None or new == old:
        return
    if new.type is old.type:
        is_lower = new.value < old.value
        if is_lower and clocks.rk_cut_on == day:
            return
        what, rule = (Message("A lower RK"), rules.vn_lower) if is_lower else (Message("A higher RK"), rules.vn_higher)
    else:
        what = Message("A change from the {old} to the {new} RK", old.type, new.type)
        rule = {
            RkType.TWELVE_MONTH: rules.vn_12_to_shorter,
            RkType.THREE_MONTH: rules.vn_3_to_1 if new.type is RkType.MONTHLY else rules.vn_3_to_12,
            RkType.MONTHLY: rules.vn_1_to_longer,
        }[old.type]
    if rule and rule.when == "after-months":
        yield from waiting(what, day, rule, clocks.rk_type_since)
    elif clocks.trial_ended_before != day:
        yield from waiting(what, day, rule, clocks.rk_term_since, old.type.months)


def _yearly_count(day: date, terms: Terms, rules: Changes) -> Objections:
    if rule := rules.vn_to_12_a_year:
        allowed = (rule.seasonal_times if terms.details.seasonal else None) or rule.times
        if sum(move.year == day.year for move in terms.clocks.moves_to_12_months) >= allowed:
            times = {1: Message("once"), 2: Message("twice")}.get(allowed) or Message("{count} times", allowed)
            yield Objection(
                Severity.WAIT,
                Message("A change to the 12-month RK is possible {times} in a calendar year", times),
                rule.clause,
            )


def _check_shape(rk: Rk, terms: Terms) -> None:
    if terms.voltage is Voltage.VN and (rk.type is None or rk.kw is None or rk.amps):
        raise InvalidInput("On VN, rk needs a type and kw, and takes no amps.", field="rk")
    if terms.voltage is Voltage.NN and (rk.type or (rk.kw is None) == (rk.amps is None)):
        raise InvalidInput("On NN, rk needs either kw or amps, and takes no type.", field="rk")
