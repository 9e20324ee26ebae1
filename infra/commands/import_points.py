"""Importing a list of supply points."""

from contextlib import suppress
from dataclasses import replace
from typing import BinaryIO

from domain.contracts.changes import PointConnected
from domain.kernel.errors import InvalidInput, LedgerError
from domain.kernel.events import of_kind
from domain.kernel.messages import Message, listed
from infra.commands.import_report import Intent, PointSummary, Report
from infra.files.options import Options
from infra.files.point_columns import points_header
from infra.files.points_table import Defaults, read_points
from infra.files.source import opened_source
from infra.files.tables import Table, tables
from infra.ledger import Session
from infra.store.repository import POINTS_BATCH
from infra.store.writer import Origin


def import_points_file(
    session: Session, file: BinaryIO, name: str, options: Options, defaults: Defaults, intent: Intent
) -> Report:
    try:
        with opened_source(file, name) as source, session.writing(keep=not intent.dry_run) as writer:
            report = Report(source.identity, intent.dry_run)
            table = _list_of_points([table for table in tables(source, options.sheet) if table.sample], options, report)
            rows = list(read_points(table, options, defaults, writer.repo, report.remarks)) if table else []
            if not rows:
                raise InvalidInput("It lists no point.")
            # A feeder comes after its standard point, wherever it stands.
            rows.sort(key=lambda row: bool(row[1].details.feeder_of))
            for done, (place, fact) in enumerate(rows):
                if done % POINTS_BATCH == 0:
                    writer.read_ahead([fact.stream for _, fact in rows[done : done + POINTS_BATCH]])
                contract = writer.repo.contract(fact.point)
                is_new = not (
                    contract and any(event.fact == fact for event in of_kind(PointConnected, contract.events))
                )
                try:
                    if is_new:
                        writer.add(replace(fact, source=source.identity), Origin(intent.actor, intent.reason))
                except LedgerError as error:
                    raise error.at(place) from None
                report.points.append(PointSummary(fact.point, fact.day, fact.day, int(is_new)))
                intent.progress(Message("Recording"), (done + 1) / len(rows))
            return report
    except LedgerError as error:
        raise error.at(name) from None


def _list_of_points(sheets: list[Table], options: Options, report: Report) -> Table | None:
    """The first sheet that has the columns of one."""
    for table in sheets:
        with suppress(InvalidInput):
            points_header(table, options)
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
