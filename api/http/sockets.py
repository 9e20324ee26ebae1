"""The protocol graphql-transport-ws. Subscriptions read the log itself, so they see every process's writes."""

import asyncio
import time
from contextlib import suppress
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.websockets import WebSocket, WebSocketDisconnect

from api.graphql.access import READERS
from api.graphql.context import Context, Feed
from api.graphql.errors import as_error
from api.graphql.schema import execute
from api.graphql.subscription import CaughtUp
from api.http.access import AccessControl, Visitor
from api.http.answers import Operation, as_text, codes_in, limited_json, operation_in
from api.http.observing import SUBSCRIPTIONS
from domain.kernel.errors import InvalidInput, LedgerError
from infra.ledger import Ledger
from infra.settings import Settings
from infra.store.database import Unavailable

PROTOCOL = "graphql-transport-ws"
POLL_SECONDS, GREETING_SECONDS, BATCH = 0.2, 10, 100
LONGEST_CLOSE_REASON = 120
_CLOSE_CODES = {"UNAUTHENTICATED": 4403, "FORBIDDEN": 4403, "UNAVAILABLE": 1013}
_BAD_MESSAGE, _NOT_GREETED, _NO_GREETING, _ID_IN_USE, _GREETED_TWICE = 4400, 4401, 4408, 4409, 4429

Body = dict[str, Any]


class _Close(Exception):
    def __init__(self, code: int, reason: str) -> None:
        self.code, self.reason = code, reason


class Sockets:
    def __init__(self, ledger: Ledger, settings: Settings, access: AccessControl) -> None:
        self._ledger, self._settings, self._access = ledger, settings, access
        self._head, self._head_read_at = 0, 0.0

    async def serve(self, socket: WebSocket) -> None:
        if PROTOCOL not in socket.scope["subprotocols"]:
            return await socket.close()
        await socket.accept(PROTOCOL)
        running: dict[str, asyncio.Task[None]] = {}
        try:
            with suppress(WebSocketDisconnect):
                try:
                    await self._converse(socket, await self._greet(socket), running)
                except _Close as close:
                    await socket.close(close.code, close.reason)
                except LedgerError as error:
                    reason = f"{error.code}: {as_error(error, is_remote=True)['message']}".encode("ascii", "replace")
                    await socket.close(
                        _CLOSE_CODES.get(error.code, _BAD_MESSAGE), reason[:LONGEST_CLOSE_REASON].decode()
                    )
        finally:
            for task in list(running.values()):
                task.cancel()
        return None

    async def _greet(self, socket: WebSocket) -> Visitor:
        try:
            message = await asyncio.wait_for(self._receive(socket), GREETING_SECONDS)
        except TimeoutError:
            raise _Close(_NO_GREETING, "Connection initialisation timeout") from None
        if message.get("type") != "connection_init":
            raise _Close(_NOT_GREETED, "UNAUTHENTICATED: Send connection_init first.")
        # A browser cannot set headers on a WebSocket, so the token may come in the greeting.
        given = {name.lower(): value for name, value in message["payload"].items()} if message["payload"] else {}
        visitor = await self._access.visitor(given.get("authorization") or socket.headers.get("authorization"))
        self._access.count(visitor)
        visitor.caller.require(*READERS.value)
        await socket.send_text(as_text({"type": "connection_ack"}))
        return visitor

    async def _converse(self, socket: WebSocket, visitor: Visitor, running: dict[str, asyncio.Task[None]]) -> None:
        while True:
            message = await self._receive(socket)
            match message.get("type"), message.get("id"):
                case "ping", _:
                    await socket.send_text(as_text({"type": "pong"}))
                case "pong", _:
                    pass
                case "subscribe", str(name) if name in running:
                    raise _Close(_ID_IN_USE, "A subscriber with that id already exists")
                case "subscribe", str(name):
                    work = self._run(socket, visitor, name, operation_in(message["payload"]), running)
                    running[name] = asyncio.create_task(work)
                case "complete", str(name):
                    if task := running.pop(name, None):
                        task.cancel()
                case "connection_init", _:
                    raise _Close(_GREETED_TWICE, "Too many initialisation requests")
                case _:
                    raise InvalidInput(f"That is not a message of {PROTOCOL}.")
            # Lets a new operation be counted before the next message is read.
            await asyncio.sleep(0)

    async def _receive(self, socket: WebSocket) -> Body:
        frame = await socket.receive()
        if frame["type"] == "websocket.disconnect":
            raise WebSocketDisconnect
        message = limited_json((frame.get("text") or "").encode(), self._settings)
        if not isinstance(message, dict) or not isinstance(message.setdefault("payload", None), dict | None):
            raise InvalidInput("A message and its payload are JSON objects.")
        return message

    async def _run(
        self, socket: WebSocket, visitor: Visitor, name: str, asked: Operation, running: dict[str, asyncio.Task[None]]
    ) -> None:
        ending: Body = {"type": "complete"}
        with suppress(WebSocketDisconnect, RuntimeError):
            try:
                self._access.count(visitor)
                with self._access.subscribed(visitor), SUBSCRIPTIONS.track_inprogress():
                    if errors := await self._stream(socket, visitor, name, asked):
                        ending = {"type": "error", "payload": errors}
            except (WebSocketDisconnect, RuntimeError):
                raise
            except Exception as failure:
                ending = {"type": "error", "payload": [as_error(failure, is_remote=True)]}
            running.pop(name, None)
            await socket.send_text(as_text({"id": name, **ending}))

    async def _stream(self, socket: WebSocket, visitor: Visitor, name: str, asked: Operation) -> list[Body] | None:
        """The errors that end it, if any do."""
        feed = Feed()
        while True:
            visitor.caller.require_unexpired()
            async with self._access.turn(visitor):
                bodies = await run_in_threadpool(self._batch, visitor, asked, feed)
            for body in bodies:
                if body.get("data") is None:
                    return list(body["errors"])
                await socket.send_text(as_text({"id": name, "type": "next", "payload": body}))
            if not feed.is_followed:
                return None
            while len(bodies) < BATCH:
                await asyncio.sleep(POLL_SECONDS)
                visitor.caller.require_unexpired()
                if feed.position is None or await self._latest() > feed.position:
                    break

    def _batch(self, visitor: Visitor, asked: Operation, feed: Feed) -> list[Body]:
        """While the database is away, a subscription keeps its place and waits."""
        bodies: list[Body] = []
        place, feed.waiting = feed.position, None
        try:
            with self._ledger.session() as session:
                context = Context(session, visitor.caller, limits=self._settings, feed=feed)
                while len(bodies) < BATCH:
                    body = execute(context, asked.query, asked.variables, asked.name)
                    if CaughtUp.code in codes_in(body):
                        break
                    if feed.is_followed and Unavailable.code in codes_in(body):
                        raise Unavailable
                    bodies.append(body)
                    if not feed.is_followed or not body.get("data") or feed.position == place:
                        feed.is_followed = False
                        break
                    place = feed.position
        except Unavailable:
            if place is None:
                raise
            feed.position = place
        return bodies

    async def _latest(self) -> int:
        """One query for all of this process's subscribers."""

        def read() -> int:
            with self._ledger.session() as session:
                return session.at().position

        if time.monotonic() - self._head_read_at >= POLL_SECONDS / 2:
            self._head_read_at = time.monotonic()
            with suppress(Unavailable):
                self._head = await run_in_threadpool(read)
        return self._head
