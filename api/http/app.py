"""The routes. Each needs a token with one of its roles, unless it is listed as open."""

import tempfile
import time
from collections.abc import Awaitable, Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import IO, BinaryIO

from anyio import CapacityLimiter, to_thread
from prometheus_client import CONTENT_TYPE_LATEST
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import RedirectResponse, Response, StreamingResponse
from starlette.routing import BaseRoute, Match, Route, WebSocketRoute
from starlette.types import Scope

from api.graphql.access import OPERATORS, READERS, STAFF
from api.graphql.context import Context
from api.http import observing
from api.http.access import AccessControl, Visitor
from api.http.answers import Answer, locale_of, refusal
from api.http.console import serve_console
from api.http.downloads import Downloader, download_dispute, download_document, download_evidence, download_linked
from api.http.exports import download_export
from api.http.graphql_app import GraphQLApp
from api.http.uploads import Upload, upload_bundle, upload_ledger, upload_meter, upload_paper, upload_points
from domain.kernel.errors import Forbidden, InvalidInput, NotFound
from infra.auth import links
from infra.auth.tokens import Caller, Role
from infra.files.cells.source import MIB, check_size
from infra.ledger import Ledger
from infra.settings import Settings
from infra.store.database import Unavailable

_METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"]
_HEADERS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}

Handler = Callable[[Caller, Request], Awaitable[Response]]


def create_app(ledger: Ledger, settings: Settings) -> Starlette:
    server = _Server(ledger, settings)
    graphql = GraphQLApp(ledger, settings, server.access)
    routes: list[BaseRoute] = [
        server.open_route("/health", server.health),
        server.open_route("/", serve_console),
        server.open_route("/console/{name:path}", serve_console),
        server.open_route(f"{links.PREFIX}/{{name:path}}", server.linked),
        _Explorer("/graphql", partial(_answered, "/", _to_the_explorer)),
        server.route("GET POST", "/graphql", READERS.value, graphql.answer),
        WebSocketRoute("/graphql", graphql),
        server.route("POST", "/import/meter", OPERATORS.value, partial(server.upload, upload_meter)),
        server.route("POST", "/import/points", OPERATORS.value, partial(server.upload, upload_points)),
        server.route("POST", "/import/ledger", OPERATORS.value, partial(server.upload, upload_ledger)),
        server.route("GET", "/invoices/{name:path}", READERS.value, partial(server.download, download_document)),
        server.route("POST", "/import/paper", STAFF.value, partial(server.upload, upload_paper)),
        server.route("GET", "/export/{name}", STAFF.value, partial(server.download, download_export)),
        server.route("GET", "/evidence", READERS.value, partial(server.download, download_evidence)),
        server.route("POST", "/evidence/check", STAFF.value, partial(server.upload, upload_bundle)),
        server.route("GET", "/disputes/{name:path}", READERS.value, partial(server.download, download_dispute)),
        server.route("GET", "/metrics", (Role.MONITOR, *STAFF.value), server.metrics),
        server.route(None, "/{other:path}", list(Role), _nothing_there),
    ]
    cors = Middleware(
        CORSMiddleware,
        allow_origins=settings.cors_origins,
        allow_methods=["GET", "POST"],
        allow_headers=["*"],
        expose_headers=["Content-Disposition", "Retry-After"],
    )
    return Starlette(routes=routes, middleware=[cors] if settings.cors_origins else [])


class _Explorer(Route):
    """Takes a browser that opens the endpoint itself, and leaves every other request to it."""

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        is_browser = scope["type"] == "http" and scope["method"] == "GET" and not scope["query_string"]
        if is_browser and "text/html" in Headers(scope=scope).get("accept", ""):
            return super().matches(scope)
        return Match.NONE, {}


async def _to_the_explorer(_: Request) -> Response:
    return RedirectResponse("./?page=explorer", 302)


