"""Every failure as a GraphQL error with a plain message and a code."""

import logging
import re
from typing import Any
from uuid import uuid4

from graphql import GraphQLError

from domain.kernel.errors import InvalidInput, LedgerError, LimitExceeded
from infra.store.database import as_outage

log = logging.getLogger("tariff_ledger")

LONGEST_MESSAGE, LONGEST_QUOTED = 2000, 10_000
# Strawberry quotes its whole definition of the type.
_NO_NULL = re.compile(r"^Expected value of type .* cannot be explicitly set to null.*", re.DOTALL)
_TOO_MUCH = re.compile(
    "nested too deeply|Parsing aborted|^Validation aborted|introspection depth|^Exceeds the limit", re.IGNORECASE
)
_LEAVE_IT_OUT = "A field was given as null that cannot be. To keep its value, leave it out."

# graphql-core wraps a scalar's own message, and quotes the whole of a bad object.
_PLAINER = (
    (r"^Variable '\$(\w+)' has invalid value(?: at (\S+))?: ", r"\1\2: "),
    (r"Expected value of type '\w+', but encountered error '(.*)'; found: .*", r"\1"),
    (r"Expected value of type '(\w+)' to include required field ('\w+'), found: .*", r"\1 needs the field \2."),
    (r"Expected value of type '(\w+)' not to include unknown field ('\w+'), found: .*", r"\1 has no field \2."),
    (r"Expected value of type '(\w+)' not to include unknown field (.*\?) Found: .*", r"\1 has no field \2"),
)


class Refusal(LedgerError):
    """The errors of a request, for callers in this process."""

    def __init__(self, errors: list[dict[str, Any]]) -> None:
        super().__init__(" ".join(error["message"] for error in errors))
        self.code, self._extensions = errors[0]["extensions"]["code"], errors[0]["extensions"]

    @property
    def details(self) -> dict[str, str]:
        return {key: value for key, value in self._extensions.items() if key != "code"}


def as_error(error: BaseException, *, is_remote: bool = False) -> dict[str, Any]:
    """A remote caller is not told where the database is, or what it said."""
    error = as_outage(error) or error
    if isinstance(error, LedgerError) and not (is_remote and error.is_about_the_store):
        return {"message": str(error), "extensions": {"code": error.code, **error.details}}
    fault = uuid4().hex[:12]
    if isinstance(error, LedgerError):
        log.error("Outage %s: %s", fault, error, extra={"fields": {"id": fault}})
        code, what = error.code, "The ledger cannot be used just now. Try again, with the same idempotency key."
    else:
        log.error("Fault %s", fault, exc_info=error, extra={"fields": {"id": fault}})
        code, what = "INTERNAL", "The ledger failed."
    return {
        "message": f"{what} Its log has the details under the id {fault}.",
        "extensions": {"code": code, "id": fault},
    }


def coded(error: GraphQLError, *, is_remote: bool = False) -> dict[str, Any]:
    cause: BaseException | None = error.original_error
    while isinstance(cause, GraphQLError):
        cause = cause.original_error
    if error.path is None and (isinstance(cause, RecursionError) or _TOO_MUCH.search(error.message[:LONGEST_MESSAGE])):
        cause = LimitExceeded("The request is nested too deeply, or is too large to check.")
    elif (error.path is None or cause is None) and not isinstance(cause, LimitExceeded):
        # Raised before any field ran, so the request itself is at fault.
        cause = InvalidInput(_plain(_NO_NULL.sub(_LEAVE_IT_OUT, error.message[:LONGEST_QUOTED])[:LONGEST_MESSAGE]))
    place = {key: value for key, value in error.formatted.items() if key in ("locations", "path")}
    return place | as_error(cause, is_remote=is_remote)


def _plain(message: str) -> str:
    for pattern, replacement in _PLAINER:
        message = re.sub(pattern, replacement, message, flags=re.DOTALL)
    return message
