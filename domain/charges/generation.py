"""The capacity charge on a generating plant."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from math import ceil

from domain.charges import readings
from domain.charges.fee import Fee
from domain.charges.line import ChargeKind
from domain.charges.stretch import Stretch
from domain.connection import Generator, GeneratorKind, RkType, Voltage
from domain.contract import Contract
from domain.decisions.regime_rules import Producers
from domain.exact import Fraction, percent_of
from domain.grounds import NO_GROUNDS, Grounds, Phrase
from domain.period import edges
from domain.terms import Terms


def with_generation(stretch: Stretch, terms: Terms, day: date, capacity: Fee | None) -> Iterator[Fee]:
    """The capacity fee and the plants' fees, less the one that the other displaces."""
    rule = stretch.part.producers if stretch.rate.kind == "business" else None
    plant, downstream = terms.details.generator, terms.details.downstream_generator
    own = _own_plant(stretch, terms, day, rule, plant) if rule and plant else None
    if rule and plant and own and _higher_only(rule, plant):
        if capacity and capacity.kw >= own.kw:
            own, capacity = None, replace(capacity, grounds=capacity.grounds | terms.grounds("details"))
        else:
            own, capacity = replace(own, is_capacity_charge=True, grounds=own.grounds | terms.grounds("rk")), None
    yield from filter(None, (capacity, own))
    if rule and downstream and not _is_exempt(rule, downstream, downstream.installed_kw):
        kw = _share(rule, downstream.installed_kw)
        words = Phrase("{} % of {} kW installed: {} kW", rule.percent, downstream.installed_kw, kw)
        yield _fee(stretch, terms, "Generation in a network further down", kw, words, rule.grounds)


def plant_changes(stretch: Stretch) -> set[date]:
    """The days on which the producer's other plants can change."""
    rule = stretch.part.producers
    if not (rule and rule.add_up_plants and any(run.terms.details.generator for run in stretch.runs)):
        return set()
    return edges(run.period for contract in _other_contracts(stretch) for run in contract.runs)


def _own_plant(stretch: Stretch, terms: Terms, day: date, rule: Producers, plant: Generator) -> Fee | None:
    others = list(_other_plants(stretch, terms, day)) if rule.add_up_plants else []
    if _is_exempt(rule, plant, plant.installed_kw + sum(other.installed_kw for _, other in others)):
        return None
    base, name = _base(rule, plant), "installed" if rule.of == "installed" else "MRK"
    if not others or rule.add_up_plants is None:
        kw = _share(rule, base)
        words = Phrase("{} % of {} kW {}: {} kW", rule.percent, base, name, kw)
        return _fee(stretch, terms, "Generation", kw, words, rule.grounds)
    # The share is rounded once for the producer: each point pays what its plant adds to those of lower ids.
    installed = plant.installed_kw + sum(other.installed_kw for _, other in others)
    before = sum(
        _base(rule, other) for t, other in others if t.point < terms.point and not _is_exempt(rule, other, installed)
    )
    kw = _share(rule, before + base) - _share(rule, before)
    words = Phrase(
        "{} % of {} kW {}, less the {} kW billed at the producer's other points: {} kW",
        *(rule.percent, before + base, name, _share(rule, before), kw),
    )
    grounds = rule.grounds | rule.add_up_plants.grounds
    for other_terms, _ in others:
        grounds |= other_terms.grounds("details")
    return _fee(stretch, terms, "Generation", kw, words, grounds)


def _fee(stretch: Stretch, terms: Terms, label: str, kw: Fraction, words: Phrase, grounds: Grounds) -> Fee:
    if terms.voltage is Voltage.VN:
        price = stretch.tariff.rk_quote(RkType.TWELVE_MONTH)
    else:
        price = stretch.tariff.quote(stretch.rate.per_kw, "price per kW")
    grounds |= terms.grounds("details") | (readings.PRODUCER_VOLTAGE if terms.voltage is Voltage.NN else NO_GROUNDS)
    return Fee(ChargeKind.GENERATION_CAPACITY, label, kw, "kW", price, words, grounds, kw=kw)


def _base(rule: Producers, plant: Generator) -> int:
    return plant.installed_kw if rule.of == "installed" else plant.export_limit_kw


def _share(rule: Producers, kw: int) -> Fraction:
    share = percent_of(kw, rule.percent)
    return Fraction(ceil(share)) if rule.round_up else share


def _is_exempt(rule: Producers, plant: Generator, installed_kw: int) -> bool:
    small_hydro = plant.kind is GeneratorKind.HYDRO and installed_kw <= (rule.hydro_exempt_to_kw or 0)
    return small_hydro or plant.kind is GeneratorKind.ANCILLARY_ONLY


def _higher_only(rule: Producers, plant: Generator) -> bool:
    return rule.higher_only == "always" or (rule.higher_only == "operator-owned" and plant.operator_owned)


def _other_plants(stretch: Stretch, terms: Terms, day: date) -> Iterator[tuple[Terms, Generator]]:
    for contract in _other_contracts(stretch):
        other = contract.terms_on(day)
        if other and other.customer == terms.customer and (plant := other.details.generator):
            yield other, plant


def _other_contracts(stretch: Stretch) -> Iterator[Contract]:
    for point in stretch.knowledge.points_naming(stretch.terms.customer):
        contract = stretch.knowledge.contract(point) if point != stretch.contract.point else None
        if contract and contract.network.id == stretch.contract.network.id:
            yield contract
