"""The charges on each kWh: distribution, losses and the system's tariffs."""

from collections.abc import Iterator

from domain.charges import interpretations
from domain.charges.feeder import feeder_rule
from domain.charges.line import ChargeKind, Line
from domain.charges.segment import Segment
from domain.charges.transformer import with_active_losses
from domain.kernel.energy import Band
from domain.kernel.messages import Formula, Message
from domain.kernel.period import Period
from domain.metering.usage import Measure
from domain.networks.tariff import Quote


def billed_kwh(segment: Segment, band: Band = "total", period: Period | None = None) -> Measure:
    """The kWh that were used, with a transformer's losses added."""
    usage = segment.usage_in(period) if period else segment.usage
    if band != "total":
        usage = segment.usage_in_bands if period in (None, segment.period) else segment.in_bands(usage)
    return with_active_losses(segment, usage.kwh(band))


def energy_lines(segment: Segment, kwh: Measure) -> Iterator[Line]:
    tariff, part, rate = segment.tariff, segment.part, segment.rate
    if (feeder := feeder_rule(segment)) and feeder.distribution:
        price = tariff.quote(feeder.distribution, Message("feeder's distribution price"), feeder)
        yield _line(segment, ChargeKind.DISTRIBUTION, Message("Distribution"), kwh, price)
    elif rate.has_two_bands:
        vt, nt = billed_kwh(segment, "vt"), billed_kwh(segment, "nt")
        yield _line(
            segment,
            ChargeKind.DISTRIBUTION,
            Message("Distribution, VT"),
            vt,
            tariff.quote(rate.distribution_vt, Message("VT price")),
        )
        yield _line(
            segment,
            ChargeKind.DISTRIBUTION,
            Message("Distribution, NT"),
            nt,
            tariff.quote(rate.distribution_nt, Message("NT price")),
        )
    else:
        yield _line(
            segment,
            ChargeKind.DISTRIBUTION,
            Message("Distribution"),
            kwh,
            tariff.quote(rate.distribution, Message("distribution price")),
        )
    yield _line(
        segment,
        ChargeKind.LOSSES,
        Message("Losses"),
        kwh,
        tariff.quote(tariff.level.losses, Message("price of losses")),
    )
    if part.system_services:
        price = tariff.quote(part.system_services, Message("price of system services"))
        yield _line(segment, ChargeKind.SYSTEM_SERVICES, Message("System services"), kwh, price)
    if part.system_operation:
        price = tariff.quote(part.system_operation, Message("price of system operation"))
        yield _line(segment, ChargeKind.SYSTEM_OPERATION, Message("System operation"), kwh, price)


def _line(segment: Segment, kind: ChargeKind, label: Message, kwh: Measure, price: Quote) -> Line:
    provenance = price.provenance | kwh.provenance
    if kind is ChargeKind.DISTRIBUTION:
        if feeder_rule(segment):
            provenance |= segment.terms.provenance("details")
        if segment.rate.kind == "temporary" and segment.terms.is_monthly:
            provenance |= interpretations.TEMPORARY
    words = Formula("{} × {}", kwh.words, price)
    return segment.line(kind, label, kwh.value, "kWh", price.per_unit, words, provenance, estimated=kwh.estimated)
