"""Every failure as a GraphQL error with a plain message and a code."""

import logging
import re
from typing import Any
from uuid import uuid4

from graphql import GraphQLError

from domain.errors import InvalidInput, LedgerError, LimitExceeded

log = logging.getLogger("tariff_ledger")

LONGEST_MESSAGE = 2000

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


def as_error(error: BaseException) -> dict[str, Any]:
    if isinstance(error, LedgerError):
        return {"message": str(error), "extensions": {"code": error.code, **error.details}}
    fault = uuid4().hex[:12]
    log.error("Fault %s", fault, exc_info=error)
    message = f"The ledger failed. Its log has the details under the id {fault}."
    return {"message": message, "extensions": {"code": "INTERNAL", "id": fault}}


def coded(error: GraphQLError) -> dict[str, Any]:
    cause: BaseException | None = error.original_error
    if error.path is None and (isinstance(cause, RecursionError) or "nested too deeply" in error.message):
        cause = LimitExceeded("The request is nested too deeply.")
    elif error.path is None or cause is None:
        # Raised before any field ran, so the request itself is at fault.
        cause = InvalidInput(_plain(error.message[:LONGEST_MESSAGE]))
    return {key: value for key, value in error.formatted.items() if key in ("locations", "path")} | as_error(cause)


def _plain(message: str) -> str:
    for pattern, replacement in _PLAINER:
        message = re.sub(pattern, replacement, message, flags=re.DOTALL)
    return message
