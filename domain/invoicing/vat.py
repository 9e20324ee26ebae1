"""VAT: its rate on a day, and the one rounding of its amount."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from domain.invoicing.events import VatRateRecorded
from domain.kernel.errors import PriceNotOnRecord
from domain.kernel.events import Event, Fact, of_kind, standing
from domain.kernel.exact import cents, percent_of


class VatRates:
    def __init__(self, events: Sequence[Event[Fact]]) -> None:
        self.by_day = {event.fact.day: event for event in of_kind(VatRateRecorded, standing(events))}

    def percent_on(self, day: date) -> Decimal:
        return self.on(day).fact.percent

    def on(self, day: date) -> Event[VatRateRecorded]:
        if (rate := self.in_force(day)) is None:
            raise PriceNotOnRecord("No VAT rate is on record for {day}. Record one with recordVatRate.", day)
        return rate

    def in_force(self, day: date) -> Event[VatRateRecorded] | None:
        since = max((first for first in self.by_day if first <= day), default=None)
        return self.by_day[since] if since else None


def vat_on(net: Decimal, percent: Decimal) -> Decimal:
    return cents(percent_of(net, percent))
