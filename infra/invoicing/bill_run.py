"""The rows of a bill run. Nothing is recorded."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from domain.errors import LedgerError
from domain.period import Period
from infra.ledger import Session
from infra.store.snapshot import Snapshot
from projections.bill import Subject


class Row(NamedTuple):
    point: str
    network: str
    customer: str | None
    customer_name: str | None
    first: date
    last: date
    net: Decimal | None
    error: str | None
    message: str | None
    position: int


HEADINGS = [{"first": "from", "last": "to"}.get(name, name) for name in Row._fields]


def rows_of(period: Period, network: str | None, _: Session, known: Snapshot, points: Sequence[str]) -> list[Row]:
    """By point, then by day."""
    return [row for point in points for row in _of_point(known, point, period, network)]


def _of_point(known: Snapshot, point: str, period: Period, network: str | None) -> Iterator[Row]:
    contract = known.contract(point)
    if contract is None or network not in (None, contract.network.id):
        return
    runs = contract.runs_in(period)
    for customer in dict.fromkeys(run.terms.customer for run in runs):
        own = [run.period for run in runs if run.terms.customer == customer]
        party, outcome = known.customer(customer), Subject(point, period, customer).outcome(known)
        whose = point, contract.network.id, customer, party.name if party else None, own[0].first, own[-1].last
        if isinstance(outcome, LedgerError):
            yield Row(*whose, None, outcome.code, str(outcome), known.position)
        else:
            yield Row(*whose, outcome.net, None, None, known.position)
