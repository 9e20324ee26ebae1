"""Every use case that a mutation or a line of a history file can name."""

from typing import Any

from infra.commands import (
    advances,
    changes,
    connections,
    estimates,
    invoice_runs,
    invoicing,
    metering,
    networks,
    parties,
    prices,
    regimes,
    retraction,
)
from infra.commands.use_case import UseCase

_MODULES = (
    *(networks, prices, connections, changes, regimes, metering, estimates),
    *(retraction, parties, advances, invoicing, invoice_runs),
)

USE_CASES: dict[str, UseCase[Any, Any]] = {
    each.name: each for module in _MODULES for each in vars(module).values() if isinstance(each, UseCase)
}
