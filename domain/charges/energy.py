"""The charges on each kWh: distribution, losses, the system's tariffs, and levies."""

from collections.abc import Iterator

from domain.charges import interpretations
from domain.charges.feeder import feeder_rule
from domain.charges.line import ChargeKind, Line
from domain.charges.segment import Segment
from domain.charges.transformer import with_active_losses
from domain.kernel.exact import Fraction
from domain.kernel.period import Period
from domain.kernel.provenance import Phrase, events_at
from domain.metering.events import Band
from domain.metering.usage import Measure
from domain.networks.tariff import Quote

KWH_PER_MWH = 1000


def billed_kwh(segment: Segment, band: Band = "total", period: Period | None = None) -> Measure:
    usage = segment.usage_in(period) if period else segment.usage
    return with_active_losses(segment, (usage if band == "total" else segment.usage_in_bands).kwh(band))


def energy_lines(segment: Segment, kwh: Measure) -> Iterator[Line]:
    tariff, part, rate = segment.tariff, segment.part, segment.rate
    if feeder := feeder_rule(segment):
        price = tariff.quote(feeder.distribution, "feeder's distribution price", feeder)
        yield _line(segment, ChargeKind.DISTRIBUTION, "Distribution", kwh, price)
    elif rate.has_two_bands:
        vt, nt = billed_kwh(segment, "vt"), billed_kwh(segment, "nt")
        yield _line(
            segment, ChargeKind.DISTRIBUTION, "Distribution, VT", vt, tariff.quote(rate.distribution_vt, "VT price")
        )
        yield _line(
            segment, ChargeKind.DISTRIBUTION, "Distribution, NT", nt, tariff.quote(rate.distribution_nt, "NT price")
        )
    else:
        yield _line(
            segment, ChargeKind.DISTRIBUTION, "Distribution", kwh, tariff.quote(rate.distribution, "distribution price")
        )
    yield _line(segment, ChargeKind.LOSSES, "Losses", kwh, tariff.quote(tariff.level.losses, "price of losses"))
    for kind, label, system_price in (
        (ChargeKind.SYSTEM_SERVICES, "System services", part.system_services),
        (ChargeKind.SYSTEM_OPERATION, "System operation", part.system_operation),
    ):
        if system_price:
            yield _line(segment, kind, label, kwh, tariff.quote(system_price, f"price of {label.lower()}"))


def _line(segment: Segment, kind: ChargeKind, label: str, kwh: Measure, price: Quote) -> Line:
    provenance = price.provenance | kwh.provenance
    if kind is ChargeKind.DISTRIBUTION:
        if feeder_rule(segment):
            provenance |= segment.terms.provenance("details")
        if segment.rate.kind == "temporary" and segment.terms.is_monthly:
            provenance |= interpretations.TEMPORARY
    words = Phrase("{} × {}", kwh.words, price)
    return segment.line(kind, label, kwh.value, "kWh", price.per_unit, words, provenance, estimated=kwh.estimated)


def levy_lines(segment: Segment) -> Iterator[Line]:
    """No decision gives their figures, so these lines cite none."""
    for days, event in segment.contract.network.levy_prices(segment.period):
        levy, kwh = event.fact, billed_kwh(segment, period=days)
        price = Fraction(levy.eur_per_mwh) / KWH_PER_MWH
        words = Phrase("{} × {} €/MWh", kwh.words, levy.eur_per_mwh)
        provenance = (
            kwh.provenance | events_at(event.position) | segment.terms.provenance("customer") | segment.bounded_by
        )
        yield Line(ChargeKind.LEVY, levy.name, days, kwh.value, "kWh", price, words, provenance, None, kwh.estimated)
