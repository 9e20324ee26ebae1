"""Every failure as a GraphQL error with a code, and a plain message in the caller's language."""

import logging
import re
from typing import Any
from uuid import uuid4

from graphql import GraphQLError

from domain.kernel.errors import InvalidInput, LedgerError, LimitExceeded
from domain.kernel.messages import ENGLISH, Formula, Locale, Message, either, reworded, sentences
from infra.store.database import Unavailable, as_outage

log = logging.getLogger("tariff_ledger")

LONGEST_MESSAGE, LONGEST_QUOTED = 2000, 10_000
_TOO_MUCH = re.compile(
    "nested too deeply|Parsing aborted|^Validation aborted|introspection depth|^Exceeds the limit", re.IGNORECASE
)
_VARIABLE = re.compile(r"Variable '\$(\w+)' has invalid value(?: at (\S+))?: ")
_SUGGESTION = re.compile(r" Did you mean (.*?)\?")
# These quote the whole of a bad object, or of a type's definition.
_PLAINER = {
    r"'(\w+)' to include required field '(\w+)'": Message("{type} needs the field '{field}'."),
    r"'(\w+)' not to include unknown field '(\w+)'": Message("{type} has no field '{field}'."),
    r"'\w+', but encountered error '(.*)'; found: ": Message("{english}"),
    r".* cannot be explicitly set to null": Message(
        "A field was given as null that cannot be. To keep its value, leave it out."
    ),
}
_LIBRARYS = (
    Message("Cannot query field {field} on type {type}."),
    Message("Unknown argument {argument} on field {field}."),
    Message("Argument {argument} of type {type} is required, but it was not provided."),
    Message("Expected value of non-null type {type} not to be None."),
    Message("Expected a value of non-null type {type} to be provided."),
    Message("Expected value of type {type} to be an object, found: {value}."),
    Message("Value {value} does not exist in {type} enum."),
    Message("{type} cannot represent {what}: {value}"),
    Message("Within OneOf Input Object type {type}, exactly one field must be specified, {rest}"),
    Message("Field {field} of type {type} must have a selection of subfields."),
    Message("Syntax Error: Expected {wanted}, found {found}."),
    Message("Syntax Error: Unexpected {found}."),
    Message("Syntax Error: {detail}"),
)


class Refusal(LedgerError):
    """The errors of a request, for callers in this process."""

    def __init__(self, errors: list[GraphQLError]) -> None:
        super().__init__(sentences(*(error.message for error in errors)))
        self.details = dict(errors[0].extensions or {})
        self.code = str(self.details.pop("code"))


def as_error(error: BaseException, locale: Locale = ENGLISH, *, is_remote: bool = False) -> dict[str, Any]:
    """A remote caller is not told where the database is, or what it said."""
    error = as_outage(error) or error
    if isinstance(error, LedgerError) and not (is_remote and isinstance(error, Unavailable)):
        return {"message": locale.say(error), "extensions": {"code": error.code, **error.details}}
    fault = uuid4().hex[:12]
    if isinstance(error, LedgerError):
        log.error("Outage %s: %s", fault, error, extra={"fields": {"id": fault}})
        code, what = (
            error.code,
            Message("The ledger cannot be used just now. Try again, with the same idempotency key."),
        )
    else:
        log.error("Fault %s", fault, exc_info=error, extra={"fields": {"id": fault}})
        code, what = "INTERNAL", Message("The ledger failed.")
    message = sentences(what, Message("Its log has the details under the id {id}.", fault))
    return {"message": locale.say(message), "extensions": {"code": code, "id": fault}}


def cause_of(error: GraphQLError, place: str = "") -> BaseException:
    """What went wrong, as the ledger's own refusal wherever the request is at fault."""
    cause: BaseException | None = error.original_error
    while isinstance(cause, GraphQLError):
        cause = cause.original_error
    if isinstance(cause, RecursionError) and error.path is None:
        return LimitExceeded("The request is nested too deeply.")
    if error.path is None and _TOO_MUCH.search(error.message[:LONGEST_MESSAGE]):
        return LimitExceeded("The request is nested too deeply, or is too large to check.")
    text = error.message[:LONGEST_QUOTED]
    if variable := _VARIABLE.match(text):
        place, text = variable[1] + (variable[2] or ""), text[variable.end() :]
    if cause and not (place and isinstance(cause, InvalidInput)) and (error.path or isinstance(cause, LedgerError)):
        return cause
    message, name = (cause.args[0], None) if isinstance(cause, InvalidInput) else _plainer(text)
    field = ".".join(filter(None, (place.partition(".")[2], name)))
    return InvalidInput(Formula("{}: {}", place, message) if place else message, field=field)


def _plainer(text: str) -> tuple[Message, str | None]:
    """graphql-core's message, and the field that it names."""
    suggested = _SUGGESTION.search(text)
    hint = suggested and Message("Did you mean {word}?", either(re.findall("'.*?'", suggested[1]) or [suggested[1]]))
    for pattern, message in _PLAINER.items():
        if match := re.match(f"Expected value of type {pattern}", text, re.DOTALL):
            return sentences(Message(message.id, *match.groups()), hint), match[2] if match.lastindex == 2 else None
    return sentences(reworded(_SUGGESTION.sub("", text)[:LONGEST_MESSAGE], _LIBRARYS), hint), None
