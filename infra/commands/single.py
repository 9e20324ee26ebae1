"""The use cases that each take one command. A new module of them goes here."""

from typing import Any

from infra.commands import (
    advances,
    changes,
    connections,
    disputes,
    estimates,
    imports,
    invoice_runs,
    invoicing,
    metering,
    moves,
    networks,
    parties,
    prices,
    regimes,
    requests,
    retraction,
)
from infra.commands.use_case import UseCase

_MODULES = (
    *(networks, prices, connections, changes, regimes, metering, estimates, imports),
    *(moves, retraction, parties, advances, invoicing, invoice_runs, requests, disputes),
)

SINGLE: dict[str, UseCase[Any, Any]] = {
    each.name: each for module in _MODULES for each in vars(module).values() if isinstance(each, UseCase)
}
