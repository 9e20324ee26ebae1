"""Scalars that refuse what they cannot hold exactly."""

import re
from datetime import date, datetime
from decimal import Decimal, InvalidOperation
from typing import Any, NewType

import strawberry
from graphql import FloatValueNode, IntValueNode, StringValueNode, ValueNode

from api.exact_json import LONGEST_NUMBER, ExactNumber
from domain.kernel.errors import InvalidInput, LimitExceeded
from domain.kernel.exact import Fraction, plain
from domain.kernel.local_time import local
from domain.kernel.messages import SHOWN_PLACES, Formula
from domain.kernel.period import FIRST_DAY, LAST_DAY
from domain.kernel.values import why_unusable

Position = NewType("Position", int)
JSON = NewType("JSON", object)

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_LARGEST_POSITION = 2**53


def shown(value: Fraction, places: int = SHOWN_PLACES) -> Decimal:
    return Decimal(plain(value, places))


def read_decimal(value: object) -> Decimal:
    text = value.text if isinstance(value, ExactNumber) else str(value)
    if len(text) > LONGEST_NUMBER:
        raise LimitExceeded("A number is written with at most {limit} characters.", LONGEST_NUMBER)
    if not _NUMBER.fullmatch(text):
        raise InvalidInput("{text!r} is not a finite number, written with a decimal point.", text[:40])
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise InvalidInput("{text} is out of range.", text[:40]) from None
    if problem := why_unusable(number):
        raise InvalidInput(Formula("{} {}.", text[:40], problem))
    return Decimal(f"{number if number else number.copy_abs():f}")


def _decimal_literal(node: ValueNode, _: object = None) -> Decimal:
    if not isinstance(node, IntValueNode | FloatValueNode | StringValueNode):
        raise InvalidInput("A Decimal is a number, or a string that holds one.")
    return read_decimal(node.value)


def read_date(value: object) -> date:
    try:
        day = date.fromisoformat(value) if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value) else None
    except ValueError:
        raise InvalidInput("There is no day {value}.", value) from None
    if day is None:
        raise InvalidInput("{value!r} is not a date such as 2021-01-31.", str(value)[:40])
    if not FIRST_DAY <= day <= LAST_DAY:
        raise InvalidInput("{day} does not lie between {first} and {last}.", day, FIRST_DAY, LAST_DAY)
    return day


def read_moment(value: object) -> datetime:
    try:
        moment = datetime.fromisoformat(value) if isinstance(value, str) else None
    except ValueError:
        moment = None
    if moment is None or moment.tzinfo is None:
        raise InvalidInput(
            "{value!r} is not a time with its offset, such as 2021-01-31T08:00:00+01:00.", str(value)[:40]
        )
    read_date(moment.date().isoformat())
    return moment


def _read_position(value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or not 0 <= value <= _LARGEST_POSITION:
        raise InvalidInput("{value!r} is not a position, which is a whole number from 0.", str(value)[:40])
    return value


SCALARS: dict[object, Any] = {
    Decimal: strawberry.scalar(
        name="Decimal",
        description="An exact number of at most 12 + 12 digits. Sent as a string; read from a string or a number.",
        serialize=lambda number: f"{number:f}",
        parse_value=read_decimal,
        parse_literal=_decimal_literal,
    ),
    date: strawberry.scalar(
        name="Date",
        description="A day in Europe/Bratislava, as 2021-01-31.",
        serialize=date.isoformat,
        parse_value=read_date,
    ),
    datetime: strawberry.scalar(
        name="DateTime",
        description="A moment with its offset, as 2021-01-31T08:00:00+01:00. Sent in Bratislava's time.",
        serialize=lambda moment: local(moment).isoformat(),
        parse_value=read_moment,
    ),
    Position: strawberry.scalar(
        name="Position",
        description="An event's place in the ledger, from 1: a JSON number that may pass 32 bits.",
        serialize=int,
        parse_value=_read_position,
    ),
    JSON: strawberry.scalar(name="JSON", description="Any JSON value.", parse_value=lambda value: value),
}
