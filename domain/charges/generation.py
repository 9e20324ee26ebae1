"""The capacity charge on a generating plant."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from math import ceil

from domain.charges import interpretations
from domain.charges.fee import Fee
from domain.charges.line import ChargeKind
from domain.charges.segment import Segment
from domain.contracts.connection import Generator, GeneratorKind
from domain.contracts.contract import Contract
from domain.contracts.terms import Terms
from domain.decisions.regime_rules import Producers
from domain.kernel.exact import Fraction, percent_of
from domain.kernel.grid import RkType, Voltage
from domain.kernel.messages import Message
from domain.kernel.period import edges
from domain.kernel.provenance import NO_PROVENANCE, Provenance


def with_generation(segment: Segment, terms: Terms, day: date, capacity: Fee | None) -> Iterator[Fee]:
    """The capacity fee and the plants' fees, less the one that the other displaces."""
    rule = segment.part.producers if segment.rate.kind == "business" else None
    plant, downstream = terms.details.generator, terms.details.downstream_generator
    own = _own_plant(segment, terms, day, rule, plant) if rule and plant else None
    if rule and plant and own and _higher_only(rule, plant):
        if capacity and capacity.kw >= own.kw:
            own, capacity = None, replace(capacity, provenance=capacity.provenance | terms.provenance("details"))
        else:
            own, capacity = (
                replace(own, is_capacity_charge=True, provenance=own.provenance | terms.provenance("rk")),
                None,
            )
    yield from filter(None, (capacity, own))
    if rule and downstream and not _is_exempt(rule, downstream, downstream.installed_kw):
        kw = _share(rule, downstream.installed_kw)
        words = Message(
            "{percent} % of {installed_kw} kW installed: {kw} kW", rule.percent, downstream.installed_kw, kw
        )
        yield _fee(segment, terms, rule, Message("Generation in a network further down"), kw, words, rule.provenance)


def plant_changes(segment: Segment) -> set[date]:
    """The days on which the producer's other plants can change."""
    rule = segment.part.producers
    if not (rule and rule.add_up_plants and any(spell.terms.details.generator for spell in segment.spells)):
        return set()
    return edges(spell.period for contract in _other_contracts(segment) for spell in contract.spells)


def _own_plant(segment: Segment, terms: Terms, day: date, rule: Producers, plant: Generator) -> Fee | None:
    if rule.traction_exempt and terms.details.traction_lead:
        return None
    others = list(_other_plants(segment, terms, day)) if rule.add_up_plants else []
    if _is_exempt(rule, plant, plant.installed_kw + sum(other.installed_kw for _, other in others)):
        return None
    base, name = _base(rule, plant), Message("installed") if rule.of == "installed" else "MRK"
    if not others or rule.add_up_plants is None:
        kw = _share(rule, base)
        words = Message("{percent} % of {base} kW {name}: {kw} kW", rule.percent, base, name, kw)
        return _fee(segment, terms, rule, Message("Generation"), kw, words, rule.provenance)
    # The share is rounded once for the producer: each point pays what its plant adds to those of lower ids.
    installed = plant.installed_kw + sum(other.installed_kw for _, other in others)
    before = sum(
        _base(rule, other) for t, other in others if t.point < terms.point and not _is_exempt(rule, other, installed)
    )
    kw = _share(rule, before + base) - _share(rule, before)
    words = Message(
        "{percent} % of {before} kW {name}, less the {share} kW billed at the producer's other points: {kw} kW",
        rule.percent,
        before + base,
        name,
        _share(rule, before),
        kw,
    )
    provenance = rule.provenance | rule.add_up_plants.provenance
    for other_terms, _ in others:
        provenance |= other_terms.provenance("details")
    return _fee(segment, terms, rule, Message("Generation"), kw, words, provenance)


def _fee(
    segment: Segment,
    terms: Terms,
    rule: Producers,
    label: Message,
    kw: Fraction,
    words: Message,
    provenance: Provenance,
) -> Fee:
    on_vn = terms.voltage is Voltage.VN
    regional = rule.regional and (rule.regional.vn if on_vn else rule.regional.nn)
    if regional:
        price = segment.tariff.quote(regional, Message("regional network's price for a plant"), rule.regional)
    elif on_vn:
        price = segment.tariff.rk_quote(RkType.TWELVE_MONTH)
    else:
        price = segment.tariff.quote(segment.rate.per_kw, Message("price per kW"))
    if rule.regional and not regional:
        provenance |= rule.regional.provenance
    provenance |= terms.provenance("details") | (NO_PROVENANCE if on_vn else interpretations.PRODUCER_VOLTAGE)
    return Fee(ChargeKind.GENERATION_CAPACITY, label, kw, "kW", price, words, provenance, kw=kw)


def _base(rule: Producers, plant: Generator) -> int:
    return plant.installed_kw if rule.of == "installed" else plant.export_limit_kw


def _share(rule: Producers, kw: int) -> Fraction:
    share = percent_of(kw, rule.percent)
    return Fraction(ceil(share)) if rule.round_up else share


def _is_exempt(rule: Producers, plant: Generator, installed_kw: int) -> bool:
    return {
        GeneratorKind.ORDINARY: False,
        GeneratorKind.HYDRO: installed_kw <= (rule.hydro_exempt_to_kw or 0),
        GeneratorKind.ANCILLARY_ONLY: True,
        GeneratorKind.PUMPED_STORAGE: rule.pumped_storage_exempt is not None,
        GeneratorKind.TRACTION: rule.traction_exempt is not None,
    }[plant.kind]


def _higher_only(rule: Producers, plant: Generator) -> bool:
    return rule.higher_only == "always" or (rule.higher_only == "operator-owned" and plant.operator_owned)


def _other_plants(segment: Segment, terms: Terms, day: date) -> Iterator[tuple[Terms, Generator]]:
    for contract in _other_contracts(segment):
        other = contract.terms_on(day)
        if other and other.customer == terms.customer and (plant := other.details.generator):
            yield other, plant


def _other_contracts(segment: Segment) -> Iterator[Contract]:
    for point in segment.repo.points_naming(segment.terms.customer):
        contract = segment.repo.contract(point) if point != segment.contract.point else None
        if contract and contract.network.id == segment.contract.network.id:
            yield contract
