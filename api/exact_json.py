"""JSON whose numbers keep their digits."""

import json
from typing import Any, Self

from domain.kernel.errors import InvalidInput, LimitExceeded

LONGEST_NUMBER = 64


class ExactNumber(float):
    """A float for GraphQL's own scalars, and the written digits for `Decimal`."""

    text: str

    def __new__(cls, text: str) -> Self:
        number = super().__new__(cls, text)
        number.text = text
        return number


def parse_json(text: str | bytes) -> Any:
    try:
        return json.loads(
            text, parse_int=_whole, parse_float=ExactNumber, parse_constant=ExactNumber, object_pairs_hook=_once_each
        )
    except json.JSONDecodeError as error:
        raise InvalidInput(
            "This is not JSON: {msg} at character {pos}.", error.msg.removesuffix(" at"), error.pos + 1
        ) from None
    except RecursionError:
        raise LimitExceeded("The JSON is nested too deeply.") from None
    except ValueError as error:
        raise InvalidInput("This JSON cannot be read: {error}.", str(error).partition(";")[0]) from None


def _whole(text: str) -> int:
    if len(text) > LONGEST_NUMBER:
        raise LimitExceeded("A number is written with at most {limit} characters.", LONGEST_NUMBER)
    return int(text)


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A repeated key would silently lose one of its values."""
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise InvalidInput("The key {key!r} stands twice in one JSON object.", key)
        members[key] = value
    return members
