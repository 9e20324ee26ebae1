"""How many months of a monthly price some days count."""

from calendar import isleap
from datetime import date
from functools import lru_cache

from domain.decisions.charge_rules import DayCount, PartMonth
from domain.kernel.exact import Fraction
from domain.kernel.messages import Formula, Message, listed
from domain.kernel.period import Period, month_of
from domain.kernel.provenance import NO_PROVENANCE, Provenance, interpretation
from domain.metering.usage import Measure

ONE_MONTH = Measure(Fraction(1), Message("1 month"), NO_PROVENANCE)


def months_of(period: Period, rule: PartMonth, day_count: DayCount) -> Measure:
    """A whole calendar month counts 1, and each day of a part month its share."""
    return _months_of(period.first, period.last, rule.whole_month_reading, rule.provenance, day_count)


def months_by_days(period: Period) -> Measure:
    """How many months a period counts for a fee that no decision sets: a day is 1 / the days in its month."""
    return _months_of(period.first, period.last, None, NO_PROVENANCE, "1/days-in-month")


@lru_cache(maxsize=4096)
def _months_of(first: date, last: date, on_whole: str | None, on_parts: Provenance, day_count: DayCount) -> Measure:
    whole, value, terms = 0, Fraction(0), []
    for days in Period(first, last).by_month():
        if days.is_whole_months:
            whole += 1
        else:
            months, per_days = _day_share(days.first, day_count)
            value += Fraction(days.days * months, per_days)
            terms.append(Formula("{} × {}/{}", days.days, months, per_days))
    provenance = interpretation(on_whole) if whole else NO_PROVENANCE
    if not terms:
        return Measure(Fraction(whole), ONE_MONTH.words if whole == 1 else Message("{count} months", whole), provenance)
    words = Message("({sum}) months", listed([whole, *terms] if whole else terms, " + "))
    return Measure(value + whole, words, on_parts | provenance)


def _day_share(day: date, day_count: DayCount) -> tuple[int, int]:
    if day_count == "1/days-in-month":
        return 1, month_of(day).days
    return 12, 366 if day_count == "12/days-in-year" and isleap(day.year) else 365
