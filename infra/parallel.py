"""Work on every point at one position: in this process, on the local cores, or on a Dask cluster.

The results come in the order of the points, so the output is the same however the work was spread.
"""

import gc
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache, partial
from multiprocessing import get_context
from typing import Any, Protocol, TypeVar

from domain.kernel.errors import InvalidInput
from infra.cores import local_cores
from infra.ledger import Ledger, Session
from infra.location import database_url, is_there, named_database, replica_url
from infra.proof.checkpoint import Checkpoint
from infra.store.database import Unavailable
from infra.store.repository import POINTS_BATCH, StoredRepository
from infra.store.source import chunks

T = TypeVar("T")
Work = Callable[[Session, StoredRepository, Sequence[str]], list[T]]
"""It must be picklable. The repository expects the points."""

LARGEST_CHUNK = 1000
# Starting a process takes about as long as billing so many points.
PARALLEL_FROM_POINTS = 2000
CONNECT_SECONDS, NO_WORKER_SECONDS = 15, 60


@dataclass(frozen=True)
class Where:
    """Local processes, or a cluster's scheduler. With neither, the number of points decides."""

    workers: int | None = None
    """None: all local cores, if there is enough to do."""
    scheduler: str | None = None
    worth_it_from: int = PARALLEL_FROM_POINTS
    """Points."""


class _Pending(Protocol):
    def result(self) -> Any: ...


def for_each_point(
    session: Session,
    repo: StoredRepository,
    network: str | None,
    work: Work[T],
    where: Where,
    progress: Callable[[float], None],
    only: Sequence[str] | None = None,
) -> Iterator[T]:
    """Run `work` on a network's points, or `only` on these, and give the results in the points' order."""

    def batches(size: int) -> Iterator[list[str]]:
        return repo.point_ids(network, batch=size) if only is None else chunks(only, size)

    favour_throughput()
    count = repo.count_points(network) if only is None else len(only)
    workers = where.workers or (local_cores() if count >= where.worth_it_from else 1)
    if workers == 1 and not where.scheduler:
        for done, points in enumerate(batches(POINTS_BATCH), 1):
            yield from _on_batch(work, session, repo, points)
            progress(min(done * POINTS_BATCH / count, 1))
        return
    task = partial(_in_worker, database_url(absolute=True), replica_url(), Checkpoint(repo.position, repo.digest), work)
    with _cluster(where.scheduler) if where.scheduler else _processes(workers) as (submit, width):
        size = max(1, min(LARGEST_CHUNK, count // (4 * width)))
        for done, results in enumerate(_in_order(partial(submit, task), batches(size), 3 * width), 1):
            yield from results
            progress(min(done * size / count, 1))


@cache
def favour_throughput() -> None:
    """Bills make many short-lived objects, and each full collection would walk all the loaded code again."""
    gc.freeze()
    gc.set_threshold(100_000, 5, 5)
    gc.enable()


def _on_batch(work: Work[T], session: Session, repo: StoredRepository, points: Sequence[str]) -> list[T]:
    results = work(session, fresh := repo.afresh(points), points)
    fresh.forget_meters()
    return results


def _in_order(submit: Callable[[list[str]], _Pending], batches: Iterator[list[str]], ahead: int) -> Iterator[Any]:
    """The results of the batches, in their order. Only so many chunks are under way, so that memory stays flat."""
    pending: deque[_Pending] = deque()
    for chunk in batches:
        pending.append(submit(chunk))
        if len(pending) >= ahead:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


@contextmanager
def _processes(workers: int) -> Iterator[tuple[Callable[..., _Pending], int]]:
    # A forked process would share this one's database connection. Each collects no garbage until it has loaded.
    pool = ProcessPoolExecutor(workers, get_context("spawn"), initializer=gc.disable)
    try:
        yield pool.submit, workers
    except BrokenProcessPool:
        raise Unavailable("A worker process died, perhaps for want of memory. Try fewer --workers.") from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Callable[..., _Pending], int]]:
    """The scheduler gives a lost worker's chunks to another."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InvalidInput("--scheduler needs Dask. Install tariff-ledger with the extra `cluster`.") from None

    class ClosingClient(Client):  # type: ignore[misc]
        """One that fails to connect would keep its thread, and can deadlock Dask when it is collected."""

        def start(self, **settings: Any) -> None:
            try:
                super().start(**settings)
                self.wait_for_workers(1, timeout=NO_WORKER_SECONDS)
            except BaseException:
                self.close()
                raise

    try:
        client = ClosingClient(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise Unavailable("There is no scheduler with a worker at {address}: {error}", address, error) from None
    try:
        with client:
            yield (
                lambda *task: _Watched(client, client.submit(*task, pure=False)),
                max(sum(client.nthreads().values()), 2),
            )
    except (KilledWorker, CancelledError) as error:
        raise Unavailable("The cluster could not finish the work: {error}", error) from None


@dataclass(frozen=True)
class _Watched:
    """A scheduler that has lost its last worker waits for another for ever."""

    client: Any
    future: Any

    def result(self) -> Any:
        last_seen = time.monotonic()
        while time.monotonic() - last_seen < NO_WORKER_SECONDS:
            with suppress(TimeoutError):
                return self.future.result(timeout=1)
            if self.future.done():
                return self.future.result()
            if self.client.nthreads():
                last_seen = time.monotonic()
        raise Unavailable("The cluster has had no worker for {seconds} seconds.", NO_WORKER_SECONDS)


def _in_worker(url: str, replica: str | None, checkpoint: Checkpoint, work: Work[T], points: Sequence[str]) -> list[T]:
    """A worker may reach the database by another address, so its own setting comes first."""
    favour_throughput()
    with _ledger(named_database() or url, replica_url() or replica).session() as session:
        repo = session.at(min(checkpoint.position, session.app.head))
        if Checkpoint(repo.position, repo.digest) != checkpoint:
            raise Unavailable("A worker's TARIFF_LEDGER_DB names another ledger.")
        batches = (points[start : start + POINTS_BATCH] for start in range(0, len(points), POINTS_BATCH))
        return [result for some in batches for result in _on_batch(work, session, repo, some)]


@cache
def _ledger(url: str, replica: str | None) -> Ledger:
    if not is_there(url):
        raise Unavailable("A worker cannot reach the ledger's file. A cluster needs PostgreSQL.")
    return Ledger(url, replica=replica)
