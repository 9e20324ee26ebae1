"""Whole local days, both ends included, and calendar months."""

from calendar import monthrange
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Formula, Message, Worded

DAY = timedelta(days=1)
OPEN_END = date.max
FIRST_DAY, LAST_DAY = date(1900, 1, 1), date(2199, 12, 31)


@dataclass(frozen=True, slots=True, order=True)
class Period(Worded):
    """Whole days, both ends included."""

    first: date
    last: date

    def __post_init__(self) -> None:
        if self.last < self.first:
            raise InvalidInput(
                "The period ends on {last}, before it begins on {first}.", self.last, self.first, field="to"
            )

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    @property
    def message(self) -> Message:
        if self.last == OPEN_END:
            return Message("{first} onwards", self.first)
        return (
            Formula("{}", self.first)
            if self.first == self.last
            else Message("{first} to {last}", self.first, self.last)
        )

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def is_whole_months(self) -> bool:
        return self.first.day == 1 and self.last == month_of(self.last).last

    def covers(self, other: "Period") -> bool:
        return self.first <= other.first and other.last <= self.last

    def touches(self, other: "Period") -> bool:
        return self.first <= other.last and other.first <= self.last

    def overlap(self, other: "Period") -> "Period | None":
        if self.first <= other.first and other.last <= self.last:
            return other
        first, last = max(self.first, other.first), min(self.last, other.last)
        return Period(first, last) if first <= last else None

    def is_followed_by(self, other: "Period") -> bool:
        return other.first - self.last == DAY

    def cut_at(self, days: Iterable[date]) -> list["Period"]:
        """Split so that each of these days begins a part."""
        if not (days and (cuts := sorted({day for day in days if self.first < day <= self.last}))):
            return [self]
        lasts = [*(day - DAY for day in cuts), self.last]
        return list(map(Period, [self.first, *cuts], lasts))

    def by_month(self) -> Sequence["Period"]:
        return _months_of(self.first, self.last)

    def without(self, others: Iterable["Period"]) -> list["Period"]:
        """The days that none of the others holds."""
        gaps, first, others = [], self.first, list(others)
        if others and others[0].covers(self):
            return []
        for other in joined(filter(None, map(self.overlap, others))):
            if first < other.first:
                gaps.append(Period(first, other.first - DAY))
            if other.last == self.last:
                return gaps
            first = other.last + DAY
        return [*gaps, Period(first, self.last)]


ALL_DAYS = Period(FIRST_DAY, OPEN_END)


def joined(periods: Iterable[Period]) -> list[Period]:
    """The same days in as few periods as can be, in order."""
    result: list[Period] = []
    for period in sorted(periods):
        if result and period.first - result[-1].last <= DAY:
            result[-1] = Period(result[-1].first, max(result[-1].last, period.last))
        else:
            result.append(period)
    return result


def edges(periods: Iterable[Period]) -> set[date]:
    """The days on which one of the periods begins or has just ended."""
    days = set()
    for period in periods:
        days.add(period.first)
        if period.last != OPEN_END:
            days.add(period.last + DAY)
    return days


@lru_cache(maxsize=1024)
def _months_of(first: date, last: date) -> tuple[Period, ...]:
    later_months = range(1, months_between(first, last) + 1)
    return tuple(Period(first, last).cut_at(first_of_month(first, step) for step in later_months))


@lru_cache(maxsize=4096)
def month_of(day: date) -> Period:
    return Period(day.replace(day=1), day.replace(day=monthrange(day.year, day.month)[1]))


def whole_months(period: Period) -> Period:
    """The period, widened to the ends of its first and last months."""
    return Period(month_of(period.first).first, month_of(period.last).last)


def hull(periods: Iterable[Period]) -> Period:
    """The shortest period that covers them all."""
    firsts, lasts = zip(*((period.first, period.last) for period in periods), strict=True)
    return Period(min(firsts), max(lasts))


def year_of(day: date) -> Period:
    return Period(date(day.year, 1, 1), date(day.year, 12, 31))


def first_of_month(day: date, months_later: int = 0) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months_later, 12)
    return date(year, month + 1, 1)


def months_between(earlier: date, later: date) -> int:
    """Calendar months that have ended by `later`, the month of `earlier` being the first."""
    return (later.year - earlier.year) * 12 + later.month - earlier.month


def between(first: date | None, last: date | None) -> Period:
    """An end that is not given is open."""
    return Period(first or FIRST_DAY, last or LAST_DAY)
