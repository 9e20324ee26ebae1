"""The HTTP server. Whatever touches the database runs in a worker thread."""

import json
import socket
import tempfile
from collections.abc import Awaitable, Callable
from typing import Any, BinaryIO

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import QueryParams
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from api.downloads import Download, download_document, download_evidence
from api.exact_json import parse_json
from api.graphql.context import Context
from api.graphql.errors import as_error
from api.graphql.schema import execute
from api.uploads import Upload, upload_meter, upload_points
from domain.errors import InvalidInput, LimitExceeded
from infra.files.source import check_size
from infra.ledger import Ledger
from infra.tokens import Caller, Role, Unauthenticated, caller_of

LARGEST_BODY = 16 * 2**20
_STATUS = {"INVALID_INPUT": 400, "UNAUTHENTICATED": 401, "FORBIDDEN": 403, "NOT_FOUND": 404, "CONFLICT": 409}
_STATUS |= {"LIMIT_EXCEEDED": 413, "INTERNAL": 500, "UNAVAILABLE": 503}

Handler = Callable[[Caller, Request], Awaitable[Response]]
Downloader = Callable[[Context, str, QueryParams], Download]


def create_app(ledger: Ledger) -> Starlette:
    token_key = ledger.token_key

    async def health(_: Request) -> Response:
        return JSONResponse({"status": "ok"})

    def answer(caller: Caller, body: bytes) -> Response:
        query, variables, operation = _operation_in(body)
        with ledger.session() as session:
            return _json(execute(Context(session, caller), query, variables, operation))

    async def graphql(caller: Caller, request: Request) -> Response:
        return await run_in_threadpool(answer, caller, await _body(request))

    def take(upload: Upload, caller: Caller, file: BinaryIO, query: QueryParams) -> Response:
        with ledger.session() as session:
            return _json(upload(Context(session, caller), file, query))

    def uploading(upload: Upload) -> Handler:
        async def handle(caller: Caller, request: Request) -> Response:
            caller.require(Role.OPERATOR)
            with tempfile.TemporaryFile() as file:
                await _save_body(request, file)
                return await run_in_threadpool(take, upload, caller, file, request.query_params)

        return handle

    def fetch(download: Downloader, caller: Caller, request: Request) -> Response:
        with ledger.session() as session:
            file = download(Context(session, caller), request.path_params.get("name", ""), request.query_params)
        headers = {"Content-Disposition": f'attachment; filename="{file.name}"', "Cache-Control": "no-store"}
        return Response(file.content, headers=headers, media_type=file.media_type)

    def downloading(download: Downloader) -> Handler:
        return lambda caller, request: run_in_threadpool(fetch, download, caller, request)

    def route(path: str, handle: Handler, method: str = "POST") -> Route:
        async def endpoint(request: Request) -> Response:
            try:
                return await handle(caller_of(_bearer_token(request), token_key), request)
            except ClientDisconnect:
                return Response(status_code=400)
            except Exception as failure:
                error = as_error(failure)
                return _json({"errors": [error]}, _STATUS.get(error["extensions"]["code"], 422))

        return Route(path, endpoint, methods=[method])

    return Starlette(
        routes=[
            Route("/health", health),
            route("/graphql", graphql),
            route("/import/meter", uploading(upload_meter)),
            route("/import/points", uploading(upload_points)),
            route("/invoices/{name:path}", downloading(download_document), "GET"),
            route("/evidence", downloading(download_evidence), "GET"),
        ]
    )


def listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise InvalidInput(f"Cannot listen on {host}, port {port}: {error.strerror}. Try another --port.") from None


def serve(ledger: Ledger, listener: socket.socket) -> None:
    config = uvicorn.Config(create_app(ledger), log_level="warning", server_header=False)
    uvicorn.Server(config).run([listener])


def _bearer_token(request: Request) -> str:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not token.strip():
        raise Unauthenticated("Send the header `Authorization: Bearer TOKEN`. `tariff-ledger token` makes one.")
    return token.strip()


async def _body(request: Request) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > LARGEST_BODY:
            raise LimitExceeded(f"A request has at most {LARGEST_BODY // 2**20} MiB.")
    return bytes(body)


async def _save_body(request: Request, file: BinaryIO) -> None:
    if request.headers.get("content-type", "").startswith("multipart/"):
        raise InvalidInput("Send the file itself as the body, not as a form: curl --data-binary @FILE.")
    check_size(int(request.headers.get("content-length", 0)))
    async for chunk in request.stream():
        await run_in_threadpool(file.write, chunk)
        check_size(file.tell())


def _operation_in(body: bytes) -> tuple[str, dict[str, Any] | None, str | None]:
    request = parse_json(body)
    if not isinstance(request, dict) or not isinstance(query := request.get("query"), str) or not query.strip():
        raise InvalidInput('The body must be a JSON object with a "query".')
    variables, operation = request.get("variables"), request.get("operationName")
    if not isinstance(variables, dict | None) or not isinstance(operation, str | None):
        raise InvalidInput('"variables" must be an object, and "operationName" a string.')
    return query, variables, operation or None


def _json(body: dict[str, Any], status: int = 200) -> Response:
    # A message may quote a lone surrogate from the request, which UTF-8 cannot hold.
    content = json.dumps(body, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else None
    return Response(content, status, headers, media_type="application/json")
