"""JSON in and out."""

import json
from dataclasses import dataclass
from typing import Any

from starlette.responses import Response

from api.exact_json import parse_json
from api.graphql.errors import as_error
from domain.kernel.errors import InvalidInput, LimitExceeded
from infra.settings import Limits

_STATUS = {"INVALID_INPUT": 400, "UNAUTHENTICATED": 401, "FORBIDDEN": 403, "NOT_FOUND": 404, "CONFLICT": 409}
_STATUS |= {"LIMIT_EXCEEDED": 413, "INTERNAL": 500, "UNAVAILABLE": 503}


class TooManyRequests(LimitExceeded):
    def __init__(self, message: str, seconds: int) -> None:
        super().__init__(message)
        self.seconds = seconds

    @property
    def details(self) -> dict[str, str]:
        return {"retryAfter": str(self.seconds)}


@dataclass(frozen=True)
class Operation:
    query: str
    variables: dict[str, Any] | None
    name: str | None


class Answer(Response):
    """It keeps its errors' codes, for the log and the metrics."""

    def __init__(self, body: dict[str, Any], status: int = 200, headers: dict[str, str] | None = None) -> None:
        super().__init__(as_text(body), status, headers, media_type="application/json")
        self.codes = codes_in(body)


def as_text(body: dict[str, Any]) -> str:
    # A message may quote a lone surrogate from the request, which UTF-8 cannot hold.
    return json.dumps(body, ensure_ascii=False, separators=(",", ":")).encode(errors="replace").decode()


def codes_in(body: dict[str, Any]) -> list[str]:
    return sorted({error["extensions"]["code"] for error in body.get("errors", ())})


def refusal(failure: Exception) -> Answer:
    error = as_error(failure, is_remote=True)
    if isinstance(failure, TooManyRequests):
        return Answer({"errors": [error]}, 429, {"Retry-After": str(failure.seconds)})
    status = _STATUS.get(error["extensions"]["code"], 422)
    return Answer({"errors": [error]}, status, {"WWW-Authenticate": "Bearer"} if status == 401 else None)


def limited_json(body: bytes, limits: Limits) -> Any:
    """Its values are counted before any is made."""
    if sum(map(body.count, (b",", b"[", b"{"))) > limits.max_values:
        raise LimitExceeded(f"A request has at most {limits.max_values} values. Send a long profile as a file.")
    return parse_json(body)


def operation_in(request: Any) -> Operation:
    if not isinstance(request, dict) or not isinstance(query := request.get("query"), str) or not query.strip():
        raise InvalidInput('The body must be a JSON object with a "query".')
    variables, name = request.get("variables"), request.get("operationName")
    if not isinstance(variables, dict | None) or not isinstance(name, str | None):
        raise InvalidInput('"variables" must be an object, and "operationName" a string.')
    return Operation(query, variables, name or None)
