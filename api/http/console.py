"""The console's files. They hold no data, so they need no token."""

import json
from importlib.resources import files
from pathlib import PurePath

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


class Console:
    def __init__(self) -> None:
        root = files("api") / "console"
        folders = {"": root, "pages/": root / "pages", "clerk/": root / "clerk"}
        self._files = {
            prefix + file.name: file.read_bytes()
            for prefix, folder in folders.items()
            for file in folder.iterdir()
            if PurePath(file.name).suffix in _TYPES
        }

        english, slovak = catalogue("en", "console"), catalogue("sk", "console")
        words = json.dumps({key: [text, slovak.get(key, text)] for key, text in english.items()})
        self._files["catalogue.js"] = f"export const WORDS = {words};".encode()

    async def serve(self, request: Request) -> Response:
        name = request.path_params.get("name", "index.html")
        if name not in self._files:
            raise NotFound("The console has no such file.")
        return Response(self._files[name], headers=_HEADERS, media_type=_TYPES[PurePath(name).suffix])
