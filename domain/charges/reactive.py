"""The charges for reactive energy: the power-factor surcharge, and capacitive supply."""

from collections.abc import Iterator, Sequence

from domain.charges import interpretations
from domain.charges.line import ChargeKind, Line
from domain.charges.quarter_hours import less_stopped_compensators
from domain.charges.segment import Segment, Waivable
from domain.charges.transformer import with_no_load_losses
from domain.contracts.regimes import PowerFactorSet
from domain.contracts.reserved_capacity import mrk_kw, rk_kw
from domain.decisions.charge_rules import PowerFactor, ReactiveSupply
from domain.kernel.exact import Fraction, percent_of, rounded
from domain.kernel.grid import RkType, Voltage
from domain.kernel.messages import Formula, Message
from domain.kernel.provenance import NO_PROVENANCE, events_at, uncited
from domain.metering.usage import Measure

TG_PLACES = 3


def is_lifted(segment: Segment, charge: Waivable, rule: PowerFactor | ReactiveSupply) -> bool:
    """Whether a trial, a waiver or the customer's being vulnerable lifts this reactive charge."""
    by_trial = segment.trial is not None and segment.trial[0].no_reactive_charges is not None
    return by_trial or segment.spares_vulnerable(rule.vulnerable_exempt) or segment.waiver(charge) is not None


def reactive_supply_lines(segment: Segment) -> Iterator[Line]:
    rule = segment.part.reactive_supply
    if rule is None or is_lifted(segment, "reactive_supply", rule):
        return
    if (kvarh := segment.usage.capacitive()) and kvarh.value:
        price = segment.tariff.quote(rule.capacitive, Message("price of reactive supply"), rule)
        words, provenance = (
            Formula("{} × {}", kvarh.words, price),
            price.provenance | rule.provenance | kvarh.provenance,
        )
        kind, label = ChargeKind.REACTIVE_SUPPLY, Message("Reactive supply")
        yield segment.line(
            kind, label, kvarh.value, "kVArh", price.per_unit, words, provenance, estimated=kvarh.estimated
        )


def power_factor_lines(segment: Segment, kwh: Measure, lines: Sequence[Line]) -> Iterator[Line]:
    """The surcharge for a poor power factor. `lines` are the month's other lines, which enter unrounded."""
    rule = segment.part.power_factor
    if rule is None or is_lifted(segment, "power_factor", rule):
        return
    if _is_too_small(segment, rule, kwh) or (kvarh := segment.usage.inductive()) is None:
        return
    percent = _set_by_operator(segment, rule)
    percent = percent or _measured(rule, kwh, with_no_load_losses(segment, less_stopped_compensators(segment, kvarh)))
    if not percent.value:
        return
    distribution = _charge([line for line in lines if line.kind is ChargeKind.DISTRIBUTION])
    if rule.shape == "share-of-charges":
        base = _share_of_charges(segment, [line for line in lines if line.is_capacity_charge], distribution)
    else:
        base = _peak_and_energy(segment, rule, kwh, distribution)
    yield segment.line(
        ChargeKind.POWER_FACTOR,
        Message("Power factor"),
        percent.value,
        "%",
        base.value / 100,
        Formula("{}: {} % × ({})", percent.words, percent.value, base.words),
        rule.provenance | rule.table.provenance | percent.provenance | base.provenance,
        estimated=percent.estimated or kwh.estimated,
    )


def _is_too_small(segment: Segment, rule: PowerFactor, kwh: Measure) -> bool:
    terms, part, small = segment.terms, segment.part, rule.small_draw
    if rule.from_mrk_kw and (mrk_kw(terms, part) or 0) < rule.from_mrk_kw:
        return True
    return bool(
        small and terms.details.generator and kwh.value < percent_of(rk_kw(terms, part), small.percent) * small.hours
    )


def _measured(rule: PowerFactor, kwh: Measure, kvarh: Measure) -> Measure:
    table, provenance, estimated = rule.table, kvarh.provenance | kwh.provenance, kvarh.estimated
    if not kwh.value:
        percent = Fraction(table.rows[-1].percent if kvarh.value else 0)
        return Measure(
            percent, Message("{kvarh} with no kWh", kvarh.words), provenance | interpretations.NO_KWH, estimated
        )
    exact = kvarh.value / kwh.value
    tg = rounded(exact, TG_PLACES)
    if (percent := table.percent_at(Fraction(tg))) != table.percent_at(exact):
        provenance |= interpretations.TG_ROUNDED
    return Measure(percent, Formula("tg φ = {} / {} kWh = {}", kvarh.words, kwh.value, tg), provenance, estimated)


def _set_by_operator(segment: Segment, rule: PowerFactor) -> Measure | None:
    settings = segment.contract.regimes(PowerFactorSet, segment.period)
    if not (settings and rule.set_by_operator):
        return None
    cos_phi, rows = settings[-1].fact.cos_phi, rule.table.rows
    row = next((row for row in rows if row.cos_phi is not None and row.cos_phi <= cos_phi), rows[-1])
    provenance = rule.set_by_operator.provenance | events_at(settings[-1].position)
    return Measure(Fraction(row.percent), Message("cos φ is set at {cos_phi}", cos_phi), provenance)


def _charge(lines: Sequence[Line]) -> Measure:
    total, provenance = Fraction(0), NO_PROVENANCE
    for line in lines:
        total += line.exact
        provenance |= line.provenance
    return Measure(total, Formula("{} €", total), uncited(provenance))


def _share_of_charges(segment: Segment, capacity_lines: Sequence[Line], distribution: Measure) -> Measure:
    share, capacity = (
        segment.tariff.quote(segment.rate.power_factor_share, Message("power-factor share")),
        _charge(capacity_lines),
    )
    displaced = any(line.kind is ChargeKind.GENERATION_CAPACITY for line in capacity_lines)
    return Measure(
        capacity.value + share.per_unit * distribution.value,
        Message(
            "capacity {capacity} + {share} × distribution {distribution}", capacity.words, share, distribution.words
        ),
        share.provenance
        | capacity.provenance
        | distribution.provenance
        | (interpretations.GENERATION_AS_CAPACITY if displaced else NO_PROVENANCE),
    )


def _peak_and_energy(segment: Segment, rule: PowerFactor, kwh: Measure, distribution: Measure) -> Measure:
    tariff, terms, peak = segment.tariff, segment.terms, segment.usage.peak()
    energy = tariff.quote(rule.energy_price, Message("energy price for the power factor"), rule)
    transmission = tariff.quote(rule.transmission_price, Message("transmission price for the power factor"), rule)
    if terms.voltage is Voltage.VN:
        power = tariff.rk_quote((terms.rk and terms.rk.type) or RkType.MONTHLY)
        provenance = terms.provenance("rk") | interpretations.PEAK_PRICE_ON_VN
    else:
        exceedance = segment.part.exceedance
        power = tariff.quote(exceedance.nn_price if exceedance else None, Message("exceedance price"), exceedance)
        provenance = NO_PROVENANCE
    return Measure(
        peak.value * power.per_unit + distribution.value + kwh.value * (energy.per_unit - transmission.per_unit),
        Message(
            "peak {peak} kW × {power} + distribution {distribution} + {kwh} kWh × ({energy} − {transmission})",
            peak.value,
            power,
            distribution.words,
            kwh.value,
            energy,
            transmission,
        ),
        energy.provenance
        | transmission.provenance
        | power.provenance
        | provenance
        | peak.provenance
        | distribution.provenance,
    )
