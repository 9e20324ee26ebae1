"""Listening, in one process or in several, until a signal asks to stop."""

import os
import signal
import socket
import sys
import tempfile
from contextlib import ExitStack
from typing import Any

import uvicorn
from prometheus_client import multiprocess
from starlette.applications import Starlette
from uvicorn.supervisors import Multiprocess

from api.http.app import create_app
from api.http.observing import SHARED_FOLDER, log, log_as_json
from domain.kernel.errors import InvalidInput
from infra.ledger import Ledger
from infra.location import database_url, replica_url
from infra.settings import Settings, read_settings, unknown_settings

LARGEST_MESSAGE = 256 * 1024
WORKER_START_SECONDS = 60
_UNCONFINED = (
    "The ledger holds several networks, and a provider's token that names none sees them all."
    " Set TARIFF_LEDGER_OIDC_REQUIRE_NETWORKS=true to refuse such a token."
)


def listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise InvalidInput(
            "Cannot listen on {host}, port {port}: {strerror}. Try another --port.", host, port, error.strerror
        ) from None
    # Without it, a small answer waits 40 ms for an acknowledgement. A connection inherits it as it arrives,
    # which can be well before the server takes any.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def open_ledger(settings: Settings) -> Ledger:
    """Open the ledger, and make its token key now. That needs the write lock, which an import may hold later."""
    with ExitStack() as on_failure:
        ledger = on_failure.enter_context(Ledger(database_url(), replica=replica_url(), connections=settings.pool_size))
        _ = ledger.token_key
        on_failure.pop_all()
    return ledger


def serve(ledger: Ledger, settings: Settings, listener: socket.socket, workers: int = 1) -> None:
    """Serve until SIGTERM or SIGINT. Then take no new request, and finish those that have begun."""
    log_as_json(settings.log_level)
    for warning in unknown_settings():
        log.warning(warning)
    with ledger.session() as session:
        if settings.oidc_issuer and not settings.oidc_require_networks and session.at().networks_naming()[1:]:
            log.warning(_UNCONFINED)
    options = server_options(settings)
    if workers == 1:
        # Uvicorn raises the signal again once it has stopped.
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        return uvicorn.Server(uvicorn.Config(create_app(ledger, settings), **options)).run([listener])
    with tempfile.TemporaryDirectory(prefix="tariff-ledger-metrics-") as folder:
        os.environ[SHARED_FOLDER] = folder
        options |= {"factory": True, "workers": workers, "timeout_worker_healthcheck": WORKER_START_SECONDS}
        return _Workers(uvicorn.Config(f"{__name__}:worker_app", **options), [listener]).run()


def server_options(settings: Settings) -> dict[str, Any]:
    """Uvicorn's options, for any number of workers."""
    return {
        "log_config": None,
        "access_log": False,
        "server_header": False,
        "ws_max_size": LARGEST_MESSAGE,
        "timeout_graceful_shutdown": settings.shutdown_seconds,
    }


class _Workers(Multiprocess):
    def keep_subprocess_alive(self) -> None:
        # Uvicorn asks each worker for a sign of life, and waits out its whole patience if one dies meanwhile.
        # So it is called only when one has died.
        dead = [process.pid for process in self.processes if process.exitcode is not None]
        for pid in dead:
            # Its gauges would count for ever.
            multiprocess.mark_process_dead(pid)  # type: ignore[no-untyped-call]
        if dead:
            super().keep_subprocess_alive()


def worker_app() -> Starlette:
    settings = read_settings()
    log_as_json(settings.log_level)
    return create_app(open_ledger(settings), settings)
