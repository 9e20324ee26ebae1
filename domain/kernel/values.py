"""Values that no fact may hold, whatever the ledger knows."""

import re
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal

from stdnum.eu import eic

from domain.kernel.errors import InvalidInput, LimitExceeded
from domain.kernel.exact import PLACES, WHOLE_DIGITS
from domain.kernel.messages import Formula, Message
from domain.kernel.period import FIRST_DAY, LAST_DAY

LONGEST_ID = 64
LONGEST_TEXT = 1000
LONGEST_INVOICE_TEXT = LONGEST_LETTER = 4000

_IDS = {"point", "network", "customer", "rate", "code", "group", "feeder_of", "traction_lead", "serial"}
_LONGEST = dict.fromkeys(_IDS, LONGEST_ID) | {"invoice_text": LONGEST_INVOICE_TEXT, "text": LONGEST_LETTER}
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LOOKS_LIKE_EIC = re.compile(r"\d\d[ATVWXYZ][A-Z0-9-]{13}", re.IGNORECASE)


def check_values(value: object, path: tuple[str, ...] = ()) -> None:
    """Every number is finite and not negative, every count above zero, every day and text usable."""
    if is_dataclass(value):
        for field in fields(value):
            check_values(getattr(value, field.name), (*path, field.name))
    elif isinstance(value, dict):
        for key, item in value.items():
            check_values(item, (*path, key))
    elif isinstance(value, tuple):
        for item in value:
            check_values(item, path)
    elif isinstance(value, str) and len(value) > (longest := _LONGEST.get(path[-1], LONGEST_TEXT)):
        raise LimitExceeded(
            "{field} is longer than {longest} characters.", name := input_name(path), longest, field=name
        )
    elif problem := _problem(value, path[-1] if path else ""):
        raise InvalidInput(Formula("{} {}.", input_name(path), problem), field=input_name(path))


def check_text(text: str | None, name: str) -> None:
    check_values(text, (name,))


def check_point_id(point: str) -> None:
    if _LOOKS_LIKE_EIC.fullmatch(point) and not eic.is_valid(point):
        raise InvalidInput(
            "{point} looks like an EIC, but fails its check. One of its characters is mistyped.", point, field="id"
        )


def is_storable(text: str) -> bool:
    return not _UNPRINTABLE.search(text)


def input_name(path: tuple[str, ...]) -> str:
    """A field's path as the API spells it."""
    spelt = {"day": "from", "first": "from", "last": "to"}
    names = (spelt.get(name, name) for name in path if name not in ("period", "details", "changes", "party"))
    return ".".join(re.sub(r"_(.)", lambda match: match[1].upper(), name) for name in names)


def _problem(value: object, name: str) -> Message | None:
    match value:
        case bool():
            return None
        case int() if value <= 0:
            return Message("must be above 0, not {value}", value)
        case Decimal():
            return why_unusable(value) or (
                Message("must not be negative, and is {value}", value) if value < 0 else None
            )
        case date() if not FIRST_DAY.year <= value.year <= LAST_DAY.year:
            return Message("must lie between {first} and {last}, not on {value}", FIRST_DAY, LAST_DAY, value)
        case str():
            return _text_problem(value, is_id=name in _IDS)
    return None


def _text_problem(text: str, *, is_id: bool) -> Message | None:
    if not text.strip():
        return Message("must not be empty")
    if not is_storable(text) or (is_id and not text.isprintable()):
        return Message("holds a control character")
    return (
        Message("must not begin or end with a space, as {text!r} does", text)
        if is_id and text != text.strip()
        else None
    )


def why_unusable(value: Decimal) -> Message | None:
    """Why the ledger cannot take this number, if it cannot."""
    if not value.is_finite():
        return Message("is not a finite number")
    if value and value.adjusted() >= WHOLE_DIGITS:
        return Message("has more than {limit} digits before the decimal point", WHOLE_DIGITS)
    if -int(value.as_tuple().exponent) > PLACES:
        return Message("has more than {limit} decimal places", PLACES)
    return None


def check_at_most(field: str, value: Decimal | int, most: int) -> None:
    if value > most:
        raise InvalidInput("{field} must be at most {most}, not {value}.", field, most, value, field=field)
