"""The charges for a month's peak over RK or MRK. They are never prorated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from domain.charges import readings
from domain.charges.feeder import feeder_rule
from domain.charges.line import ChargeKind, Line
from domain.charges.quarter_hours import group_peak_and_rk, peak_in_blocked_hours, traction_lead
from domain.charges.stretch import Stretch, mrk_with_grounds
from domain.connection import RkType, Voltage
from domain.decisions.charge_rules import Exceedance
from domain.decisions.decision import Part
from domain.exact import Fraction, percent_of, rounded_fraction
from domain.grounds import NO_GROUNDS, Grounds, Phrase, clause, reading
from domain.lazy import once_for_pair
from domain.metering.usage import Measure
from domain.reserved_capacity import agreed_rk_kw, has_rk_below_mrk
from domain.terms import Terms


@dataclass(slots=True)
class _Limit:
    kind: ChargeKind
    name: str
    kw: Fraction
    grounds: Grounds


def exceedance_lines(stretch: Stretch) -> Iterator[Line]:
    rule, peak = stretch.part.exceedance, stretch.usage.peak()
    if rule is None or stretch.spares_vulnerable(rule.vulnerable_exempt) or stretch.waiver("exceedance"):
        return
    mrk, mrk_grounds = mrk_with_grounds(stretch.terms, stretch.part)
    rk, lead = _rk_limit(stretch.terms, stretch.part), traction_lead(stretch)
    if lead == stretch.contract.point and not stretch.trial:
        group_peak, group_rk = group_peak_and_rk(stretch)
        limit = _Limit(ChargeKind.RK_EXCEEDANCE, "the group's RK", group_rk, stretch.terms.grounds("rk"))
        yield from _excess(stretch, rule, "Exceedance of the group's RK", _named("Joint peak", group_peak), limit)
    elif rk and not (lead or stretch.trial):
        blocked = peak_in_blocked_hours(stretch)
        tested = _named("Peak in VT", blocked) if blocked else _named("Peak", peak)
        if mrk and tested.value > mrk and rule.over_both == "mrk-minus-rk":
            tested = replace(tested, value=mrk, words=Phrase("MRK {} kW", mrk), grounds=tested.grounds | mrk_grounds)
        elif mrk and tested.value > mrk:
            tested = replace(tested, grounds=tested.grounds | readings.OVER_BOTH)
        yield from _excess(stretch, rule, "Exceedance of RK", tested, rk)
    if mrk is not None and peak.value > mrk and not _is_force_majeure(stretch, peak, mrk):
        limit = _Limit(
            ChargeKind.MRK_EXCEEDANCE, "MRK", mrk, mrk_grounds | (NO_GROUNDS if rk else rule.only_mrk.grounds)
        )
        yield from _excess(stretch, rule, "Exceedance of MRK", _named("Peak", peak), limit)
    if (export := stretch.usage.export_peak()) and (export_limit := _export_limit(stretch, rule)):
        yield from _excess(stretch, rule, "Export over MRK", _named("Export peak", export), export_limit)


def _named(name: str, peak: Measure) -> Measure:
    return Measure(peak.value, Phrase("{} {}", name, peak.words), peak.grounds, peak.estimated, peak.at)


def _is_force_majeure(stretch: Stretch, peak: Measure, mrk: Fraction) -> bool:
    rule = stretch.part.traction.force_majeure if stretch.part.traction else None
    return bool(rule and stretch.waiver("mrk_exceedance") and peak.value - mrk > percent_of(mrk, rule.over_percent))


@once_for_pair
def _rk_limit(terms: Terms, part: Part) -> _Limit | None:
    if (kw := agreed_rk_kw(terms, part)) and terms.rk and has_rk_below_mrk(terms, part):
        in_amps = part.power.grounds if terms.rk.amps and part.power else NO_GROUNDS
        return _Limit(
            ChargeKind.RK_EXCEEDANCE,
            "RK",
            kw,
            terms.grounds("rk") | in_amps | reading(part.rk.reading if part.rk else None),
        )
    if terms.rk is None and terms.voltage is Voltage.VN and part.exceedance and (rule := part.exceedance.without_rk):
        return _Limit(ChargeKind.RK_EXCEEDANCE, "RK", Fraction(0), rule.grounds)
    return None


def _export_limit(stretch: Stretch, rule: Exceedance) -> _Limit | None:
    details = stretch.terms.details
    if plants := [plant for plant in (details.generator, details.downstream_generator) if plant]:
        kw, grounds = sum(plant.export_limit_kw for plant in plants), stretch.terms.grounds("details")
    elif rule.export_without_generator:
        kw, grounds = 0, rule.export_without_generator.grounds
    else:
        return None
    return _Limit(ChargeKind.MRK_EXCEEDANCE, "the generator's MRK", Fraction(kw), grounds)


def _excess(stretch: Stretch, rule: Exceedance, label: str, peak: Measure, limit: _Limit) -> Iterator[Line]:
    excess = peak.value - limit.kw
    if rule.excess_places is not None:
        excess = rounded_fraction(excess, rule.excess_places)
    if excess > 0:
        price = _price(stretch, rule, over_rk=limit.kind is ChargeKind.RK_EXCEEDANCE)
        words = Phrase("{} − {} {} kW = {} kW × {}", peak.words, limit.name, limit.kw, excess, price.words)
        grounds = price.grounds | limit.grounds | peak.grounds
        line = stretch.line(limit.kind, label, excess, "kW", price.value, words, grounds, estimated=peak.estimated)
        line.peak_at = peak.at
        yield line


def _price(stretch: Stretch, rule: Exceedance, *, over_rk: bool) -> Measure:
    """Euros for each kW."""
    tariff, terms, grounds = stretch.tariff, stretch.terms, rule.grounds
    if rule.shape == "own-prices":
        what = "price of an RK exceedance" if over_rk else "price of an MRK exceedance"
        own = tariff.quote(rule.rk_price if over_rk else rule.mrk_price, what, rule)
        return Measure(own.per_unit, Phrase("{}", own), grounds | own.grounds)
    if terms.voltage is Voltage.VN:
        agreed = terms.rk.type if over_rk and terms.rk else None
        price = tariff.rk_quote(agreed or RkType.MONTHLY)
        grounds = clause(rule.vn_clause) if rule.vn_clause else grounds
        grounds |= readings.FEEDER_STANDARD_PRICES if feeder_rule(stretch) else NO_GROUNDS
    else:
        price = tariff.quote(rule.nn_price, "exceedance price", rule)
    multiple = (rule.rk_multiple if over_rk else rule.mrk_multiple) or 0
    return Measure(Fraction(multiple) * price.per_unit, Phrase("{} × {}", multiple, price), grounds | price.grounds)