class _Server:
    def __init__(self, ledger: Ledger, settings: Settings) -> None:
        self._ledger, self._settings, self.access = ledger, settings, AccessControl(ledger.token_key, settings)
        # A thread of its own: a busy server is still ready, and callers without a token take no other.
        self._prober = CapacityLimiter(1)

    def open_route(self, path: str, handle: Callable[[Request], Awaitable[Response]]) -> Route:
        return Route(path, partial(_answered, path.partition("{")[0], handle))

    def route(self, method: str | None, path: str, roles: Sequence[Role], handle: Handler) -> Route:
        async def guarded(request: Request) -> Response:
            visitor = await self.access.visitor(request.headers.get("authorization"))
            request.state.role = visitor.caller.role.value
            self.access.count(visitor)
            visitor.caller.require(*roles)
            async with self.access.turn(visitor):
                return await handle(visitor.caller, request)

        return Route(
            path,
            partial(_answered, path.partition("{")[0] if method else "other", guarded),
            methods=method.split() if method else _METHODS,
        )

    async def health(self, request: Request) -> Response:
        if request.query_params.get("probe") != "live":
            await to_thread.run_sync(self._ledger.check_ready, limiter=self._prober)
        return Answer({"status": "ok"})

    async def upload(self, upload: Upload, caller: Caller, request: Request) -> Response:
        def take(file: BinaryIO) -> Response:
            with self._ledger.session() as session:
                return Answer(upload(Context(session, caller, locale_of(request)), file, request.query_params))

        with tempfile.TemporaryFile() as file:
            await _save_body(request, file)
            return await to_thread.run_sync(take, file, limiter=self.access.writers)

    async def linked(self, request: Request) -> Response:
        """Whoever signed the link has checked who may see its document."""
        path, signature = request.path_params["name"], request.query_params.get("signature", "")
        position = links.position_signed(path, signature, self._ledger.token_key)
        self.access.count(visitor := Visitor(Caller("link", Role.INVESTIGATOR), path))
        async with self.access.turn(visitor):
            response = await self.download(
                partial(download_linked, position=position), visitor.caller, request, "inline"
            )
        response.headers["Referrer-Policy"] = "no-referrer"
        return response

    async def download(
        self, download: Downloader, caller: Caller, request: Request, shown: str = "attachment"
    ) -> Response:
        def fetch() -> Response:
            with self._ledger.session() as session:
                file = download(
                    Context(session, caller, locale_of(request)),
                    request.path_params.get("name", ""),
                    request.query_params,
                )
            headers = {"Content-Disposition": f'{shown}; filename="{file.name}"'}
            if isinstance(file.content, bytes):
                return Response(file.content, headers=headers, media_type=file.media_type)
            return StreamingResponse(_chunks(file.content), headers=headers, media_type=file.media_type)

        return await run_in_threadpool(fetch)

    async def metrics(self, caller: Caller, _: Request) -> Response:
        if caller.networks is not None:
            raise Forbidden("The metrics are of all networks, and the token is confined.")

        def collect() -> bytes:
            with suppress(Unavailable), self._ledger.session() as session:
                return observing.metrics(session.at().position)
            return observing.metrics(None)

        return Response(await run_in_threadpool(collect), media_type=CONTENT_TYPE_LATEST)


async def _answered(route: str, handle: Callable[[Request], Awaitable[Response]], request: Request) -> Response:
    began = time.perf_counter()
    try:
        response = await handle(request)
    except ClientDisconnect:
        response = Response(status_code=400)
    except Exception as failure:
        response = refusal(failure, locale_of(request))
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    codes, role = response.codes if isinstance(response, Answer) else [], getattr(request.state, "role", None)
    observing.observe(route, response.status_code, time.perf_counter() - began, role, codes)
    return response


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        yield from iter(partial(file.read, MIB), b"")


async def _nothing_there(_: Caller, request: Request) -> Response:
    raise NotFound("There is nothing to {method} there. GraphQL is at /graphql.", request.method)


async def _save_body(request: Request, file: BinaryIO) -> None:
    if request.headers.get("content-type", "").startswith("multipart/"):
        raise InvalidInput("Send the file itself as the body, not as a form: curl --data-binary @FILE.")
    check_size(int(request.headers.get("content-length", 0)))
    async for chunk in request.stream():
        await run_in_threadpool(file.write, chunk)
        check_size(file.tell())
