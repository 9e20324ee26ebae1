"""Checking a whole ledger: the log, what follows from it, and every invoice."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

from sqlalchemy import Table, func, select

from domain.kernel.events import Event, Fact
from domain.kernel.messages import Message
from domain.kernel.period import ALL_DAYS
from domain.kernel.streams import customer_stream
from domain.ledger.facts import Sealing
from domain.parties.events import CustomerErased, CustomerRecorded
from infra.progress import Progress
from infra.proof.checkpoint import Checkpoint
from infra.proof.log_check import LogCheck, Problem
from infra.store import customers, merkle, read_tables, tables
from infra.store.application import LedgerApplication
from infra.store.read_tables import Row
from infra.store.repository import StoredRepository
from infra.store.source import Stored
from infra.store.summaries import content_of
from projections.invoicing.corrections import stale_invoices
from projections.invoicing.recheck import discrepancies


@dataclass
class Verdict:
    """What verifying a ledger found. Remarks do not count against it."""

    head: Checkpoint | None = None
    """None if the log is damaged."""
    documents: int | None = None
    """How many were computed again. None if other problems stood in the way."""
    problems: list[Problem] = field(default_factory=list)
    remarks: list[Problem] = field(default_factory=list)
    missing_tables: list[str] = field(default_factory=list)

    @property
    def holds(self) -> bool:
        return not (self.problems or self.missing_tables)


def verify(app: LedgerApplication, checkpoints: Sequence[Checkpoint], progress: Progress) -> Verdict:
    """Check a whole ledger. It takes no lock: all that it reads lies at or before the head that it began with."""
    read_tables.require_log(app.connection)
    head, verdict = app.head, Verdict(missing_tables=read_tables.missing(app.connection))
    verdict.missing_tables = [name for name in verdict.missing_tables if name != tables.secrets.name]
    check, nodes = LogCheck(app, head, checkpoints), dict[int, bytes]()
    for batch in check.batches():
        if not verdict.missing_tables and check.is_readable:
            verdict.problems += [*_against_read_tables(app, batch, nodes), *_against_seals(app, batch, verdict)]
            nodes = {peak: nodes[peak] for peak in merkle.peak_positions(batch[-1].position)}
        progress(Message("Checking the log"), batch[-1].position / head)
    verdict.head = Checkpoint(head, check.digest) if check.is_readable else None
    verdict.problems += [*check.problems, *([] if verdict.missing_tables else _beyond_the_log(app))]
    if verdict.holds:
        _recompute_invoices(app, head, verdict, progress)
    verdict.problems.sort(key=lambda problem: (problem.position, str(problem)))
    return verdict


def _against_read_tables(
    app: LedgerApplication, batch: Sequence[Event[Fact]], nodes: dict[int, bytes]
) -> Iterator[Problem]:
    for table, expected in read_tables.rows_of(app, batch, nodes).items():
        stored = _stored(app, table, batch[0].position, batch[-1].position)
        if differing := stored ^ {_comparable(table, row) for row in expected}:
            message = Message(
                "the table {name} does not follow from the event: one of the two was changed.", table.name
            )
            yield Problem(min(position for position, _ in differing), message)


def _stored(app: LedgerApplication, table: Table, first: int, last: int) -> set[tuple[int, tuple[object, ...]]]:
    query = select(table).where(table.c.position.between(first, last))
    query = query.where(table.c.recorded) if table is tables.request_keys else query
    try:
        return {_comparable(table, dict(row)) for row in app.connection.execute(query).mappings()}
    except (TypeError, ValueError):
        # A value of the wrong type: find the rows that can still be read.
        if first == last:
            return {(first, ())}
        return {row for position in range(first, last + 1) for row in _stored(app, table, position, position)}


def _comparable(table: Table, row: Row) -> tuple[int, tuple[object, ...]]:
    if table is tables.profile_months:
        row = row | {"summary": content_of(row["summary"])}
    return row["position"], tuple(row[column.name] for column in table.c)


def _against_seals(app: LedgerApplication, batch: Sequence[Event[Fact]], verdict: Verdict) -> Iterator[Problem]:
    row = tables.customer_details.c
    query = select(tables.customer_details).where(row.position.between(batch[0].position, batch[-1].position))
    kept = {each.position: each for each in app.connection.execute(query)}
    sealed = [(event, event.fact) for event in batch if isinstance(event.fact, Sealing) and event.fact.seal]
    named = {customer_stream(fact.customer) for _, fact in sealed}
    streams = Stored(app).streams(list(named), app.head) if named else {}
    for event, fact in sealed:
        details = kept.get(event.position)
        later = (other for other in streams[customer_stream(fact.customer)] if other.position > event.position)
        is_erased = any(isinstance(other.fact, CustomerErased) for other in later)
        if details is None:
            lost = (
                []
                if is_erased
                else [
                    Problem(event.position, Message("the details of {customer} are lost, not erased.", fact.customer))
                ]
            )
            verdict.remarks += lost
        elif is_erased and customers.details_exist(app.connection, event.position):
            yield Problem(
                event.position, Message("the details of {customer} were erased, and are still stored.", fact.customer)
            )
        elif (details.customer, _seal(details.details)) != (fact.customer, fact.seal):
            if isinstance(fact, CustomerRecorded):
                yield Problem(
                    event.position,
                    Message("the name and address of {customer} do not match their seal.", fact.customer),
                )
            else:
                yield Problem(event.position, Message("its text does not match its seal."))


def _seal(details: object) -> str | None:
    return customers.seal_of(details) if isinstance(details, bytes) else None


def _beyond_the_log(app: LedgerApplication) -> Iterator[Problem]:
    # In one statement with the head, which a writer may have moved since.
    head = select(func.coalesce(func.max(tables.events.c.position), 0)).scalar_subquery()
    for table in read_tables.FOLLOWING:
        position = table.c.position
        if (
            first := app.connection.scalar(select(func.min(position)).where((position > head) | (position < 1)))
        ) is None:
            continue
        yield Problem(
            first if isinstance(first, int) else 0,
            Message("the table {name} has it and the log does not: an event was deleted, or a row added.", table.name),
        )
        return


def _recompute_invoices(app: LedgerApplication, head: int, verdict: Verdict, progress: Progress) -> None:
    """Compute each document at its own position. Also bill, as of now, every invoice that `rebill` would skip."""
    count = app.connection.scalar(select(func.count()).where(tables.invoice_numbers.c.position <= head)) or 0
    verdict.documents = 0
    unsettled = set((whole := StoredRepository(app, head)).unsettled(None))
    for repo, point in whole.each_point() if count else ():
        for missed in stale_invoices(repo, point, None, ALL_DAYS) if point not in unsettled else ():
            invoice = missed.invoiced.invoice
            message = Message(
                "{number} is stale, and `rebill` would miss it. Run `tariff-ledger rebill --point {point}`.",
                invoice.fact.number,
                point,
            )
            verdict.problems.append(Problem(invoice.position, message))
        for invoiced in repo.book(point).issued:
            for found in discrepancies(partial(StoredRepository, app), invoiced):
                (verdict.remarks if found.is_settled else verdict.problems).append(
                    Problem(found.position, found.message)
                )
            verdict.documents += len(invoiced.documents)
        progress(Message("Computing the invoices again"), verdict.documents / count)
