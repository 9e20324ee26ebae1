"""VAT: its rate on a day, the one rounding of its amount, and what is left to declare after advances."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from operator import attrgetter

from domain.invoicing.events import Taxed, VatRateRecorded, VatSum
from domain.kernel.errors import PriceNotOnRecord
from domain.kernel.events import Event, Fact, of_kind, standing
from domain.kernel.exact import Fraction, cents, percent_of, total


class VatRates:
    """The rates that can apply in one network: its own, and the ledger's."""

    def __init__(self, events: Iterable[Event[Fact]]) -> None:
        self.events = sorted(events, key=lambda event: event.position)
        rates = of_kind(VatRateRecorded, standing(self.events))
        self.rates = {(event.fact.bundled, event.fact.network or "", event.fact.day): event for event in rates}
        """Of those that have begun, the highest key applies: bundled, then a network's, then the latest."""

    def until(self, position: int) -> "VatRates":
        return VatRates(event for event in self.events if event.position <= position)

    def on(self, day: date, *, bundled: bool) -> Event[VatRateRecorded]:
        if (rate := self.in_force(day, bundled=bundled)) is None:
            raise PriceNotOnRecord("No VAT rate is on record for {day}. Record one with recordVatRate.", day)
        return rate

    def in_force(self, day: date, *, bundled: bool) -> Event[VatRateRecorded] | None:
        keys = [key for key, rate in self.rates.items() if rate.fact.day <= day and (bundled or not rate.fact.bundled)]
        return self.rates[max(keys)] if keys else None


def vat_on(net: Decimal, percent: Decimal) -> Decimal:
    return cents(percent_of(net, percent))


def vat_within(gross: Decimal, percent: Decimal) -> VatSum:
    vat = cents(Fraction(gross) * Fraction(percent) / (100 + Fraction(percent)))
    return VatSum(percent, total([gross, -vat]), vat)


def rest_by_rate(net: Decimal, percent: Decimal, advances: Sequence[Taxed]) -> list[VatSum]:
    """The net less the advances' nets. A negative rest is given back at their own rates, the latest first."""
    rest, nets = total([net, *(-each.declared.net for each in advances)]), dict[Decimal, Decimal]()
    in_order = sorted(advances, key=attrgetter("paid_on"))
    for advance in (each.declared for each in reversed(in_order)):
        if rest < 0:
            back = max(rest, -advance.net)
            nets[advance.percent], rest = nets.get(advance.percent, Decimal()) + back, rest - back
    if rest or not nets:
        nets[percent] = nets.get(percent, Decimal()) + rest
    return [VatSum(rate, cents(nets[rate]), vat_on(nets[rate], rate)) for rate in sorted(nets)]


def vat_in_all(net: Decimal, percent: Decimal, advances: Sequence[Taxed]) -> Decimal:
    """The advances' VAT and the rest's."""
    return total(each.vat for each in (*rest_by_rate(net, percent, advances), *(each.declared for each in advances)))


def added_up(sums: Sequence[VatSum], percent: Decimal) -> tuple[VatSum, ...]:
    """The sums by rate, without those that come to nothing. If all do, one sum of nothing at this rate."""
    by_rate = ([each for each in sums if each.percent == rate] for rate in sorted({each.percent for each in sums}))
    added = (VatSum(same[0].percent, total(s.net for s in same), total(s.vat for s in same)) for same in by_rate)
    return tuple(each for each in added if each.net or each.vat) or (VatSum(percent, cents(0), cents(0)),)
