"""The charges on each kWh: distribution, losses, the system's tariffs, and levies."""

from collections.abc import Iterator

from domain.charges import readings
from domain.charges.feeder import feeder_rule
from domain.charges.line import ChargeKind, Line
from domain.charges.stretch import Stretch
from domain.charges.transformer import with_active_losses
from domain.exact import Fraction
from domain.facts.meter import Band
from domain.grounds import Phrase, events_at
from domain.metering.usage import Measure
from domain.period import Period
from domain.tariff import Quote

KWH_PER_MWH = 1000


def billed_kwh(stretch: Stretch, band: Band = "total", period: Period | None = None) -> Measure:
    usage = stretch.usage_in(period) if period else stretch.usage
    return with_active_losses(stretch, (usage if band == "total" else stretch.usage_in_bands).kwh(band))


def energy_lines(stretch: Stretch, kwh: Measure) -> Iterator[Line]:
    tariff, part, rate = stretch.tariff, stretch.part, stretch.rate
    if feeder := feeder_rule(stretch):
        price = tariff.quote(feeder.distribution, "feeder's distribution price", feeder)
        yield _line(stretch, ChargeKind.DISTRIBUTION, "Distribution", kwh, price)
    elif rate.has_two_bands:
        vt, nt = billed_kwh(stretch, "vt"), billed_kwh(stretch, "nt")
        yield _line(
            stretch, ChargeKind.DISTRIBUTION, "Distribution, VT", vt, tariff.quote(rate.distribution_vt, "VT price")
        )
        yield _line(
            stretch, ChargeKind.DISTRIBUTION, "Distribution, NT", nt, tariff.quote(rate.distribution_nt, "NT price")
        )
    else:
        yield _line(
            stretch, ChargeKind.DISTRIBUTION, "Distribution", kwh, tariff.quote(rate.distribution, "distribution price")
        )
    yield _line(stretch, ChargeKind.LOSSES, "Losses", kwh, tariff.quote(tariff.level.losses, "price of losses"))
    for kind, label, system_price in (
        (ChargeKind.SYSTEM_SERVICES, "System services", part.system_services),
        (ChargeKind.SYSTEM_OPERATION, "System operation", part.system_operation),
    ):
        if system_price:
            yield _line(stretch, kind, label, kwh, tariff.quote(system_price, f"price of {label.lower()}"))


def _line(stretch: Stretch, kind: ChargeKind, label: str, kwh: Measure, price: Quote) -> Line:
    grounds = price.grounds | kwh.grounds
    if kind is ChargeKind.DISTRIBUTION:
        if feeder_rule(stretch):
            grounds |= stretch.terms.grounds("details")
        if stretch.rate.kind == "temporary" and stretch.terms.is_monthly:
            grounds |= readings.TEMPORARY
    words = Phrase("{} × {}", kwh.words, price)
    return stretch.line(kind, label, kwh.value, "kWh", price.per_unit, words, grounds, estimated=kwh.estimated)


def levy_lines(stretch: Stretch) -> Iterator[Line]:
    """No decision gives their figures, so these lines cite none."""
    for days, event in stretch.contract.network.levy_prices(stretch.period):
        levy, kwh = event.fact, billed_kwh(stretch, period=days)
        price = Fraction(levy.eur_per_mwh) / KWH_PER_MWH
        words = Phrase("{} × {} €/MWh", kwh.words, levy.eur_per_mwh)
        grounds = kwh.grounds | events_at(event.position) | stretch.terms.grounds("customer") | stretch.bounded_by
        yield Line(ChargeKind.LEVY, levy.name, days, kwh.value, "kWh", price, words, grounds, None, kwh.estimated)
