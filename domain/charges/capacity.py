"""The monthly charge for what a point has reserved: its RK, its breaker, or the point itself."""

from dataclasses import replace
from datetime import date
from math import ceil

from domain.charges import readings
from domain.charges.fee import Fee
from domain.charges.feeder import rk_price
from domain.charges.line import ChargeKind
from domain.charges.measured_capacity import measured_capacity
from domain.charges.stretch import Stretch
from domain.connection import Breaker, Rk, RkType, Voltage
from domain.errors import DataMissing, PriceNotOnRecord
from domain.exact import Fraction
from domain.grounds import NO_GROUNDS, Grounds, Phrase, events_at
from domain.metering.usage import Measure
from domain.reserved_capacity import has_rk_below_mrk, mrk_breaker, phases_of, rk_kw
from domain.terms import Terms

WATTS_PER_STEP = 10
_RK_LABELS = {rk_type.months: f"Reserved capacity, {rk_type}" for rk_type in RkType}


def capacity_fee(stretch: Stretch, terms: Terms, day: date) -> Fee | None:
    """None for a temporary rate, and on VN with no RK."""
    rate = stretch.rate
    if rate.kind == "temporary":
        return None
    if rate.voltage is Voltage.NN and not rate.needs_breaker:
        return _fixed(stretch, terms)
    if measured := measured_capacity(stretch):
        return _as_capacity_charge(_by_peak(stretch, terms, day, *measured), measured[0].value)
    if rate.voltage is Voltage.VN:
        fee = _by_rk_type(stretch, terms, day, terms.rk) if terms.rk else None
    elif rate.bands:
        fee = _by_band(stretch, terms)
    elif terms.rk and stretch.part.rk and has_rk_below_mrk(terms, stretch.part):
        fee = _by_agreed_rk(stretch, terms, terms.rk)
    else:
        fee = _by_amps(stretch, terms)
    if fee is None or rate.kind == "household":
        return fee and replace(fee, kind=ChargeKind.FIXED)
    if stretch.trial:
        fee = replace(fee, grounds=fee.grounds | stretch.trial[0].grounds | events_at(stretch.trial[1].position))
    return _as_capacity_charge(fee, rk_kw(terms, stretch.part))


def _as_capacity_charge(fee: Fee, kw: Fraction) -> Fee:
    fee.kw, fee.is_capacity_charge = kw, True
    return fee


def _by_rk_type(stretch: Stretch, terms: Terms, day: date, rk: Rk) -> Fee:
    rk_type = rk.type or RkType.MONTHLY
    price, day_count = rk_price(stretch, terms, day, rk_type)
    words = Phrase("RK {} kW", rk.value)
    label = _RK_LABELS[rk_type.months]
    return Fee(
        ChargeKind.CAPACITY, label, Fraction(rk.value), "kW", price, words, terms.grounds("rk"), day_count=day_count
    )


def _by_peak(stretch: Stretch, terms: Terms, day: date, kw: Measure, priced_as: RkType, prorated: bool) -> Fee:
    if terms.voltage is Voltage.VN:
        price, _ = rk_price(stretch, terms, day, priced_as)
    else:
        price = stretch.tariff.quote(stretch.rate.per_kw, "price per kW")
    label = "Capacity by the measured peak"
    return Fee(
        ChargeKind.CAPACITY,
        label,
        kw.value,
        "kW",
        price,
        kw.words,
        kw.grounds,
        estimated=kw.estimated,
        prorated=prorated,
    )


def _by_agreed_rk(stretch: Stretch, terms: Terms, rk: Rk) -> Fee:
    if rk.amps:
        size, words = phases_of(terms) * rk.amps, Phrase("RK {} × {} A", phases_of(terms), rk.amps)
        price = stretch.tariff.quote(stretch.rate.per_amp, "price per ampere")
    else:
        size, words = rk.value, Phrase("RK {} kW", rk.value)
        price = stretch.tariff.quote(stretch.rate.per_kw, "price per kW")
    return Fee(
        ChargeKind.CAPACITY, "Reserved capacity", Fraction(size), rk.unit, price, words, terms.grounds("rk", "mrk")
    )


def _by_amps(stretch: Stretch, terms: Terms) -> Fee:
    breaker, grounds = _billed_breaker(stretch, terms)
    price = stretch.tariff.quote(stretch.rate.per_amp, "price per ampere")
    words = Phrase("{} × {} A", breaker.phases, breaker.amps)
    return Fee(ChargeKind.CAPACITY, "Main breaker", Fraction(breaker.size), "A", price, words, grounds)


def _by_band(stretch: Stretch, terms: Terms) -> Fee:
    breaker, grounds = _billed_breaker(stretch, terms)
    for band in stretch.rate.bands_for(breaker.phases):
        if band.is_above or breaker.amps <= band.bound.amps:
            price = stretch.tariff.quote(band.price, f"price for a breaker of {breaker}")
            if band.is_above:
                words = Phrase("Breaker {}, above {}: {} A", breaker, band.bound, breaker.amps)
                return Fee(ChargeKind.CAPACITY, "Main breaker", Fraction(breaker.amps), "A", price, words, grounds)
            words = Phrase("Breaker {}, up to {}: 1", breaker, band.bound)
            return Fee(ChargeKind.CAPACITY, "Main breaker", Fraction(1), "", price, words, grounds)
    raise PriceNotOnRecord(stretch.tariff.decision.number, f"band of rate {terms.rate} for a breaker of {breaker}")


def _billed_breaker(stretch: Stretch, terms: Terms) -> tuple[Breaker, Grounds]:
    breaker = mrk_breaker(terms, stretch.part)
    if breaker is None:
        raise DataMissing(f"Point {terms.point} has no breaker on record, and rate {terms.rate} is priced by it.")
    grounds = terms.grounds("mrk", "rk") | (readings.MRK_THROUGH_AMPS if terms.agreed_mrk_kw else NO_GROUNDS)
    if breaker.substitute and (rule := stretch.part.substitute):
        least = rule.at_least
        return (least if least and breaker.size < least.size else breaker), grounds | rule.grounds
    return breaker, grounds


def _fixed(stretch: Stretch, terms: Terms) -> Fee:
    rate, watts, grounds = stretch.rate, terms.details.installed_watts, terms.grounds("details")
    if rate.per_10_watts and not terms.details.occasional:
        if watts is None:
            raise DataMissing(
                f"Point {terms.point} has no installed watts on record, and rate {terms.rate} needs them."
            )
        steps = ceil(Fraction(watts, WATTS_PER_STEP))
        price = stretch.tariff.quote(rate.per_10_watts, "price per 10 W")
        words = Phrase("{} W, in started 10 W: {}", watts, steps)
        return Fee(ChargeKind.FIXED, "Unmetered load", Fraction(steps), "10 W", price, words, grounds)
    price = stretch.tariff.quote(rate.per_point, "price per point")
    return Fee(ChargeKind.FIXED, "Supply point", Fraction(1), "", price, Phrase("1 point"), grounds)
