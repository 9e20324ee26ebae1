"""MRK and RK in kW and in amperes, and the range that an RK may lie in."""

from dataclasses import replace
from math import ceil, floor, isqrt

from domain.contracts.connection import Rk
from domain.contracts.terms import Terms
from domain.decisions.charge_rules import Power
from domain.decisions.decision import Part
from domain.kernel.exact import Fraction, percent_of, rounded_fraction
from domain.kernel.grid import Breaker, Voltage
from domain.kernel.lazy import once_for_pair

# The one inexact number. Being irrational it never lands on a half cent, so 40 places decide every rounding.
SQRT_3 = Fraction(isqrt(3 * 10**80), 10**40)

_USUAL_POWER = Power(clause="–")


def kw_per_amp(phases: int, part: Part | None) -> Fraction:
    power = (part and part.power) or _USUAL_POWER
    kv = SQRT_3 * Fraction(power.line_kv) if phases == 3 else Fraction(power.phase_kv)
    return kv * Fraction(power.cos_phi)


def phases_of(terms: Terms) -> int:
    return terms.breaker.phases if terms.breaker else 3


def mrk_breaker(terms: Terms, part: Part | None) -> Breaker | None:
    """An NN point's MRK in amperes: its breaker, or the kW agreed, rounded up."""
    if terms.voltage is Voltage.VN or terms.agreed_mrk_kw is None:
        return terms.breaker
    amps = ceil(terms.agreed_mrk_kw / kw_per_amp(phases_of(terms), part))
    return Breaker(phases_of(terms), amps, substitute=terms.breaker is not None and terms.breaker.substitute)


def mrk_kw(terms: Terms, part: Part | None) -> Fraction | None:
    if terms.voltage is Voltage.VN:
        return None if terms.agreed_mrk_kw is None else Fraction(terms.agreed_mrk_kw)
    if (breaker := mrk_breaker(terms, part)) is None:
        return None
    kw = breaker.amps * kw_per_amp(breaker.phases, part)
    return rounded_fraction(kw, 0) if part and part.power and part.power.whole_mrk else kw


def agreed_rk_kw(terms: Terms, part: Part | None) -> Fraction | None:
    if terms.rk is None:
        return None
    return terms.rk.amps * kw_per_amp(phases_of(terms), part) if terms.rk.amps else Fraction(terms.rk.value)


@once_for_pair
def rk_kw(terms: Terms, part: Part | None) -> Fraction:
    """What is reserved. With none agreed: the MRK on NN, nothing on VN."""
    unagreed = mrk_kw(terms, part) if terms.voltage is Voltage.NN else None
    return agreed_rk_kw(terms, part) or unagreed or Fraction(0)


def mrk_in_unit_of(rk: Rk, terms: Terms, part: Part) -> Fraction | None:
    """An RK in kW is held against an MRK agreed in kW as it was agreed, not as it comes back from amperes."""
    if rk.amps and (breaker := mrk_breaker(terms, part)):
        return Fraction(breaker.amps)
    return Fraction(terms.agreed_mrk_kw) if terms.agreed_mrk_kw else mrk_kw(terms, part)


@once_for_pair
def has_rk_below_mrk(terms: Terms, part: Part) -> bool:
    if terms.rk is None:
        return False
    mrk = mrk_in_unit_of(terms.rk, terms, part)
    return mrk is None or terms.rk.value < mrk


def rk_range(rk: Rk, terms: Terms, part: Part) -> tuple[int, int] | None:
    """The lowest and highest whole value, in the RK's own unit."""
    mrk = mrk_in_unit_of(rk, terms, part)
    if mrk is None or part.rk is None:
        return None
    is_seasonal = terms.details.seasonal and (terms.voltage is Voltage.VN or part.rk.seasonal_on_nn)
    seasonal = part.rk.seasonal_min_percent if is_seasonal else None
    lowest = max(1, ceil(percent_of(mrk, seasonal or part.rk.min_percent)))
    return lowest, max(lowest, floor(mrk))


def within_range(rk: Rk, terms: Terms, part: Part) -> Rk:
    """The RK, moved to the nearer end of its range if it lies outside."""
    if (bounds := rk_range(rk, terms, part)) is None:
        return rk
    value = min(max(rk.value, bounds[0]), bounds[1])
    return replace(rk, amps=value) if rk.amps else replace(rk, kw=value)
