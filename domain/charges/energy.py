"""The charges on each kWh: distribution, losses and the system's tariffs."""

from domain.charges import interpretations
from domain.charges.feeder import feeder_rule
from domain.charges.line import ChargeKind, Line
from domain.charges.segment import Segment
from domain.charges.transformer import with_active_losses
from domain.decisions.decision import Part
from domain.kernel.energy import Band
from domain.kernel.lazy import once_for_pair
from domain.kernel.messages import Formula, Message
from domain.kernel.period import Period
from domain.kernel.provenance import Provenance
from domain.metering.usage import Measure
from domain.networks.tariff import Quote, Tariff

_DISTRIBUTION, _PRICE = Message("Distribution"), Message("distribution price")
_IN_VT, _VT_PRICE = Message("Distribution, VT"), Message("VT price")
_IN_NT, _NT_PRICE = Message("Distribution, NT"), Message("NT price")


def billed_kwh(segment: Segment, band: Band = "total", period: Period | None = None) -> Measure:
    """The kWh that were used, with a transformer's losses added."""
    usage = segment.usage_in(period) if period else segment.usage
    if band != "total":
        usage = segment.usage_in_bands if period in (None, segment.period) else segment.in_bands(usage)
    return with_active_losses(segment, usage.kwh(band))


def energy_lines(segment: Segment, kwh: Measure) -> list[Line]:
    tariff, rate, feeder = segment.tariff, segment.rate, feeder_rule(segment)
    if feeder and feeder.distribution:
        price = tariff.quote(feeder.distribution, Message("feeder's distribution price"), feeder)
        lines = [_distribution(segment, _DISTRIBUTION, kwh, price)]
    elif rate.has_two_bands:
        vt, nt = billed_kwh(segment, "vt"), billed_kwh(segment, "nt")
        high, low = tariff.quote(rate.distribution_vt, _VT_PRICE), tariff.quote(rate.distribution_nt, _NT_PRICE)
        lines = [_distribution(segment, _IN_VT, vt, high), _distribution(segment, _IN_NT, nt, low)]
    else:
        lines = [_distribution(segment, _DISTRIBUTION, kwh, tariff.quote(rate.distribution, _PRICE))]
    for kind, label, price in _on_all_energy(tariff, segment.part):
        lines.append(_line(segment, kind, label, kwh, price, kwh.provenance))
    return lines


@once_for_pair
def _on_all_energy(tariff: Tariff, part: Part) -> list[tuple[ChargeKind, Message, Quote]]:
    prices = [(ChargeKind.LOSSES, Message("Losses"), tariff.quote(tariff.level.losses, Message("price of losses")))]
    if part.system_services:
        price = tariff.quote(part.system_services, Message("price of system services"))
        prices.append((ChargeKind.SYSTEM_SERVICES, Message("System services"), price))
    if part.system_operation:
        price = tariff.quote(part.system_operation, Message("price of system operation"))
        prices.append((ChargeKind.SYSTEM_OPERATION, Message("System operation"), price))
    return prices


def _distribution(segment: Segment, label: Message, kwh: Measure, price: Quote) -> Line:
    provenance, terms = kwh.provenance, segment.terms
    if feeder_rule(segment):
        provenance |= terms.provenance("details")
    if segment.rate.kind == "temporary" and terms.is_monthly:
        provenance |= interpretations.TEMPORARY
    return _line(segment, ChargeKind.DISTRIBUTION, label, kwh, price, provenance)


def _line(segment: Segment, kind: ChargeKind, label: Message, kwh: Measure, price: Quote, own: Provenance) -> Line:
    words, provenance = Formula("{} × {}", kwh.words, price), price.provenance | own
    return segment.line(kind, label, kwh.value, "kWh", price.per_unit, words, provenance, estimated=kwh.estimated)
