"""The charges for a month's peak over RK or MRK. They are never prorated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from domain.charges import interpretations
from domain.charges.feeder import feeder_rule
from domain.charges.line import ChargeKind, Line
from domain.charges.quarter_hours import group_peak_and_rk, lead_of_joint_peak, peak_in_blocked_hours, traction_lead
from domain.charges.segment import Segment, mrk_and_provenance
from domain.contracts.reserved_capacity import agreed_rk_kw, has_rk_below_mrk
from domain.contracts.terms import Terms
from domain.decisions.charge_rules import Exceedance
from domain.decisions.decision import Part
from domain.kernel.exact import Fraction, percent_of, rounded_fraction
from domain.kernel.grid import RkType, Voltage
from domain.kernel.lazy import once_for_pair
from domain.kernel.messages import Formula, Message, Words
from domain.kernel.provenance import NO_PROVENANCE, Provenance, clause, interpretation
from domain.metering.usage import Measure


@dataclass(slots=True)
class _Limit:
    kind: ChargeKind
    name: Words
    kw: Fraction
    provenance: Provenance


def exceedance_lines(segment: Segment) -> Iterator[Line]:
    rule, peak = segment.part.exceedance, segment.usage.peak()
    if rule is None or segment.spares_vulnerable(rule.vulnerable_exempt) or segment.waiver("exceedance"):
        return
    mrk, mrk_provenance = mrk_and_provenance(segment.terms, segment.part)
    rk, lead = _rk_limit(segment.terms, segment.part), traction_lead(segment)
    if lead == segment.contract.point and not (segment.trial or lead_of_joint_peak(segment)):
        group_peak, group_rk = group_peak_and_rk(segment)
        limit = _Limit(ChargeKind.RK_EXCEEDANCE, Message("the group's RK"), group_rk, segment.terms.provenance("rk"))
        yield from _excess(
            segment, rule, Message("Exceedance of the group's RK"), _named(Message("Joint peak"), group_peak), limit
        )
    elif rk and not (lead or segment.trial) and (segment.regimes or peak.value > rk.kw):
        blocked = peak_in_blocked_hours(segment)
        tested = _named(Message("Peak in VT"), blocked) if blocked else _named(Message("Peak"), peak)
        if mrk and tested.value > mrk and rule.over_both == "mrk-minus-rk":
            tested = replace(
                tested, value=mrk, words=Formula("MRK {} kW", mrk), provenance=tested.provenance | mrk_provenance
            )
        elif mrk and tested.value > mrk:
            tested = replace(tested, provenance=tested.provenance | interpretations.OVER_BOTH)
        yield from _excess(segment, rule, Message("Exceedance of RK"), tested, rk)
    if mrk is not None and peak.value > mrk and not _is_force_majeure(segment, peak, mrk):
        limit = _Limit(
            ChargeKind.MRK_EXCEEDANCE, "MRK", mrk, mrk_provenance | (NO_PROVENANCE if rk else rule.only_mrk.provenance)
        )
        yield from _excess(segment, rule, Message("Exceedance of MRK"), _named(Message("Peak"), peak), limit)
    if (export := segment.usage.export_peak()) and (export_limit := _export_limit(segment, rule)):
        yield from _excess(
            segment, rule, Message("Export over MRK"), _named(Message("Export peak"), export), export_limit
        )


def _named(name: Message, peak: Measure) -> Measure:
    return Measure(peak.value, Formula("{} {}", name, peak.words), peak.provenance, peak.estimated, peak.at)


def _is_force_majeure(segment: Segment, peak: Measure, mrk: Fraction) -> bool:
    rule = segment.part.traction.force_majeure if segment.part.traction else None
    return bool(rule and segment.waiver("mrk_exceedance") and peak.value - mrk > percent_of(mrk, rule.over_percent))


@once_for_pair
def _rk_limit(terms: Terms, part: Part) -> _Limit | None:
    if (kw := agreed_rk_kw(terms, part)) and terms.rk and has_rk_below_mrk(terms, part):
        in_amps = part.power.provenance if terms.rk.amps and part.power else NO_PROVENANCE
        return _Limit(
            ChargeKind.RK_EXCEEDANCE,
            "RK",
            kw,
            terms.provenance("rk") | in_amps | interpretation(part.rk.reading if part.rk else None),
        )
    if terms.rk is None and terms.voltage is Voltage.VN and part.exceedance and (rule := part.exceedance.without_rk):
        return _Limit(ChargeKind.RK_EXCEEDANCE, "RK", Fraction(0), rule.provenance)
    return None


def _export_limit(segment: Segment, rule: Exceedance) -> _Limit | None:
    details = segment.terms.details
    if plants := [plant for plant in (details.generator, details.downstream_generator) if plant]:
        kw, provenance = sum(plant.export_limit_kw for plant in plants), segment.terms.provenance("details")
    elif rule.export_without_generator:
        kw, provenance = 0, rule.export_without_generator.provenance
    else:
        return None
    return _Limit(ChargeKind.MRK_EXCEEDANCE, Message("the generator's MRK"), Fraction(kw), provenance)


def _excess(segment: Segment, rule: Exceedance, label: Message, peak: Measure, limit: _Limit) -> Iterator[Line]:
    excess = peak.value - limit.kw
    if rule.excess_places is not None:
        excess = rounded_fraction(excess, rule.excess_places)
    if excess > 0:
        price = _price(segment, rule, over_rk=limit.kind is ChargeKind.RK_EXCEEDANCE)
        words = Formula("{} − {} {} kW = {} kW × {}", peak.words, limit.name, limit.kw, excess, price.words)
        provenance = price.provenance | limit.provenance | peak.provenance
        line = segment.line(limit.kind, label, excess, "kW", price.value, words, provenance, estimated=peak.estimated)
        line.peak_at = peak.at
        yield line


def _price(segment: Segment, rule: Exceedance, *, over_rk: bool) -> Measure:
    """Euros for each kW."""
    tariff, terms, provenance = segment.tariff, segment.terms, rule.provenance
    if rule.shape == "own-prices":
        what = Message("price of an RK exceedance") if over_rk else Message("price of an MRK exceedance")
        own = tariff.quote(rule.rk_price if over_rk else rule.mrk_price, what, rule)
        return Measure(own.per_unit, Formula("{}", own), provenance | own.provenance)
    if terms.voltage is Voltage.VN:
        agreed = terms.rk.type if over_rk and terms.rk else None
        price = tariff.rk_quote(agreed or RkType.MONTHLY)
        provenance = clause(rule.vn_clause) if rule.vn_clause else provenance
        provenance |= interpretations.FEEDER_STANDARD_PRICES if feeder_rule(segment) else NO_PROVENANCE
    else:
        price = tariff.quote(rule.nn_price, Message("exceedance price"), rule)
    multiple = (rule.rk_multiple if over_rk else rule.mrk_multiple) or 0
    return Measure(
        Fraction(multiple) * price.per_unit, Formula("{} × {}", multiple, price), provenance | price.provenance
    )
