"""Scalars that refuse what they cannot hold exactly."""

import re
from datetime import date, datetime
from decimal import Decimal, InvalidOperation
from typing import Any, NewType

import strawberry
from graphql import FloatValueNode, IntValueNode, StringValueNode, ValueNode

from api.exact_json import LONGEST_NUMBER, ExactNumber
from api.values import read_date, read_moment
from domain.kernel.errors import InvalidInput, LimitExceeded
from domain.kernel.local_time import local
from domain.kernel.messages import Formula
from domain.kernel.values import why_unusable

Position = NewType("Position", int)
JSON = NewType("JSON", object)

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_LARGEST_POSITION = 2**53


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
