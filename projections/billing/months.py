"""kWh and invoiced amounts by month, summed over many points."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from domain.contracts.connection import Metering
from domain.contracts.contract import Contract
from domain.invoicing.book import Invoiced
from domain.kernel.exact import Fraction, cents, rounded
from domain.kernel.period import FIRST_DAY, Period, first_of_month, joined, month_of
from domain.ledger.repository import Repository
from projections.billing.consumption import data_until

MONTHS_SHOWN = 12
KWH_PLACES = 3


@dataclass(frozen=True)
class MonthTotal:
    month: date
    kwh: Decimal | None
    """Of the days that have meter data. None if no day has."""
    points_unread: int
    """How many metered points lack data for some day of supply."""
    net: Decimal
    """What was invoiced for its days, without VAT. A longer line counts by its days."""


class MonthTotals:
    """Adds up the twelve months that end with the last one that has meter data or an invoice."""

    def __init__(self, until: date) -> None:
        self._until, self._last = until, FIRST_DAY
        self._kwh, self._net = defaultdict[date, Fraction](Fraction), defaultdict[date, Fraction](Fraction)
        self._unread: list[list[Period]] = []

    def add(self, repo: Repository, contract: Contract, customer: str | None = None) -> None:
        """Count a point, or one customer's days at it."""
        meter, past = repo.meter(contract.point), Period(FIRST_DAY, self._until)
        own = (spell for spell in contract.spells_in(past) if customer in (None, spell.terms.customer))
        metered = joined(spell.period for spell in own if spell.terms.details.metering is not Metering.NONE)
        invoices = [each for each in repo.book(contract.point).in_force if customer in (None, each.latest.customer)]
        ends = [data_until(meter, metered), *(days.last for each in invoices for days in each.latest.days)]
        last = min(max(filter(None, ends), default=FIRST_DAY), self._until)
        # The months of the whole end no earlier than this point's, so its own last twelve are enough.
        recent, read = Period(max(first_of_month(last, 1 - MONTHS_SHOWN), FIRST_DAY), last), list[Period]()
        for days in (month for each in filter(None, map(recent.overlap, metered)) for month in each.by_month()):
            for each in days.without(days.without(span.period for span in meter.spans_in(days))):
                self._kwh[each.first.replace(day=1)] += meter.usage(each).kwh().value
                read.append(each)
        self._unread.append([rest for days in metered for rest in days.without(read) if rest.last >= recent.first])
        for month, amount in (share for each in invoices for share in _by_month(each, recent)):
            self._net[month] += amount
        self._last = max(self._last, last)

    def __iter__(self) -> Iterator[MonthTotal]:
        for back in reversed(range(MONTHS_SHOWN)) if self._last > FIRST_DAY else ():
            month = first_of_month(self._last, -back)
            unread = sum(any(map(month_of(month).touches, periods)) for periods in self._unread)
            kwh = rounded(self._kwh[month], KWH_PLACES) if month in self._kwh else None
            yield MonthTotal(month, kwh, unread, cents(self._net[month]))


def _by_month(invoiced: Invoiced, within: Period) -> Iterator[tuple[date, Fraction]]:
    for line in invoiced.lines if invoiced.invoice.fact.claim.touches(within) else ():
        for days in filter(within.touches, line.period.by_month()):
            yield days.first.replace(day=1), Fraction(line.amount) * days.days / line.period.days
