"""Days, moments and amounts as every way in reads and shows them."""

import re
from datetime import date, datetime
from decimal import Decimal

from domain.kernel.errors import InvalidInput
from domain.kernel.exact import Fraction, plain
from domain.kernel.messages import SHOWN_PLACES
from domain.kernel.period import FIRST_DAY, LAST_DAY


def shown(value: Fraction, places: int = SHOWN_PLACES) -> Decimal:
    return Decimal(plain(value, places))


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
