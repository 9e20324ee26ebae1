"""Pydantic's complaints about a decision file, in a clerk's words."""

import re
from collections.abc import Iterator
from typing import get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from domain.decisions.checks import Problem
from domain.decisions.decision import Decision
from domain.decisions.section import Section, dotted
from domain.kernel.errors import did_you_mean
from domain.kernel.messages import Formula, Message, Words, either, listed, reworded

FILE_ONLY_KEYS = ("based_on", "keep_other_prices")
_PYDANTICS = (
    Message("must be greater than or equal to {limit}"),
    Message("must be greater than {limit}"),
    Message("must be less than or equal to {limit}"),
    Message("String should have at most {limit} characters"),
    Message("must be a valid integer{detail}"),
    Message("must be a valid boolean{detail}"),
    Message("must be a valid tuple"),
)


def problems_in(error: ValidationError) -> Iterator[Problem]:
    for detail in error.errors():
        key = tuple(step for step in detail["loc"] if step != "[key]")
        # A price is usually written as plain text, with no key of its own.
        yield Problem(dotted(key[:-1] if key[-1:] == ("price",) else key), _message(detail))


def _message(detail: ErrorDetails) -> Words:
    given, about = detail["input"], detail.get("ctx", {})
    if detail["type"] == "extra_forbidden":
        known = _keys_at(detail["loc"][:-1])
        hint = did_you_mean(str(detail["loc"][-1]), known) or Message(" Here can stand: {keys}.", listed(known))
        return Message("is not a known key.{hint}", hint)
    if given == "":
        return Message("is empty. Fill it in")
    match detail["type"]:
        case "missing" | "too_short":
            return Message("is missing")
        case "model_type" | "dict_type":
            return Message("must be a table of keys, not {value}", repr(given))
        case "string_type":
            return Message("must be text in double quotes, not {value}", str(given))
        case "value_error":
            return Formula("{}", about["error"])
        case "literal_error" | "enum":
            return Message("must be {choices}", either(re.findall("'.*?'", about["expected"])))
    return reworded(detail["msg"].replace("Input should", "must"), _PYDANTICS)


def _keys_at(place: tuple[int | str, ...]) -> list[str]:
    section: type[Section] = Decision
    for step in place:
        if field := section.model_fields.get(str(step)):
            section = _section_in(field.annotation) or section
    keys = [field.alias or name for name, field in section.model_fields.items()]
    return keys if place else [*keys, *FILE_ONLY_KEYS]


def _section_in(annotation: object) -> type[Section] | None:
    if get_args(annotation):
        return next(filter(None, map(_section_in, get_args(annotation))), None)
    return annotation if isinstance(annotation, type) and issubclass(annotation, Section) else None
