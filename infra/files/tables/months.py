"""Months and days as people write them in headings and titles."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Formula, Message
from domain.kernel.period import Period, month_of
from infra.files.cells.folding import folded
from infra.files.cells.obis import obis_in
from infra.files.cells.stamps import split_stamp

_NAMES = (
    r"jan(uar[ay]?)?|leden|i",
    r"feb(ruar[ay]?)?|unor|ii",
    r"mar(ec|ca|ch)?|brezen|iii",
    r"apr(ila?)?|duben|iv",
    r"ma(ja?|y)|kveten|v",
    r"jun[ae]?|cerven|vi",
    r"jul[ay]?|cervenec|vii",
    r"aug(usta?)?|srpen|viii",
    r"sep(t|tember|tembra)?|zari|ix",
    r"o[ck]t(ober|obra)?|rijen|x",
    r"nov(ember|embra)?|listopad|xi",
    r"dec(ember|embra)?|prosinec|xii",
)
_YEAR = r"(?:19|2[01])\d\d"
_BY_NAME = "|".join(each.rpartition("|")[0] for each in _NAMES)
_MONTH = [
    re.compile(rf"(?<![\w./-])(?:{pattern})(?![\w/-]|\.\d)")
    for pattern in (
        rf"(?P<m>{_BY_NAME})\.?(?:[-/ ']*(?P<y>{_YEAR}|\d\d))?",
        rf"(?P<m>\d\d?|[ivx]{{1,4}})\.? ?[-/. ] ?(?P<y>{_YEAR})",
        rf"(?P<y>{_YEAR})[-/. m](?P<m>\d\d?|{_BY_NAME})",
        r"(?P<m>\d\d?)/(?P<y>\d\d)",
    )
]
_DAY = re.compile(
    rf"(?<![\d.])({_YEAR}([-./ ])\d\d?\2\d\d?\b( 00:00:00)?|\d\d? ?[./-] ?\d\d? ?[./-] ?(\d{{4}}|\d\d)\b)"
)
_WORDED_DAY = re.compile(
    rf"(?<![\w./-])(?P<d>\d\d?)\. ?(?:(?P<n>\d\d?)\.(?! ?\d)|(?P<m>{_BY_NAME})\b ?(?P<y>{_YEAR})?)"
)

When = Period | date


@dataclass(frozen=True)
class Named:
    """A month or a day that a text names, and the text's other words."""

    rest: str
    month: int
    year: int | None = None
    day: int | None = None

    def when(self, year: int | None) -> When:
        if not (year := self.year or year):
            raise InvalidInput(
                "Its months have no year, and no title says clearly which it is. Give --year.", field="year"
            )
        try:
            first = date(year, self.month, self.day or 1)
        except ValueError:
            raise InvalidInput(
                Formula("{}.", Message("there is no day {cell}{hint}", f"{self.day}.{self.month}.", ""))
            ) from None
        return first if self.day else month_of(first)


@lru_cache(maxsize=4096)
def named_in(text: str, month_first: bool = False) -> Named | None:
    words = folded(text)
    if (found := _DAY.search(words)) and not obis_in(found[0]):
        with suppress(ValueError):
            written = found[0].replace(" ", "-", 2) if found[2] == " " else found[0]
            day = split_stamp(written, month_first=month_first)[0]
            return Named(words.replace(found[0], " ", 1), day.month, day.year, day.day)
        return None
    for match in filter(None, (pattern.search(words) for pattern in (_WORDED_DAY, *_MONTH))):
        parts = match.groupdict()
        if month := month_number(parts.get("n") or parts["m"]):
            year = int(parts["y"]) + 2000 * (len(parts["y"]) == 2) if parts["y"] else None
            return Named(words.replace(match[0], " ", 1), month, year, int(parts.get("d", 0)) or None)
    return None


def all_named_in(text: str, month_first: bool = False) -> Iterator[Named]:
    for _ in range(24):
        if not (named := named_in(text, month_first)):
            return
        yield named
        text = named.rest


@lru_cache(maxsize=8192)
def without_dates(text: str) -> str:
    *_, rest = folded(text), *(each.rest for each in all_named_in(text))
    return " ".join(re.sub(rf"(?<!\d){_YEAR}(?!\d)", " ", rest).split())


def written(when: When) -> str:
    """A day, a month or a span as a layout keeps it."""
    if isinstance(when, date):
        return str(when)
    return f"{when.first:%Y-%m}" if when == month_of(when.first) else f"{when.first}..{when.last}"


def read_when(text: str) -> When:
    ends = [named.when(None) for part in text.split("..") if (named := named_in(part)) and named.year]
    if len(ends) != len(text.split("..")) or (ends[1:] and first_day(ends[0]) > last_day(ends[-1])):
        raise InvalidInput("--on must be a day, a month or FIRST..LAST, not {text!r}.", text[:40], field="on")
    return Period(first_day(ends[0]), last_day(ends[-1])) if ends[1:] else ends[0]


def first_day(when: When) -> date:
    return when.first if isinstance(when, Period) else when


def last_day(when: When) -> date:
    return when.last if isinstance(when, Period) else when


def month_number(text: str) -> int | None:
    words = folded(text).rstrip(".")
    if words.isdigit():
        return int(words) if len(words) < 3 and 1 <= int(words) <= 12 else None
    return next((number for number, names in enumerate(_NAMES, 1) if re.fullmatch(names, words)), None)


def years_in(text: str) -> set[int]:
    return set(map(int, re.findall(rf"(?<!\d){_YEAR}(?!\d)", text)))


def is_month_edge(day: date) -> bool:
    return day.day == 1 or day == month_of(day).last


def is_span(cell: str) -> bool:
    """Whether a cell has two days and no time, as "1.1.2027 - 31.1.2027" has."""
    return len(cell) > 10 and ":" not in cell and len(list(all_named_in(cell))) == 2
