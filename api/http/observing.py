"""Logs and metrics. Neither holds a token, a query, an id from the ledger or an exception's message."""

import json
import logging
import os
import sys
import traceback
from collections.abc import Sequence
from datetime import UTC, datetime

from prometheus_client import REGISTRY, CollectorRegistry, Counter, Gauge, Histogram, generate_latest, multiprocess

SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"

log = logging.getLogger("tariff_ledger")

_REQUESTS = Counter("tariff_ledger_requests", "Requests answered.", ["route", "status"])
_SECONDS = Histogram("tariff_ledger_request_seconds", "Time to answer a request.", ["route"])
_ERRORS = Counter("tariff_ledger_errors", "Answers with an error, by its code.", ["code"])
_HEAD = Gauge("tariff_ledger_head_position", "The last event's position.", multiprocess_mode="mostrecent")
SUBSCRIPTIONS = Gauge("tariff_ledger_subscriptions", "Operations open on WebSockets.", multiprocess_mode="livesum")


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        line = {"time": time, "level": record.levelname.lower(), "message": record.getMessage().strip()}
        if record.exc_info and record.exc_info[0]:
            frames = traceback.extract_tb(record.exc_info[2])
            stack = [f"{frame.filename}:{frame.lineno} {frame.name}" for frame in frames]
            return json.dumps(
                line | getattr(record, "fields", {}) | {"exception": record.exc_info[0].__name__, "stack": stack}
            )
        return json.dumps(line | getattr(record, "fields", {}))


def log_as_json(level: str) -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(JsonLines())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    log.setLevel(level.upper())


def observe(route: str, status: int, seconds: float, role: str | None, codes: Sequence[str]) -> None:
    """Count a finished request, and log it."""
    _REQUESTS.labels(route, status).inc()
    _SECONDS.labels(route).observe(seconds)
    for code in codes:
        _ERRORS.labels(code).inc()
    fields = {"route": route, "status": status, "ms": round(seconds * 1000, 1), "role": role, "errors": codes}
    is_routine = route in ("/health", "/metrics") and status == 200
    log.log(logging.DEBUG if is_routine else logging.INFO, "request", extra={"fields": fields})


def metrics(head: int | None) -> bytes:
    """The metrics of all the workers, as Prometheus reads them."""
    if head is not None:
        _HEAD.set(head)
    if SHARED_FOLDER not in os.environ:
        return generate_latest(REGISTRY)
    registry = CollectorRegistry()
    multiprocess.MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    return generate_latest(registry)
