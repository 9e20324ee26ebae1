"""An invoice's use beside that of the same days a year earlier."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from domain.kernel.errors import DataMissing
from domain.kernel.period import Period, first_of_month, month_of
from domain.metering.meter import Meter
from domain.metering.usage import Measure

MOST_MONTHS = 12


@dataclass(frozen=True)
class Compared:
    period: Period
    now: Measure | None
    before: Measure | None
    """None unless all of those days were the same customer's, and have meter data."""


def compared(meter: Meter, days: Sequence[Period], own_days: Sequence[Period]) -> list[Compared]:
    """The use beside that of a year before: by month if each month was measured, and else as a whole."""

    def kwh(periods: Sequence[Period]) -> Measure | None:
        try:
            return None if any(period.without(own_days) for period in periods) else meter.kwh_on(periods)
        except DataMissing:
            return None

    def within(period: Period) -> Compared:
        own = list(filter(None, map(period.overlap, days)))
        return Compared(period, kwh(own), kwh([_year_before(each) for each in own]))

    whole = Period(days[0].first, days[-1].last)
    months = [month for month in whole.by_month() if any(map(month.touches, days))]
    by_month = list(map(within, months)) if len(months) <= MOST_MONTHS else []
    return by_month if by_month and all(each.now and not each.now.estimated for each in by_month) else [within(whole)]


def _year_before(period: Period) -> Period:
    """A month's last day stays its last day, also in February."""

    def shifted(day: date) -> date:
        month = month_of(first_of_month(day, -12))
        return month.last if day == month_of(day).last else month.first.replace(day=day.day)

    return Period(shifted(period.first), shifted(period.last))
