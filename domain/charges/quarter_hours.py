"""The regimes that need a profile's own values: electric heating, traction, and a stopped compensator."""

from dataclasses import replace

import numpy as np

from domain.charges import interpretations
from domain.charges.segment import Segment
from domain.contracts.contract import Contract
from domain.contracts.regimes import CompensatorStopped, ElectricHeatingGranted
from domain.contracts.reserved_capacity import rk_kw
from domain.contracts.terms import Terms
from domain.kernel.errors import DataMissing
from domain.kernel.exact import Fraction
from domain.kernel.grid import Voltage
from domain.kernel.messages import Message, listed
from domain.kernel.period import Period
from domain.kernel.provenance import Provenance, events_at
from domain.kernel.slots import moment_of, slots_of
from domain.metering.low_tariff import low_hours
from domain.metering.series import PLACES, Channel, Integers, Series, energy, exact_sum, power
from domain.metering.usage import Measure, peak_measure


def peak_in_blocked_hours(segment: Segment) -> Measure | None:
    """The peak in VT. With electric heating, the RK is tested only then, while the heaters are blocked."""
    rule, grants = segment.part.electric_heating, segment.contract.regimes(ElectricHeatingGranted, segment.period)
    if not (rule and grants):
        return None
    series, provenance = _profile(segment, segment.contract, segment.period, Message("electric heating"))
    low = low_hours(segment.contract, segment.tariff.code, segment.period)
    provenance |= rule.provenance | events_at(grants[-1].position, *low.sources)
    return _highest(
        np.where(low.mask, 0, series.values[Channel.ACTIVE]), series.start, provenance, segment.usage.is_estimated
    )


def traction_lead(segment: Segment) -> str | None:
    """The point that the group's RK exceedance is billed at, if this one is in a group."""
    lead = segment.terms.details.traction_lead if segment.part.traction else None
    return lead if lead and any(contract.point == lead for contract, _ in _group(segment, lead)) else None


def lead_of_joint_peak(segment: Segment) -> str | None:
    """The point at which this one's capacity is billed, where a group pays for its joint peak in place of an RK."""
    rule = segment.part.traction
    return traction_lead(segment) if rule and rule.bills_joint_peak and segment.is_tested else None


def group_peak_and_rk(segment: Segment) -> tuple[Measure, Fraction]:
    """The highest sum of the group's simultaneous kW, and the sum of its RKs."""
    rule = segment.part.traction
    assert rule
    total, estimated = Series.empty(slots_of(segment.period)), False
    rk, provenance = Fraction(0), rule.provenance
    provenance |= rule.bills_joint_peak.provenance if rule.bills_joint_peak else interpretations.TRACTION
    for contract, terms in _group(segment, segment.contract.point):
        rk += rk_kw(terms, segment.part)
        provenance |= terms.provenance("rk", "details")
        for days in filter(None, map(segment.period.overlap, contract.supply(terms.customer))):
            series, sources = _profile(segment, contract, days, Message("a traction group"))
            total.part(series.slots).values[Channel.ACTIVE] += series.values[Channel.ACTIVE]
            provenance, estimated = (
                provenance | sources,
                estimated or segment.repo.meter(contract.point).usage(days).is_estimated,
            )
    return _highest(total.values[Channel.ACTIVE], total.start, provenance, estimated), rk


def less_stopped_compensators(segment: Segment, kvarh: Measure) -> Measure:
    """The kVArh, less those of stopped compensators. Their kVAr are taken off each quarter-hour, down to nothing."""
    rule = segment.part.power_factor.stopped_compensator if segment.part.power_factor else None
    stops = segment.contract.regimes(CompensatorStopped, segment.period)
    if not (rule and stops):
        return kvarh
    series, _ = _profile(segment, segment.contract, segment.period, Message("a stopped compensator"))
    credit = Series.empty(series.slots)
    for stop in stops:
        credit.part(stop.fact.slots).values[Channel.INDUCTIVE] += int(Fraction(stop.fact.kvar) * 10**PLACES)
    deducted = energy(exact_sum(np.minimum(series.values, credit.values)[Channel.INDUCTIVE]))
    return replace(
        kvarh,
        value=kvarh.value - Fraction(deducted),
        words=Message("({kvarh} − {deducted} kVArh of a stopped compensator)", kvarh.words, deducted),
        provenance=kvarh.provenance | rule.provenance | events_at(*(stop.position for stop in stops)),
    )


def _group(segment: Segment, lead: str) -> list[tuple[Contract, Terms]]:
    contracts = filter(None, map(segment.repo.contract, segment.repo.points_naming(segment.terms.customer)))
    linkable = ((contract, terms) for contract in contracts if (terms := _linkable(segment, contract)))
    return [(contract, terms) for contract, terms in linkable if terms.details.traction_lead == lead]


def _linkable(segment: Segment, contract: Contract) -> Terms | None:
    spells = [spell for spell in contract.spells_in(segment.period) if spell.terms.customer == segment.terms.customer]
    terms = spells[-1].terms if spells else None
    return terms if terms and terms.network == segment.terms.network and terms.voltage is Voltage.VN else None


def _profile(segment: Segment, contract: Contract, days: Period, regime: Message) -> tuple[Series, Provenance]:
    meter = segment.repo.meter(contract.point)
    usage = meter.usage(days)
    if totals := [span.period for span in usage.spans if not span.is_profile]:
        raise DataMissing(
            "Point {point} has only totals for {totals}, and {regime} needs quarter-hours.",
            contract.point,
            listed(totals),
            regime,
        )
    return meter.profile.series(days), usage.provenance


def _highest(values: Integers, start: int, provenance: Provenance, estimated: bool) -> Measure:
    index = int(values.argmax())
    return peak_measure(power(values[index]), moment_of(start + index), provenance, estimated)
