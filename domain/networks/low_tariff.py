"""The hours in which the operator switches to the low band (NT)."""

import re
from dataclasses import dataclass
from datetime import date
from enum import Enum

from domain.kernel.errors import InvalidInput
from domain.kernel.events import Fact
from domain.kernel.messages import Formula, Message, Worded, listed
from domain.kernel.period import Period


class Weekday(Enum):
    MONDAY = "MONDAY"
    TUESDAY = "TUESDAY"
    WEDNESDAY = "WEDNESDAY"
    THURSDAY = "THURSDAY"
    FRIDAY = "FRIDAY"
    SATURDAY = "SATURDAY"
    SUNDAY = "SUNDAY"


_WEEK = Message("Mon"), Message("Tue"), Message("Wed"), Message("Thu"), Message("Fri"), Message("Sat"), Message("Sun")
_DAY_NAMES = dict(zip(Weekday, _WEEK, strict=True))


@dataclass(frozen=True)
class Window(Worded):
    """Hours of the low band, by the local clock.

    One that ends before it starts holds at both ends of each of its days.
    """

    start: str
    end: str
    days: tuple[Weekday, ...]

    def __post_init__(self) -> None:
        for time in (self.start, self.end):
            if not re.fullmatch(r"([01]?[0-9]|2[0-3]):(00|15|30|45)|24:00", time):
                raise InvalidInput("{time!r} is not a quarter-hour on the clock, such as 22:00 or 05:45.", time[:20])
        if self.quarters[0] == self.quarters[1] or not self.days:
            raise InvalidInput(
                "The window {start} to {end} is empty. A whole day is 00:00 to 24:00.", self.start, self.end
            )

    @property
    def quarters(self) -> tuple[int, int]:
        start, end = (int(time[:-3]) * 4 + int(time[-2:]) // 15 for time in (self.start, self.end))
        return start, end

    @property
    def message(self) -> Message:
        is_daily = len(set(self.days)) == len(Weekday)
        days = Message("daily") if is_daily else listed((_DAY_NAMES[day] for day in self.days), "/")
        return Formula("{}–{} {}", self.start, self.end, days)


@dataclass(frozen=True, kw_only=True)
class Hours(Fact):
    """The low-tariff hours on record. Each set holds from its day until the next."""

    day: date
    windows: tuple[Window, ...]

    @property
    def about(self) -> Period:
        return Period(self.day, self.day)
