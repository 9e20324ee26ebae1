"""Strawberry's ASGI app. The store blocks, so each operation runs in a worker thread."""

import asyncio
from datetime import timedelta
from typing import Any

from anyio import to_thread
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.websockets import WebSocket
from strawberry.asgi import GraphQL
from strawberry.http import GraphQLRequestData
from strawberry.subscriptions import GRAPHQL_TRANSPORT_WS_PROTOCOL
from strawberry.types import ExecutionResult

from api.graphql.limits import is_mutation
from api.graphql.schema import execute, schema
from api.http.access import AccessControl
from api.http.answers import GRAPHQL_JSON, Answer, NeedsPost, as_text, limited_json, locale_of, media_type_for
from api.http.client import Client, Server, checked_operation
from api.http.sockets import SocketHandler
from domain.kernel.errors import LimitExceeded
from infra.auth.tokens import Caller
from infra.ledger import Ledger
from infra.settings import Settings

BODY_SECONDS, GREETING_SECONDS = 60, 10
_PARSED_AT_ONCE = 16 * 1024


class _Adapter(GraphQL.request_adapter_class):  # type: ignore[misc, valid-type]
    """Gives the body piece by piece. Strawberry's own reads it whole, however long it is."""

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        self.stream = request.stream


class GraphQLApp(GraphQL[Client, None]):
    graphql_transport_ws_handler_class = SocketHandler
    request_adapter_class = _Adapter

    def __init__(self, ledger: Ledger, settings: Settings, access: AccessControl) -> None:
        super().__init__(
            schema,
            graphql_ide=None,
            subscription_protocols=[GRAPHQL_TRANSPORT_WS_PROTOCOL],
            connection_init_wait_timeout=timedelta(seconds=GREETING_SECONDS),
            # Operations are counted by the token instead.
            max_subscriptions_per_connection=None,
            # A token is never a cookie, so another site's page has none to borrow.
            allowed_origins=["*"],
        )
        self._settings, self._server = settings, Server(ledger, settings, access)

    async def answer(self, caller: Caller, request: Request) -> Response:
        answer = await self.run(request, self._client(request, caller))
        assert isinstance(answer, Answer)
        if media_type_for(request) == GRAPHQL_JSON:
            answer.headers["Content-Type"] = f"{GRAPHQL_JSON}; charset=utf-8"
            if not request.state.has_run:
                answer.status_code = 400
        return answer

    async def get_context(self, request: Request | WebSocket, response: Response | WebSocket) -> Client:
        return self._client(request)

    def _client(self, request: Request | WebSocket, caller: Caller | None = None) -> Client:
        base = request.base_url.replace(scheme="https" if request.url.is_secure else "http")
        return Client(self._server, request.headers, locale_of(request), str(base), caller)

    def is_request_allowed(self, request: Any) -> bool:
        """The route has checked the method."""
        return True

    def should_render_graphql_ide(self, request: Any) -> bool:
        return False

    def decode_json(self, data: str | bytes) -> object:
        return limited_json(data.encode() if isinstance(data, str) else data, self._settings)

    def encode_json(self, data: object) -> str:
        return as_text(data)

    async def parse_http_body(self, request: Any) -> GraphQLRequestData:
        """A body is JSON whatever its type: a bare `fetch` calls it text, and `curl -d` a form.

        No other site's page can abuse that, since it has no bearer token to send.
        """
        if request.method == "POST":
            body = await _body(request, self._settings.max_body_bytes)
            is_long = len(body) > _PARSED_AT_ONCE
            asked = checked_operation(
                await run_in_threadpool(self.decode_json, body) if is_long else self.decode_json(body)
            )
        else:
            given = request.query_params
            maps = {name: self.decode_json(given[name]) for name in ("variables", "extensions") if given.get(name)}
            asked = checked_operation({name: given.get(name) for name in ("query", "operationName")} | maps)
        return GraphQLRequestData(asked["query"], asked.get("variables"), asked.get("operationName"), None)

    async def execute_single(  # type: ignore[override]
        self, *, request: Request, context: Client, request_data: GraphQLRequestData, **_: object
    ) -> ExecutionResult:
        def run() -> ExecutionResult:
            if request.method != "POST" and is_mutation(
                request_data.query or "", request_data.operation_name, self._settings
            ):
                raise NeedsPost("A mutation must be sent by POST.")
            with context.opened() as opened:
                asked = request_data.query or "", request_data.variables, request_data.operation_name
                result, request.state.has_run = execute(opened, *asked), opened.has_run
                return result

        return await to_thread.run_sync(
            run, limiter=self._server.access.threads_for(context.caller, request_data.query or "")
        )

    async def process_result(self, request: Request, result: ExecutionResult) -> Any:
        body = await super().process_result(request, result)
        return body if request.state.has_run else {"errors": body["errors"]}

    def create_response(self, response_data: Any, sub_response: Response) -> Response:
        return Answer(response_data)


async def _body(request: _Adapter, largest: int) -> bytes:
    body, too_large = bytearray(), LimitExceeded("A request has at most {largest} bytes.", largest)
    if int(request.headers.get("content-length", 0)) > largest:
        raise too_large
    try:
        async with asyncio.timeout(BODY_SECONDS):
            async for chunk in request.stream():
                body += chunk
                if len(body) > largest:
                    raise too_large
    except TimeoutError:
        raise LimitExceeded("A request must arrive within {limit} seconds.", BODY_SECONDS) from None
    return bytes(body)
