"""A stand-in for an OpenID Connect provider, on the loopback address."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import jwt


def public(key, algorithm="RS256", **more):
    return jwt.get_algorithm_by_name(algorithm).to_jwk(key.public_key(), as_dict=True) | more


@contextmanager
def provider(keys):
    """Gives its state, which a test may change."""
    state = SimpleNamespace(keys=keys, is_down=False, named=None)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            discovery = {"issuer": state.named or state.address, "jwks_uri": f"{state.address}/keys"}
            pages = {"/keys": {"keys": state.keys}, "/.well-known/openid-configuration": discovery}
            # As common firewalls do, it blocks Python's own agent.
            is_let_in = self.headers["User-Agent"].startswith("tariff-ledger/")
            self.send_response(503 if state.is_down else 200 if self.path in pages and is_let_in else 404)
            self.end_headers()
            self.wfile.write(json.dumps(pages.get(self.path)).encode())

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        state.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield state
        finally:
            server.shutdown()
