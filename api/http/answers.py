"""JSON in and out."""

import json
import re
from typing import Any

from starlette.requests import HTTPConnection
from starlette.responses import Response

from api.exact_json import parse_json
from api.graphql.errors import as_error
from domain.kernel.errors import InvalidInput, LimitExceeded
from domain.kernel.messages import Locale, Message
from infra.locale.catalogue import locale_asked_for
from infra.settings import Limits

JSON, GRAPHQL_JSON = "application/json", "application/graphql-response+json"

_STATUS = {"INVALID_INPUT": 400, "UNAUTHENTICATED": 401, "FORBIDDEN": 403, "NOT_FOUND": 404, "CONFLICT": 409}
_STATUS |= {"LIMIT_EXCEEDED": 413, "INTERNAL": 500, "UNAVAILABLE": 503}


class TooManyRequests(LimitExceeded):
    def __init__(self, message: Message, seconds: int) -> None:
        super().__init__(message)
        self.details = {"retryAfter": str(seconds)}


class NeedsPost(InvalidInput):
    pass


class Answer(Response):
    """A response that keeps its errors' codes, for the log and the metrics."""

    def __init__(self, body: dict[str, Any], status: int = 200, headers: dict[str, str] | None = None) -> None:
        super().__init__(as_text(body), status, headers, JSON)
        self.codes = sorted({error["extensions"]["code"] for error in body.get("errors", ())})


def as_text(body: object) -> str:
    # A message may quote a lone surrogate from the request, which UTF-8 cannot hold.
    return json.dumps(body, ensure_ascii=False, separators=(",", ":")).encode(errors="replace").decode()


def locale_of(connection: HTTPConnection) -> Locale:
    return locale_asked_for(connection.headers.get("accept-language", ""))


def media_type_for(connection: HTTPConnection) -> str:
    """GraphQL's own type only for a client that likes it at least as well as plain JSON."""
    weights = {}
    for offer in connection.headers.get("accept", "").lower().split(","):
        weight = re.search(r";\s*q=([01](?:\.\d{0,3})?)", offer)
        weights[offer.partition(";")[0].strip()] = float(weight[1]) if weight else 1
    return GRAPHQL_JSON if 0 < weights.get(GRAPHQL_JSON, 0) >= weights.get(JSON, 0) else JSON


def refusal(failure: Exception, locale: Locale) -> Answer:
    """A failure as an HTTP answer with its status."""
    error = as_error(failure, locale, is_remote=True)
    if isinstance(failure, TooManyRequests):
        return Answer({"errors": [error]}, 429, {"Retry-After": error["extensions"]["retryAfter"]})
    if isinstance(failure, NeedsPost):
        return Answer({"errors": [error]}, 405, {"Allow": "POST"})
    status = _STATUS.get(error["extensions"]["code"], 422)
    return Answer({"errors": [error]}, status, {"WWW-Authenticate": "Bearer"} if status == 401 else None)


def limited_json(body: bytes, limits: Limits) -> Any:
    """Parse a body within the limits. Its values are counted before any is made."""
    if sum(map(body.count, (b",", b"[", b"{"))) > limits.max_values:
        raise LimitExceeded("A request has at most {limit} values. Send a long profile as a file.", limits.max_values)
    return parse_json(body)
