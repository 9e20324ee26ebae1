"""One GraphQL client of the server: a request, or a WebSocket with its operations."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers

from api.graphql.context import Context, Feed
from api.http.access import AccessControl
from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Locale
from infra.auth.links import Links
from infra.auth.tokens import Caller
from infra.ledger import Ledger
from infra.settings import Settings
from infra.store.database import Unavailable

POLL_SECONDS = 0.2


@dataclass
class Server:
    """What the clients of one process share."""

    ledger: Ledger
    settings: Settings
    access: AccessControl
    _head: int = 0
    _head_read_at: float = 0.0

    async def head(self) -> int:
        """The log's last position, with one query for all who wait on it. So they see every process's writes."""

        def read() -> int:
            with self.ledger.session() as session:
                return session.at().position

        if time.monotonic() - self._head_read_at >= POLL_SECONDS / 2:
            self._head_read_at = time.monotonic()
            with suppress(Unavailable):
                self._head = await run_in_threadpool(read)
        return self._head


@dataclass
class Client:
    server: Server
    headers: Headers
    locale: Locale
    base_url: str
    caller: Caller | None = None
    """On a WebSocket, None until its greeting is accepted."""

    @contextmanager
    def opened(self, feed: Feed | None = None) -> Iterator[Context]:
        assert self.caller
        ledger, settings = self.server.ledger, self.server.settings
        links = Links(ledger.token_key, settings.public_url or self.base_url, self.caller.expires)
        with ledger.session() as session:
            yield Context(session, self.caller, self.locale, settings, feed, links)


def checked_operation(request: Any) -> Any:
    """A request's query, variables and operation name, if they have the right shape."""
    if not isinstance(request, dict) or not isinstance(query := request.get("query"), str) or not query.strip():
        raise InvalidInput('A request needs a "query": in a JSON object, or for GET in the address.')
    variables, name = request.get("variables"), request.get("operationName")
    if not isinstance(variables, dict | None) or not isinstance(name, str | None):
        raise InvalidInput('"variables" must be an object, and "operationName" a string.')
    if not isinstance(request.get("extensions"), dict | None):
        raise InvalidInput('"extensions" must be an object.')
    return request | {"operationName": name or None}
