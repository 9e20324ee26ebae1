"""Billing every point at one position, in one process or in several. Nothing is recorded."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache, partial
from multiprocessing import get_context
from typing import NamedTuple

from domain.errors import LedgerError
from domain.period import Period
from infra.ledger import Ledger
from infra.store.snapshot import Snapshot
from projections.bill import Subject

CHUNK = 200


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


@dataclass(frozen=True)
class Job:
    url: str
    position: int
    period: Period
    network: str | None


def bill_run(known: Snapshot, job: Job, workers: int, progress: Callable[[str, float], None]) -> Iterator[Row]:
    """By point, then by day, however many workers there are."""
    points = [point for some in known.point_ids(job.network, batch=10 * CHUNK) for point in some]
    chunks = [points[start : start + CHUNK] for start in range(0, len(points), CHUNK)]
    for done, rows in enumerate(_in_order(known, job, chunks, min(workers, len(chunks))), 1):
        yield from rows
        progress("Billing", done / len(chunks))


def _in_order(known: Snapshot, job: Job, chunks: Sequence[Sequence[str]], workers: int) -> Iterator[list[Row]]:
    if workers <= 1:
        yield from (_rows(known, job, chunk) for chunk in chunks)
        return
    # A forked process would share this one's database connection.
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool:
        yield from pool.map(partial(_rows_in_worker, job), chunks)


@cache
def _ledger(url: str) -> Ledger:
    return Ledger(url)


def _rows_in_worker(job: Job, points: Sequence[str]) -> list[Row]:
    with _ledger(job.url).session() as session:
        return _rows(session.at(job.position), job, points)


def _rows(known: Snapshot, job: Job, points: Sequence[str]) -> list[Row]:
    fresh = known.afresh(points)
    return [row for point in points for row in _of_point(fresh, job, point)]


def _of_point(known: Snapshot, job: Job, point: str) -> Iterator[Row]:
    contract = known.contract(point)
    if contract is None or job.network not in (None, contract.network.id):
        return
    runs = contract.runs_in(job.period)
    for customer in dict.fromkeys(run.terms.customer for run in runs):
        own = [run.period for run in runs if run.terms.customer == customer]
        party, outcome = known.customer(customer), Subject(point, job.period, customer).outcome(known)
        whose = point, contract.network.id, customer, party.name if party else None, own[0].first, own[-1].last
        if isinstance(outcome, LedgerError):
            yield Row(*whose, None, outcome.code, str(outcome), known.position)
        else:
            yield Row(*whose, outcome.net, None, None, known.position)
