"""The electricity that the operator sells, at the prices of the point's list."""

from collections.abc import Iterator

from domain.charges.line import ChargeKind, Line
from domain.charges.proration import months_by_days
from domain.charges.recorded_prices import Priced, line_by_kwh, run_on
from domain.charges.segment import Segment
from domain.kernel.energy import Band
from domain.kernel.errors import PriceNotOnRecord
from domain.kernel.exact import Fraction
from domain.kernel.messages import Formula, Message
from domain.networks.events import PriceListRecorded
from domain.networks.prices import Prices

_LABELS: dict[Band, Message] = {
    "total": Message("Electricity"),
    "vt": Message("Electricity, VT"),
    "nt": Message("Electricity, NT"),
}


def electricity_lines(segment: Segment, *, bills_energy: bool) -> Iterator[Line]:
    """A point that pays no losses pays for no kWh either, and owes only the fee."""
    for run in run_on(segment, _owed(segment)):
        prices = run.event.fact
        for band, price in prices.eur_per_mwh.bands.items() if bills_energy else ():
            yield line_by_kwh(segment, ChargeKind.ELECTRICITY, _LABELS[band], run, price, band)
        if fee := prices.monthly_fee:
            months, label = months_by_days(run.days), Message("Fee for the supply of electricity")
            words = Formula("{} × {}", Message("{price} €/month", fee), months.words)
            kind = ChargeKind.ELECTRICITY_FEE
            yield Line(kind, label, run.days, months.value, "month", Fraction(fee), words, run.provenance, None)


def _owed(segment: Segment) -> Iterator[Priced[PriceListRecorded]]:
    for spell in segment.spells:
        if (code := spell.terms.price_list) is None:
            continue
        prices = segment.contract.network.price_lists.get(code) or Prices(())
        for days in spell.period.cut_at(prices.edges):
            if (price := prices.on(days.first)) is None:
                raise PriceNotOnRecord(
                    "Price list {code} has no price on record for {days}, and point {point} is on it.",
                    code,
                    days,
                    spell.terms.point,
                )
            yield Priced(days, price, spell.terms.provenance("price_list"))
