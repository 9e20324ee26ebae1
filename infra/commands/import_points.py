"""Importing a list of supply points."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, BinaryIO, cast

from domain.contracts.changes import PointConnected
from domain.kernel.errors import InvalidInput, LedgerError, NeedsReason
from domain.kernel.messages import Message, listed, sentences
from domain.kernel.streams import contract_stream
from domain.ledger.facts import AnyFact
from domain.ledger.repository import Repository
from domain.metering.events import MeterInstalled
from infra.commands.connections import ConnectPoint, connect_point
from infra.commands.import_report import Intent, PointSummary, Report
from infra.commands.metering import InstallMeter, install_meter
from infra.commands.parties import RecordCustomer, record_customer
from infra.commands.prices import AssignPriceList, assign_price_list
from infra.files.cells.source import opened_source
from infra.files.points.columns import points_header
from infra.files.points.rows import Listed
from infra.files.points.table import Defaults, read_points
from infra.files.tables.options import Options
from infra.files.tables.table import Table, tables
from infra.ledger import Session
from infra.store.repository import POINTS_BATCH
from infra.store.writer import Origin, Writer


def import_points_file(
    session: Session, file: BinaryIO, name: str, options: Options, defaults: Defaults, intent: Intent
) -> Report:
    try:
        with opened_source(file, name) as source, session.writing(keep=not intent.dry_run) as writer:
            report = Report(source.identity, intent.dry_run)
            table = _list_of_points(
                [table for table in tables(source, options.sheet) if table.sample], options, defaults, report
            )
            rows = list(read_points(table, options, defaults, writer.repo, report.remarks)) if table else []
            if not rows:
                raise InvalidInput("It lists no point.")
            # A feeder comes after its standard point, wherever it stands.
            rows.sort(key=lambda row: bool(row.connection.feeder_of))
            _check_tenants(rows)
            for done, row in enumerate(rows):
                if done % POINTS_BATCH == 0:
                    writer.read_ahead(
                        [contract_stream(each.connection.id) for each in rows[done : done + POINTS_BATCH]]
                    )
                head, day = writer.repo.position, row.connection.from_
                try:
                    _record(session, writer, row, report, intent)
                except LedgerError as error:
                    raise (error.for_option() if isinstance(error, NeedsReason) else error).at(row.place) from None
                added, told = writer.repo.position - head, _summaries(writer.repo, row) if intent.dry_run else []
                report.points.append(PointSummary(row.connection.id, day, day, added, summaries=told))
                intent.progress(Message("Recording"), (done + 1) / len(rows))
            return report
    except LedgerError as error:
        raise error.at(name) from None


def _facts(repo: Repository, row: Listed) -> list[AnyFact]:
    """What the row's commands record: its connection, then its meter and its price list if it has them."""
    since: dict[str, Any] = {"point": row.connection.id, "from_": row.connection.from_}
    return [
        *connect_point.facts(repo, ConnectPoint(**vars(row.connection))),
        *(install_meter.facts(repo, InstallMeter(**since, **vars(row.meter))) if row.meter else ()),
        *(assign_price_list.facts(repo, AssignPriceList(**since, code=row.price_list)) if row.price_list else ()),
    ]


def _summaries(repo: Repository, row: Listed) -> list[Message]:
    tenant, breaker, (connected, *others) = row.tenant, row.connection.breaker, _facts(repo, row)
    named = (
        [listed(filter(None, (tenant.name, tenant.street, tenant.city, tenant.ico, tenant.ic_dph)))] if tenant else []
    )
    size = breaker and Message("Its breaker is {phases}×{amps} A.", breaker.phases, breaker.amps)
    return [*named, sentences(connected.summary, size), *(each.summary for each in others)]


def _check_tenants(rows: Sequence[Listed]) -> None:
    first: dict[str, Listed] = {}
    for row in rows:
        if (other := first.setdefault(row.connection.customer, row)).tenant != row.tenant:
            values = other.place, row.place.within, row.connection.customer
            raise InvalidInput(
                "{place} and {other} give different names or addresses for customer {customer}.", *values
            )


def _record(session: Session, writer: Writer, row: Listed, report: Report, intent: Intent) -> None:
    """What is on record already is left as it is, so that a list can grow and be imported again."""
    customer, origin = row.connection.customer, Origin(intent.actor, intent.reason)
    contract = writer.repo.contract(row.connection.id)
    on_record = [event.fact for event in contract.events] if contract else []

    def add(fact: AnyFact) -> None:
        if fact not in on_record:
            from_file = isinstance(fact, PointConnected | MeterInstalled)
            writer.add(replace(cast(Any, fact), source=report.file) if from_file else fact, origin)

    connected, *others = _facts(writer.repo, row)
    add(connected)
    if row.tenant and (known := writer.repo.customer(customer)) != row.tenant:
        if known and intent.reason is None:
            raise NeedsReason("Customer {customer} has another name or address on record.", customer)
        record_customer(session, RecordCustomer(customer=customer, reason=intent.reason, **vars(row.tenant)), origin)
    for fact in others:
        add(fact)


def _list_of_points(sheets: list[Table], options: Options, defaults: Defaults, report: Report) -> Table | None:
    """The first sheet that has the columns of one."""
    for table in sheets:
        with suppress(InvalidInput):
            points_header(table, options, with_details=defaults.with_details)
            if others := [other.sheet for other in sheets if other is not table]:
                message = Message(
                    "Only the sheet {sheet} was read, not {others}. --sheet chooses another.",
                    table.sheet,
                    listed(others),
                )
                report.remarks.warn(message)
            return table
    # Reading the likeliest one says what it lacks.
    return max(sheets, key=lambda table: max(len(row) for _, row in table.sample), default=None)
