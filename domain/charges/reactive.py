"""The charges for reactive energy: the power-factor surcharge, and capacitive supply."""

from collections.abc import Iterator, Sequence

from domain.charges import readings
from domain.charges.line import ChargeKind, Line
from domain.charges.quarter_hours import less_stopped_compensators
from domain.charges.stretch import Stretch, Waivable
from domain.charges.transformer import with_no_load_losses
from domain.connection import RkType, Voltage
from domain.decisions.charge_rules import PowerFactor, ReactiveSupply
from domain.exact import Fraction, percent_of, rounded
from domain.facts.regimes import PowerFactorSet
from domain.grounds import NO_GROUNDS, Phrase, events_at, uncited
from domain.metering.usage import Measure
from domain.reserved_capacity import mrk_kw, rk_kw

TG_PLACES = 3


def is_lifted(stretch: Stretch, charge: Waivable, rule: PowerFactor | ReactiveSupply) -> bool:
    by_trial = stretch.trial is not None and stretch.trial[0].no_reactive_charges is not None
    return by_trial or stretch.spares_vulnerable(rule.vulnerable_exempt) or stretch.waiver(charge) is not None


def reactive_supply_lines(stretch: Stretch) -> Iterator[Line]:
    rule = stretch.part.reactive_supply
    if rule is None or is_lifted(stretch, "reactive_supply", rule):
        return
    if (kvarh := stretch.usage.capacitive()) and kvarh.value:
        price = stretch.tariff.quote(rule.capacitive, "price of reactive supply", rule)
        words, grounds = Phrase("{} × {}", kvarh.words, price), price.grounds | rule.grounds | kvarh.grounds
        kind, label = ChargeKind.REACTIVE_SUPPLY, "Reactive supply"
        yield stretch.line(kind, label, kvarh.value, "kVArh", price.per_unit, words, grounds, estimated=kvarh.estimated)


def power_factor_lines(stretch: Stretch, kwh: Measure, lines: Sequence[Line]) -> Iterator[Line]:
    """`lines` are the month's other lines. They enter unrounded."""
    rule = stretch.part.power_factor
    if rule is None or is_lifted(stretch, "power_factor", rule):
        return
    if _is_too_small(stretch, rule, kwh) or (kvarh := stretch.usage.inductive()) is None:
        return
    percent = _set_by_operator(stretch, rule)
    percent = percent or _measured(rule, kwh, with_no_load_losses(stretch, less_stopped_compensators(stretch, kvarh)))
    if not percent.value:
        return
    distribution = _charge([line for line in lines if line.kind is ChargeKind.DISTRIBUTION])
    if rule.shape == "share-of-charges":
        base = _share_of_charges(stretch, [line for line in lines if line.is_capacity_charge], distribution)
    else:
        base = _peak_and_energy(stretch, rule, kwh, distribution)
    yield stretch.line(
        ChargeKind.POWER_FACTOR,
        "Power factor",
        percent.value,
        "%",
        base.value / 100,
        Phrase("{}: {} % × ({})", percent.words, percent.value, base.words),
        rule.grounds | rule.table.grounds | percent.grounds | base.grounds,
        estimated=percent.estimated or kwh.estimated,
    )


def _is_too_small(stretch: Stretch, rule: PowerFactor, kwh: Measure) -> bool:
    terms, part, small = stretch.terms, stretch.part, rule.small_draw
    if rule.from_mrk_kw and (mrk_kw(terms, part) or 0) < rule.from_mrk_kw:
        return True
    return bool(
        small and terms.details.generator and kwh.value < percent_of(rk_kw(terms, part), small.percent) * small.hours
    )


def _measured(rule: PowerFactor, kwh: Measure, kvarh: Measure) -> Measure:
    table, grounds, estimated = rule.table, kvarh.grounds | kwh.grounds, kvarh.estimated
    if not kwh.value:
        percent = Fraction(table.rows[-1].percent if kvarh.value else 0)
        return Measure(percent, Phrase("{} with no kWh", kvarh.words), grounds | readings.NO_KWH, estimated)
    exact = kvarh.value / kwh.value
    tg = rounded(exact, TG_PLACES)
    if (percent := table.percent_at(Fraction(tg))) != table.percent_at(exact):
        grounds |= readings.TG_ROUNDED
    return Measure(percent, Phrase("tg φ = {} / {} kWh = {}", kvarh.words, kwh.value, tg), grounds, estimated)


def _set_by_operator(stretch: Stretch, rule: PowerFactor) -> Measure | None:
    settings = stretch.contract.regimes(PowerFactorSet, stretch.period)
    if not (settings and rule.set_by_operator):
        return None
    cos_phi, rows = settings[-1].fact.cos_phi, rule.table.rows
    row = next((row for row in rows if row.cos_phi is not None and row.cos_phi <= cos_phi), rows[-1])
    grounds = rule.set_by_operator.grounds | events_at(settings[-1].position)
    return Measure(Fraction(row.percent), Phrase("cos φ is set at {}", cos_phi), grounds)


def _charge(lines: Sequence[Line]) -> Measure:
    total, grounds = Fraction(0), NO_GROUNDS
    for line in lines:
        total += line.exact
        grounds |= line.grounds
    return Measure(total, Phrase("{} €", total), uncited(grounds))


def _share_of_charges(stretch: Stretch, capacity_lines: Sequence[Line], distribution: Measure) -> Measure:
    share, capacity = (
        stretch.tariff.quote(stretch.rate.power_factor_share, "power-factor share"),
        _charge(capacity_lines),
    )
    displaced = any(line.kind is ChargeKind.GENERATION_CAPACITY for line in capacity_lines)
    return Measure(
        capacity.value + share.per_unit * distribution.value,
        Phrase("capacity {} + {} × distribution {}", capacity.words, share, distribution.words),
        share.grounds
        | capacity.grounds
        | distribution.grounds
        | (readings.GENERATION_AS_CAPACITY if displaced else NO_GROUNDS),
    )


def _peak_and_energy(stretch: Stretch, rule: PowerFactor, kwh: Measure, distribution: Measure) -> Measure:
    tariff, terms, peak = stretch.tariff, stretch.terms, stretch.usage.peak()
    energy = tariff.quote(rule.energy_price, "energy price for the power factor", rule)
    transmission = tariff.quote(rule.transmission_price, "transmission price for the power factor", rule)
    if terms.voltage is Voltage.VN:
        power = tariff.rk_quote((terms.rk and terms.rk.type) or RkType.MONTHLY)
        grounds = terms.grounds("rk") | readings.PEAK_PRICE_ON_VN
    else:
        exceedance = stretch.part.exceedance
        power = tariff.quote(exceedance.nn_price if exceedance else None, "exceedance price", exceedance)
        grounds = NO_GROUNDS
    return Measure(
        peak.value * power.per_unit + distribution.value + kwh.value * (energy.per_unit - transmission.per_unit),
        Phrase(
            "peak {} kW × {} + distribution {} + {} kWh × ({} − {})",
            *(peak.value, power, distribution.words, kwh.value, energy, transmission),
        ),
        energy.grounds | transmission.grounds | power.grounds | grounds | peak.grounds | distribution.grounds,
    )
