"""The console's files. They hold no data, so they need no token."""

import json
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import PurePath

from graphql import parse, print_ast, separate_operations, strip_ignored_characters
from starlette.requests import Request
from starlette.responses import Response

from domain.kernel.errors import NotFound
from infra.locale.catalogue import catalogue

_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
        " base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


async def serve_console(request: Request) -> Response:
    name = request.path_params.get("name", "index.html")
    if name not in (served := _served()):
        raise NotFound("The console has no such file.")
    return Response(served[name], headers=_HEADERS, media_type=_TYPES[PurePath(name).suffix])


def operations() -> dict[str, str]:
    """Each operation of the console's .graphql files by its name, with the fragments that it needs."""
    texts = (file.read_text("utf-8") for name, file in _files() if name.endswith(".graphql"))
    documents = separate_operations(parse("\n".join(texts), no_location=True))
    return {name: strip_ignored_characters(print_ast(document)) for name, document in documents.items()}


@cache
def _served() -> dict[str, bytes]:
    """The files, with two modules that are made here so that the console needs no build."""
    english, slovak = catalogue("en", "console"), catalogue("sk", "console")
    words = {key: [text, slovak.get(key, text)] for key, text in english.items()}
    return {name: file.read_bytes() for name, file in _files() if PurePath(name).suffix in _TYPES} | {
        "catalogue.js": f"export const WORDS = {json.dumps(words)};".encode(),
        "ledger/operations.js": f"export const OPERATIONS = {json.dumps(operations())};".encode(),
    }


def _files(folder: Traversable | None = None, prefix: str = "") -> Iterator[tuple[str, Traversable]]:
    for each in (folder or files("api") / "console").iterdir():
        yield from _files(each, f"{prefix}{each.name}/") if each.is_dir() else [(prefix + each.name, each)]
