"""Strawberry's graphql-transport-ws, with the ledger's tokens and limits, and operations that run in a thread."""

import asyncio
from typing import Any

from anyio import to_thread
from graphql import GraphQLError
from strawberry.http.exceptions import WebSocketDisconnected
from strawberry.subscriptions.protocols.graphql_transport_ws.handlers import BaseGraphQLTransportWSHandler, Operation
from strawberry.types import ExecutionResult

from api.graphql.access import READERS
from api.graphql.context import Feed
from api.graphql.errors import as_error
from api.graphql.schema import execute
from api.graphql.subscription import CaughtUp
from api.http.access import Visitor
from api.http.client import POLL_SECONDS, Client, checked_operation
from api.http.observing import SUBSCRIPTIONS
from domain.kernel.errors import InvalidInput, LedgerError
from infra.locale.catalogue import locale_asked_for
from infra.store.database import Unavailable

BATCH, LONGEST_CLOSE_REASON = 100, 120
_CLOSE_CODES = {"UNAUTHENTICATED": 4403, "FORBIDDEN": 4403, "UNAVAILABLE": 1013}
_BAD_MESSAGE, _NOT_GREETED, _ID_IN_USE = 4400, 4401, 4409


class SocketHandler(BaseGraphQLTransportWSHandler[Client, None]):
    _visitor: Visitor

    async def handle(self) -> None:
        try:
            await super().handle()
        except LedgerError as error:
            reason = f"{error.code}: {as_error(error, self.context.locale, is_remote=True)['message']}"
            cut = reason.encode(errors="replace")[:LONGEST_CLOSE_REASON].decode(errors="ignore")
            await self.websocket.close(_CLOSE_CODES.get(error.code, _BAD_MESSAGE), cut)

    async def handle_message(self, message: Any) -> None:
        is_object = isinstance(message, dict) and isinstance(message.get("payload"), dict | None)
        if not is_object or (
            message.get("type") in ("subscribe", "complete") and not isinstance(message.get("id"), str)
        ):
            raise InvalidInput("A message and its payload are JSON objects, and its id is text.")
        payload = message.get("payload") or {}
        if not self.connection_acknowledged and message.get("type") != "connection_init":
            return await self.websocket.close(_NOT_GREETED, "UNAUTHENTICATED: Send connection_init first.")
        if not self.connection_acknowledged:
            await self._authenticate({name.lower(): value for name, value in payload.items()})
        is_operation = message.get("type") == "subscribe"
        if is_operation and message["id"] in self.operations:
            # Strawberry would quote the id, which may not fit a close frame.
            return await self.websocket.close(_ID_IN_USE, "CONFLICT: An operation with that id is running.")
        await super().handle_message(message | {"payload": checked_operation(payload) if is_operation else payload})
        # Lets a new operation be counted before the next message is read.
        return await asyncio.sleep(0)

    async def handle_invalid_message(self, error_message: str) -> None:
        raise InvalidInput("That is not a message of graphql-transport-ws.")

    async def _authenticate(self, given: dict[str, object]) -> None:
        """A browser cannot set headers on a WebSocket, so they may come in the greeting."""
        client, access = self.context, self.context.server.access
        if isinstance(language := given.get("accept-language"), str):
            client.locale = locale_asked_for(language)
        self._visitor = await access.visitor(given.get("authorization") or client.headers.get("authorization"))
        access.count(self._visitor)
        self._visitor.caller.require(*READERS.value)
        client.caller = self._visitor.caller

    async def run_operation(self, operation: Operation[Client, None]) -> None:
        access = self.context.server.access
        try:
            access.count(self._visitor)
            with access.subscribed(self._visitor), SUBSCRIPTIONS.track_inprogress():
                errors = await self._stream(operation)
        except WebSocketDisconnected:
            return
        except Exception as failure:
            errors = [GraphQLError(**as_error(failure, self.context.locale, is_remote=True))]
        if errors:
            await operation.send_initial_errors(errors)
        else:
            await operation.send_operation_message({"id": operation.id, "type": "complete"})

    async def _stream(self, operation: Operation[Client, None]) -> list[GraphQLError] | None:
        """The errors that end it, if any do."""
        feed, visitor, server = Feed(), self._visitor, self.context.server
        while True:
            visitor.caller.require_unexpired()
            async with server.access.turn(visitor):
                threads = server.access.threads_for(visitor.caller, operation.query)
                results = await to_thread.run_sync(self._batch, operation, feed, limiter=threads)
            for result in results:
                if result.data is None:
                    return result.errors
                await operation.send_next(result)
            if not feed.is_followed:
                return None
            while len(results) < BATCH:
                await asyncio.sleep(POLL_SECONDS)
                visitor.caller.require_unexpired()
                if feed.position is None or await server.head() > feed.position:
                    break

    def _batch(self, operation: Operation[Client, None], feed: Feed) -> list[ExecutionResult]:
        """A subscription's next results. While the database is away, it keeps its place and waits."""
        results: list[ExecutionResult] = []
        place, feed.waiting = feed.position, None
        try:
            with self.context.opened(feed) as context:
                while len(results) < BATCH:
                    result = execute(context, operation.query, operation.variables, operation.operation_name)
                    codes = {(error.extensions or {})["code"] for error in result.errors or ()}
                    if CaughtUp.code in codes:
                        break
                    if feed.is_followed and Unavailable.code in codes:
                        raise Unavailable("The connection to the database was lost, or none was free.")
                    results.append(result)
                    if not feed.is_followed or not result.data or feed.position == place:
                        feed.is_followed = False
                        break
                    place = feed.position
        except Unavailable:
            if place is None:
                raise
            feed.position = place
        return results
