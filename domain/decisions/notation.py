"""Numbers, dates and breakers as the paper prints them."""

import re
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Annotated

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    StringConstraints,
    WithJsonSchema,
)

from domain.kernel.grid import Breaker
from domain.kernel.messages import Formula, Message
from domain.kernel.period import FIRST_DAY, LAST_DAY
from domain.kernel.values import why_unusable

NUMBER = r"(?:\d{1,3}(?:\s\d{3})+|\d+)(?:[.,]\d+)?"


def read_number(value: object) -> Decimal:
    """Read 5650.4, "5650,4" or "5 650,4", keeping the printed digits."""
    return _read_text(value) if isinstance(value, str) else _read_number(value)


def _read_number(value: object) -> Decimal:
    if isinstance(value, str) and re.fullmatch(rf"{NUMBER}\s?%?", value.strip()):
        number = Decimal(re.sub(r"[\s%]", "", value).replace(",", "."))
    elif isinstance(value, int | Decimal) and not isinstance(value, bool):
        number = Decimal(value)
    else:
        raise ValueError(Message('{value!r} is not a number such as 20, 0.95 or "5 650,40"', value))
    if problem := why_unusable(number) or (Message("is negative") if number < 0 else None):
        raise ValueError(Formula("{} {}", value, problem))
    return number


# An amendment repeats most of the hundreds of figures of the decision before it.
_read_text = lru_cache(maxsize=4096)(_read_number)


def read_date(value: object) -> date:
    """Read 2027-01-31 or "31. 01. 2027"."""
    if isinstance(value, date) and not isinstance(value, datetime):
        return value
    text = re.sub(r"\s", "", str(value))
    try:
        if day_first := re.fullmatch(r"(\d{1,2})[./](\d{1,2})[./](\d{4})", text):
            return date(*map(int, reversed(day_first.groups())))
        if year_first := re.fullmatch(r"(\d{4})[-/](\d{1,2})[-/](\d{1,2})", text):
            return date(*map(int, year_first.groups()))
    except ValueError:
        raise ValueError(Message("there is no day {value}", value)) from None
    raise ValueError(Message('{value} is not a date such as 2027-01-31 or "31. 01. 2027"', value))


def read_breaker(value: object) -> Breaker:
    """Read "3x63" or "3 × 63 A"."""
    if match := re.fullmatch(r"([13])\s*[x×]\s*([1-9]\d{0,4})\s*A?", str(value).strip(), re.IGNORECASE):
        return Breaker(int(match[1]), int(match[2]))
    raise ValueError(Message('{value!r} is not a breaker such as "3x63"', value))


def _within_calendar(day: date) -> date:
    if not FIRST_DAY <= day <= LAST_DAY:
        raise ValueError(Message("{day} does not lie between {first} and {last}", day, FIRST_DAY, LAST_DAY))
    return day


def _printable(text: str) -> str:
    if not text.isprintable():
        raise ValueError(Message("holds a control character or an unusual space"))
    return text


def _upper(value: object) -> object:
    return value.strip().upper() if isinstance(value, str) else value


Number = Annotated[
    Decimal,
    PlainValidator(read_number),
    PlainSerializer(lambda number: f"{number:f}"),
    WithJsonSchema({"type": ["number", "string"]}),
]
Day = Annotated[date, BeforeValidator(read_date), AfterValidator(_within_calendar), WithJsonSchema({"type": "string"})]
BreakerSize = Annotated[
    Breaker,
    PlainValidator(read_breaker),
    PlainSerializer(lambda breaker: f"{breaker.phases}x{breaker.amps}"),
    WithJsonSchema({"type": "string"}),
]
Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=1000)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=64), AfterValidator(_printable)]
Count = Annotated[int, Field(gt=0, le=1_000_000)]
Months = Annotated[int, Field(gt=0, le=120)]
DayOfMonth = Annotated[int, Field(gt=0, le=28)]
AnyCase = BeforeValidator(_upper)
