"""The regimes that need a profile's own values: electric heating, traction, and a stopped compensator."""

from dataclasses import replace

import numpy as np

from domain.charges import readings
from domain.charges.stretch import Stretch
from domain.connection import Voltage
from domain.contract import Contract
from domain.errors import DataMissing, listed
from domain.exact import Fraction
from domain.facts.regimes import CompensatorStopped, ElectricHeatingGranted
from domain.grounds import Grounds, Phrase, events_at
from domain.metering.low_tariff import low_hours
from domain.metering.series import PLACES, Channel, Integers, Series, energy, exact_sum, moment_of, power, slots_of
from domain.metering.usage import Measure, peak_measure
from domain.period import Period
from domain.reserved_capacity import rk_kw
from domain.terms import Terms


def peak_in_blocked_hours(stretch: Stretch) -> Measure | None:
    """With electric heating, RK is tested only while the heaters are blocked, which is in VT."""
    rule, grants = stretch.part.electric_heating, stretch.contract.regimes(ElectricHeatingGranted, stretch.period)
    if not (rule and grants):
        return None
    series, grounds = _profile(stretch, stretch.contract, stretch.period, "electric heating")
    low = low_hours(stretch.contract, stretch.tariff.code, stretch.period)
    grounds |= rule.grounds | events_at(grants[-1].position, *low.sources)
    return _highest(
        np.where(low.mask, 0, series.values[Channel.ACTIVE]), series.start, grounds, stretch.usage.is_estimated
    )


def traction_lead(stretch: Stretch) -> str | None:
    """The point that the group's RK exceedance is billed at, if this one is in a group."""
    lead = stretch.terms.details.traction_lead if stretch.part.traction else None
    return lead if lead and any(contract.point == lead for contract, _ in _group(stretch, lead)) else None


def group_peak_and_rk(stretch: Stretch) -> tuple[Measure, Fraction]:
    """The highest sum of the group's simultaneous kW, and the sum of its RKs."""
    assert stretch.part.traction
    total, estimated = Series.empty(slots_of(stretch.period)), False
    rk, grounds = Fraction(0), stretch.part.traction.grounds | readings.TRACTION
    for contract, terms in _group(stretch, stretch.contract.point):
        rk += rk_kw(terms, stretch.part)
        grounds |= terms.grounds("rk", "details")
        for days in filter(None, map(stretch.period.overlap, contract.supply(terms.customer))):
            series, sources = _profile(stretch, contract, days, "a traction group")
            total.part(series.slots).values[Channel.ACTIVE] += series.values[Channel.ACTIVE]
            grounds, estimated = (
                grounds | sources,
                estimated or stretch.knowledge.meter(contract.point).usage(days).is_estimated,
            )
    return _highest(total.values[Channel.ACTIVE], total.start, grounds, estimated), rk


def less_stopped_compensators(stretch: Stretch, kvarh: Measure) -> Measure:
    """While one was stopped, its kVAr are taken off each quarter-hour, down to nothing."""
    rule = stretch.part.power_factor.stopped_compensator if stretch.part.power_factor else None
    stops = stretch.contract.regimes(CompensatorStopped, stretch.period)
    if not (rule and stops):
        return kvarh
    series, _ = _profile(stretch, stretch.contract, stretch.period, "a stopped compensator")
    credit = Series.empty(series.slots)
    for stop in stops:
        credit.part(stop.fact.slots).values[Channel.INDUCTIVE] += int(Fraction(stop.fact.kvar) * 10**PLACES)
    deducted = energy(exact_sum(np.minimum(series.values, credit.values)[Channel.INDUCTIVE]))
    return replace(
        kvarh,
        value=kvarh.value - Fraction(deducted),
        words=Phrase("({} − {} kVArh of a stopped compensator)", kvarh.words, deducted),
        grounds=kvarh.grounds | rule.grounds | events_at(*(stop.position for stop in stops)),
    )


def _group(stretch: Stretch, lead: str) -> list[tuple[Contract, Terms]]:
    contracts = filter(None, map(stretch.knowledge.contract, stretch.knowledge.points_naming(stretch.terms.customer)))
    linkable = ((contract, terms) for contract in contracts if (terms := _linkable(stretch, contract)))
    return [(contract, terms) for contract, terms in linkable if terms.details.traction_lead == lead]


def _linkable(stretch: Stretch, contract: Contract) -> Terms | None:
    runs = [run for run in contract.runs_in(stretch.period) if run.terms.customer == stretch.terms.customer]
    terms = runs[-1].terms if runs else None
    return terms if terms and terms.network == stretch.terms.network and terms.voltage is Voltage.VN else None


def _profile(stretch: Stretch, contract: Contract, days: Period, regime: str) -> tuple[Series, Grounds]:
    meter = stretch.knowledge.meter(contract.point)
    usage = meter.usage(days)
    if totals := [span.period for span in usage.spans if not span.is_profile]:
        raise DataMissing(
            f"Point {contract.point} has only totals for {listed(totals)}, and {regime} needs quarter-hours."
        )
    return meter.profile.series(days), usage.grounds


def _highest(values: Integers, start: int, grounds: Grounds, estimated: bool) -> Measure:
    index = int(values.argmax())
    return peak_measure(power(values[index]), moment_of(start + index), grounds, estimated)
