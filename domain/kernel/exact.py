"""Exact numbers: decimals are stored, fractions are computed with, and rounding is always asked for."""

from collections.abc import Iterable
from decimal import MAX_PREC, Context, Decimal
from functools import reduce
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fractions import Fraction as Fraction
else:
    # The standard library's class, compiled.
    from quicktions import Fraction

Exact = Fraction | Decimal | int

WHOLE_DIGITS = 12
PLACES = 12
ZERO = Fraction(0)
UNROUNDED = Context(prec=MAX_PREC)


def read_fraction(text: str) -> Fraction:
    """Parse "3/4".

    Never give quicktions text: parsing a single character, 1.24 overwrites a bytes object that Python shares.
    """
    return Fraction(*map(int, text.split("/")))


def in_units(value: Exact, places: int) -> int:
    """Round half away from zero. Integer arithmetic, so no decimal context has a say."""
    numerator, denominator = value.as_integer_ratio()
    doubled: int = 2 * 10**places * numerator
    if doubled < 0:
        return -((denominator - doubled) // (2 * denominator))
    return (denominator + doubled) // (2 * denominator)


def of_units(units: int, places: int) -> Decimal:
    """The decimal that counts so many of its last place: 1234 at 2 places is 12.34."""
    return UNROUNDED.scaleb(units, -places)


def rounded(value: Exact, places: int) -> Decimal:
    return of_units(in_units(value, places), places)


def rounded_fraction(value: Exact, places: int) -> Fraction:
    return Fraction(in_units(value, places), 10**places)


def cents(value: Exact) -> Decimal:
    """An amount in euros, rounded half up to the cent."""
    return rounded(value, 2)


def total(amounts: Iterable[Decimal]) -> Decimal:
    """The sum of amounts in whole cents."""
    return cents(reduce(UNROUNDED.add, amounts, Decimal(0)))


def percent_of(value: Exact, percent: Exact) -> Fraction:
    return Fraction(value) * Fraction(percent) / 100


def plain(value: Exact, places: int = PLACES) -> str:
    """The shortest decimal text of a value, rounded only past `places`."""
    text = f"{rounded(value, places):f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def decimal(value: Exact, places: int = PLACES) -> Decimal:
    """The value as a decimal with no trailing zeros. Sums and products of decimals end within the usual places."""
    return Decimal(plain(value, places))
