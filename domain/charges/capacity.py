"""The monthly charge for what a point has reserved: its RK, its breaker, or the point itself."""

from dataclasses import replace
from datetime import date
from math import ceil

from domain.charges import interpretations
from domain.charges.fee import Fee
from domain.charges.feeder import rk_price
from domain.charges.line import ChargeKind
from domain.charges.measured_capacity import measured_capacity
from domain.charges.quarter_hours import lead_of_joint_peak
from domain.charges.segment import Segment
from domain.contracts.connection import Rk
from domain.contracts.reserved_capacity import has_rk_below_mrk, mrk_breaker, phases_of, rk_kw
from domain.contracts.terms import Terms
from domain.kernel.errors import DataMissing
from domain.kernel.exact import Fraction
from domain.kernel.grid import Breaker, RkType, Voltage
from domain.kernel.messages import Formula, Message
from domain.kernel.provenance import NO_PROVENANCE, Provenance, events_at
from domain.metering.usage import Measure
from domain.networks.tariff import no_price

WATTS_PER_STEP = 10
_RK_LABELS = {rk_type.months: Message("Reserved capacity, {type}", rk_type) for rk_type in RkType}


def capacity_fee(segment: Segment, terms: Terms, day: date) -> Fee | None:
    """The fee on that day. None for a temporary rate, on VN with no RK, and where a group's lead point pays it."""
    rate = segment.rate
    if rate.kind == "temporary" or lead_of_joint_peak(segment) not in (None, terms.point):
        return None
    if rate.voltage is Voltage.NN and not rate.needs_breaker:
        return _fixed(segment, terms)
    if measured := measured_capacity(segment):
        return _as_capacity_charge(_by_peak(segment, terms, day, *measured), measured[0].value)
    if rate.voltage is Voltage.VN:
        fee = _by_rk_type(segment, terms, day, terms.rk) if terms.rk else None
    elif rate.bands:
        fee = _by_band(segment, terms)
    elif terms.rk and segment.part.rk and has_rk_below_mrk(terms, segment.part):
        fee = _by_agreed_rk(segment, terms, terms.rk)
    else:
        fee = _by_amps(segment, terms)
    if fee is None or rate.kind == "household":
        return fee and replace(fee, kind=ChargeKind.FIXED)
    if segment.trial:
        fee = replace(
            fee, provenance=fee.provenance | segment.trial[0].provenance | events_at(segment.trial[1].position)
        )
    return _as_capacity_charge(fee, rk_kw(terms, segment.part))


def _as_capacity_charge(fee: Fee, kw: Fraction) -> Fee:
    fee.kw, fee.is_capacity_charge = kw, True
    return fee


def _by_rk_type(segment: Segment, terms: Terms, day: date, rk: Rk) -> Fee:
    rk_type = rk.type or RkType.MONTHLY
    price, day_count = rk_price(segment, terms, day, rk_type)
    words = Formula("RK {} kW", rk.value)
    label = _RK_LABELS[rk_type.months]
    return Fee(
        ChargeKind.CAPACITY, label, Fraction(rk.value), "kW", price, words, terms.provenance("rk"), day_count=day_count
    )


def _by_peak(segment: Segment, terms: Terms, day: date, kw: Measure, priced_as: RkType, prorated: bool) -> Fee:
    if terms.voltage is Voltage.VN:
        price, _ = rk_price(segment, terms, day, priced_as)
    else:
        price = segment.tariff.quote(segment.rate.per_kw, Message("price per kW"))
    label = Message("Capacity by the measured peak")
    return Fee(
        ChargeKind.CAPACITY,
        label,
        kw.value,
        "kW",
        price,
        kw.words,
        kw.provenance,
        estimated=kw.estimated,
        prorated=prorated,
    )


def _by_agreed_rk(segment: Segment, terms: Terms, rk: Rk) -> Fee:
    if rk.amps:
        size, words = phases_of(terms) * rk.amps, Formula("RK {} × {} A", phases_of(terms), rk.amps)
        price = segment.tariff.quote(segment.rate.per_amp, Message("price per ampere"))
    else:
        size, words = rk.value, Formula("RK {} kW", rk.value)
        price = segment.tariff.quote(segment.rate.per_kw, Message("price per kW"))
    return Fee(
        ChargeKind.CAPACITY,
        Message("Reserved capacity"),
        Fraction(size),
        rk.unit,
        price,
        words,
        terms.provenance("rk", "mrk"),
    )


def _by_amps(segment: Segment, terms: Terms) -> Fee:
    breaker, provenance = _billed_breaker(segment, terms)
    price = segment.tariff.quote(segment.rate.per_amp, Message("price per ampere"))
    words = Formula("{} × {} A", breaker.phases, breaker.amps)
    return Fee(ChargeKind.CAPACITY, Message("Main breaker"), Fraction(breaker.size), "A", price, words, provenance)


def _by_band(segment: Segment, terms: Terms) -> Fee:
    breaker, provenance = _billed_breaker(segment, terms)
    for band in segment.rate.bands_for(breaker.phases):
        if band.is_above or breaker.amps <= band.bound.amps:
            price = segment.tariff.quote(band.price, Message("price for a breaker of {breaker}", breaker))
            if band.is_above:
                words = Message("Breaker {breaker}, above {bound}: {amps} A", breaker, band.bound, breaker.amps)
                return Fee(
                    ChargeKind.CAPACITY, Message("Main breaker"), Fraction(breaker.amps), "A", price, words, provenance
                )
            words = Message("Breaker {breaker}, up to {bound}: 1", breaker, band.bound)
            return Fee(ChargeKind.CAPACITY, Message("Main breaker"), Fraction(1), "", price, words, provenance)
    raise no_price(
        segment.tariff.decision.number, Message("band of rate {rate} for a breaker of {breaker}", terms.rate, breaker)
    )


def _billed_breaker(segment: Segment, terms: Terms) -> tuple[Breaker, Provenance]:
    breaker = mrk_breaker(terms, segment.part)
    if breaker is None:
        raise DataMissing(
            "Point {point} has no breaker on record, and rate {rate} is priced by it.", terms.point, terms.rate
        )
    provenance = terms.provenance("mrk", "rk") | (
        interpretations.MRK_THROUGH_AMPS if terms.agreed_mrk_kw else NO_PROVENANCE
    )
    if breaker.substitute and (rule := segment.part.substitute):
        least = rule.at_least
        return (least if least and breaker.size < least.size else breaker), provenance | rule.provenance
    return breaker, provenance


def _fixed(segment: Segment, terms: Terms) -> Fee:
    rate, watts, provenance = segment.rate, terms.details.installed_watts, terms.provenance("details")
    if rate.per_10_watts and not terms.details.occasional:
        if watts is None:
            raise DataMissing(
                "Point {point} has no installed watts on record, and rate {rate} needs them.", terms.point, terms.rate
            )
        steps = ceil(Fraction(watts, WATTS_PER_STEP))
        price = segment.tariff.quote(rate.per_10_watts, Message("price per 10 W"))
        words = Message("{watts} W, in started 10 W: {steps}", watts, steps)
        return Fee(ChargeKind.FIXED, Message("Unmetered load"), Fraction(steps), "10 W", price, words, provenance)
    price = segment.tariff.quote(rate.per_point, Message("price per point"))
    return Fee(ChargeKind.FIXED, Message("Supply point"), Fraction(1), "", price, Message("1 point"), provenance)
