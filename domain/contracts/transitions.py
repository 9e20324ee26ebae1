"""What each change does to the terms."""

from dataclasses import replace
from datetime import date

from domain.contracts.changes import (
    BreakerSwapped,
    Change,
    CustomerChanged,
    DetailsChanged,
    MrkChanged,
    PointConnected,
    RateChanged,
    RkChanged,
)
from domain.contracts.connection import Rk
from domain.contracts.reserved_capacity import mrk_kw, rk_kw, within_range
from domain.contracts.terms import Clocks, MrkCut, Terms
from domain.decisions.decision import Part
from domain.kernel.grid import RkType, Voltage
from domain.kernel.provenance import events_at


def connected(fact: PointConnected, position: int) -> Terms:
    return Terms(
        point=fact.point,
        network=fact.network,
        connected_on=fact.day,
        customer=fact.customer,
        voltage=fact.voltage,
        rate=fact.rate,
        breaker=fact.breaker,
        agreed_mrk_kw=fact.mrk_kw,
        rk=fact.rk,
        details=fact.details,
        clocks=Clocks(fact.day, fact.day, fact.day, fact.day),
        set_by={"connection": events_at(position)},
    )


def changed(terms: Terms, fact: Change, position: int, part: Part | None) -> Terms:
    """The terms after a change. One that makes no sense at the point's voltage does nothing."""
    match fact:
        case CustomerChanged():
            return replace(terms, customer=fact.customer).crediting("customer", position)
        case RateChanged() if fact.rate != terms.rate:
            clocks = replace(terms.clocks, rate_since=fact.day)
            return replace(terms, rate=fact.rate, clocks=clocks).crediting("rate", position)
        case MrkChanged():
            resized = _resized(terms, replace(terms, agreed_mrk_kw=fact.kw), fact.day, position, part)
            moves_rk = rk_kw(resized, part) != rk_kw(terms, part)
            return replace(resized, clocks=replace(resized.clocks, size_since=fact.day)) if moves_rk else resized
        case BreakerSwapped() if terms.voltage is Voltage.NN:
            clocks = terms.clocks if fact.breaker == terms.breaker else replace(terms.clocks, size_since=fact.day)
            swapped = replace(terms, breaker=fact.breaker, agreed_mrk_kw=None, clocks=clocks)
            return _resized(terms, swapped, fact.day, position, part)
        case RkChanged() if (fact.rk.type is None) == (terms.voltage is Voltage.NN):
            agreed = _with_rk(terms, fact.rk, fact.day, part).crediting("rk", position)
            return _rk_following_mrk(agreed, fact.day, part) if terms.clocks.mrk_changed_on == fact.day else agreed
        case DetailsChanged():
            details = replace(terms.details, **fact.changes)
            # Only a quarter-hour meter can hold an NN point to an RK.
            rk = terms.rk if terms.voltage is Voltage.VN or details.metering.is_monthly else None
            after = replace(terms, details=details, rk=rk).crediting("details", position, terms.set_by.get("details"))
            return _rk_following_mrk(after, fact.day, part) if details.seasonal != terms.details.seasonal else after
    return terms


def after_trial(terms: Terms, day: date) -> Terms:
    """The earlier RK applies again, on a new term."""
    return replace(terms, clocks=replace(terms.clocks, rk_term_since=day, trial_ended_before=day))


def _with_rk(terms: Terms, rk: Rk, day: date, part: Part | None) -> Terms:
    agreed, clocks = replace(terms, rk=rk), terms.clocks
    if rk_kw(agreed, part) != rk_kw(terms, part):
        clocks = replace(clocks, size_since=day)
    if rk.type != (terms.rk.type if terms.rk else None):
        clocks = replace(clocks, rk_type_since=day, rk_term_since=day)
        if rk.type is RkType.TWELVE_MONTH and day != terms.connected_on:
            clocks = replace(clocks, moves_to_12_months=(*clocks.moves_to_12_months, day))
    return replace(agreed, clocks=clocks)


def _resized(before: Terms, after: Terms, day: date, position: int, part: Part | None) -> Terms:
    clocks = replace(after.clocks, mrk_changed_on=day)
    former, current = mrk_kw(before, part), mrk_kw(after, part)
    was_substitute = before.breaker is not None and before.breaker.substitute
    if former and current and current < former and not was_substitute:
        clocks = replace(clocks, mrk_cuts=(*clocks.mrk_cuts, MrkCut(day, former)))
    return _rk_following_mrk(replace(after, clocks=clocks).crediting("mrk", position), day, part)


def _rk_following_mrk(terms: Terms, day: date, part: Part | None) -> Terms:
    if terms.rk is None or part is None or part.rk is None:
        return terms
    rk = within_range(terms.rk, terms, part)
    if rk == terms.rk:
        return terms
    clocks = replace(terms.clocks, rk_cut_on=day) if rk.value < terms.rk.value else terms.clocks
    provenance = terms.provenance("rk", "mrk", "details") | part.rk.follows_mrk.provenance
    return replace(terms, rk=rk, clocks=clocks, set_by={**terms.set_by, "rk": provenance})
