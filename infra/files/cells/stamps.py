"""Dates and times as files write them."""

import re
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from domain.kernel.messages import Message
from domain.kernel.period import FIRST_DAY, LAST_DAY
from infra.files.cells.numbers import NEVER_CALCULATED, UNCALCULATED

MINUTES_A_DAY = 1440
NO_OFFSET = 2047
_EPOCH = date(1970, 1, 1)
_SERIAL_ZERO = date(1899, 12, 30)
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "cet": 60, "cest": 120, "seč": 60, "selč": 120}
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]

_DATES = [
    re.compile(pattern + r"(?:[t\s,_]+(?P<rest>.*))?", re.DOTALL)
    for pattern in (
        r"(?P<y>\d{4})[-/.] ?(?P<m>\d\d?)[-/.] ?(?P<d>\d\d?)\.?",
        r"(?P<d>\d\d?) ?(?P<mark>[-/.]) ?(?P<m>\d\d?) ?(?P=mark) ?(?P<y>\d{4}|\d\d)",
        r"(?P<d>\d\d?)\.?[- ](?P<m>[a-z]{3})[a-z]*\.?[- ](?P<y>\d{4}|\d\d)",
        r"(?P<m>[a-z]{3})[a-z]*\.? (?P<d>\d\d?),? (?P<y>\d{4})",
    )
]
_COMPACT = re.compile(r"((?:19|2[01])\d\d)(\d\d)(\d\d)t?(\d\d)(\d\d)(\d\d)?([a-z]+|[+-]\d+)?")
_TIME = re.compile(
    r"(\d\d?):(\d\d)(?::(\d\d)(?:[.,]0+)?)? ?([ap]m)? ?(z|utc|gmt|ces?t|sel?č)?(?:([+-])(\d\d):?(\d\d)?)?"
)
_RANGE = re.compile(r"(?P<start>\d\d?:\d\d)(?P<seconds>:00)? ?[-–] ?(?P<end>\d\d?:\d\d)(?(seconds):00)")
_FRACTION = re.compile(r"\d+(?:[.,]\d+)?", re.ASCII)


class Clock(NamedTuple):
    """A time of day as a cell gives it."""

    minutes: int
    offset: int = NO_OFFSET
    second_pass: bool = False
    """The repeated autumn hour, marked by a second past the minute."""
    is_range: bool = False


def split_stamp(cell: str, *, month_first: bool = False, serial: bool = False) -> tuple[date, Clock | None]:
    """A date, and the time after it if there is one."""
    text = _tidied(cell)
    if text == UNCALCULATED:
        raise ValueError(NEVER_CALCULATED)
    if compact := _COMPACT.fullmatch(text):
        text = "{}-{}-{} {}:{}:".format(*compact.groups()) + (compact[6] or "00") + (compact[7] or "")
    if serial and _FRACTION.fullmatch(text) and 20_000 < (days := Decimal(text.replace(",", "."))) < 80_000:
        whole, minutes = divmod(_seconds_in(days), MINUTES_A_DAY * 60)
        return _SERIAL_ZERO + timedelta(whole), None if text.isdigit() else _clock(minutes, cell)
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _DATES)), None)
    if match is None or (match["m"].isalpha() and match["m"] not in _MONTHS):
        raise ValueError(Message("{cell!r} is not a date", cell.strip()[:40]))
    month, day = _MONTHS.index(match["m"]) + 1 if match["m"].isalpha() else int(match["m"]), int(match["d"])
    if month_first and match.re is _DATES[1]:
        month, day = day, month
    try:
        found = date(int(match["y"]) + 2000 * (len(match["y"]) == 2), month, day)
    except ValueError:
        hint = (
            Message(". If the month comes first, give --dates month-first")
            if day <= 12 < month and not month_first
            else ""
        )
        raise ValueError(Message("there is no day {cell}{hint}", cell.strip()[:40], hint)) from None
    if not FIRST_DAY < found < LAST_DAY:
        raise ValueError(Message("{found} does not lie between {first} and {last}", found, FIRST_DAY, LAST_DAY))
    # After a T, 03:45-04:00 is a time with its offset, not a range.
    return found, read_clock(match["rest"], may_be_range=not re.search(r"\dt\d", text)) if match["rest"] else None


def read_clock(cell: str, *, fraction: bool = False, may_be_range: bool = True) -> Clock:
    text = _tidied(cell)
    if text == UNCALCULATED:
        raise ValueError(NEVER_CALCULATED)
    if fraction and _FRACTION.fullmatch(text) and (share := Decimal(text.replace(",", "."))) <= 1:
        return _clock(_seconds_in(share), cell)
    if may_be_range and (span := _RANGE.fullmatch(text)):
        start, end = (read_clock(time).minutes for time in span.group("start", "end"))
        if (end - start) % 60 == 15:
            return Clock(start, is_range=True)
        if " " in text or "–" in text:
            raise ValueError(Message("{cell} is not a quarter-hour", cell.strip()))
    if not (match := _TIME.fullmatch(text)) or int(match[2]) > 59:
        raise ValueError(Message("{cell!r} is not a time", cell.strip()[:40]))
    hour = int(match[1]) % 12 + 12 * (match[4] == "pm") if match[4] else int(match[1])
    offset = _ZONES.get(match[5], NO_OFFSET)
    if match[6]:
        offset = (int(match[7]) * 60 + int(match[8] or 0)) * (-1 if match[6] == "-" else 1)
        if abs(offset) > 14 * 60:
            raise ValueError(Message("{cell} has an offset that no place has", cell.strip()))
    return _clock(hour * 3600 + int(match[2]) * 60 + int(match[3] or 0), cell)._replace(offset=offset)


def is_date(cell: str, *, serial: bool = False) -> bool:
    """Whether a cell has the form of a date. A day that does not exist is still meant as one."""
    text = _tidied(cell)
    if serial and _FRACTION.fullmatch(text):
        return 20_000 < Decimal(text.replace(",", ".")) < 80_000
    return any(pattern.fullmatch(text) for pattern in (*_DATES, _COMPACT))


def is_clock(cell: str) -> bool:
    return any(pattern.fullmatch(_tidied(cell)) for pattern in (_TIME, _RANGE))


def wall_minutes(day: date, clock: Clock) -> int:
    """Minutes since 1970 on the file's own clock, before any time zone is applied."""
    return (day - _EPOCH).days * MINUTES_A_DAY + clock.minutes


def _tidied(cell: str) -> str:
    return " ".join(cell.lower().split())


def _seconds_in(days: Decimal) -> int:
    """A serial with few places lands some seconds beside its minute."""
    seconds = round(days * 86400)
    return seconds if seconds % 60 == 1 and -int(days.as_tuple().exponent) > 6 else (seconds + 30) // 60 * 60


def _clock(seconds: int, cell: str) -> Clock:
    minutes, past = divmod(seconds, 60)
    if minutes > MINUTES_A_DAY:
        raise ValueError(Message("{cell} is not a time", cell.strip()[:40]))
    return Clock(minutes + (past == 59), second_pass=past == 1)
