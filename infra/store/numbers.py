"""What the table of documents' numbers can tell."""

from dataclasses import dataclass

from sqlalchemy import Connection, case, func, select, tuple_

from domain.invoicing.events import InvoiceIssued
from domain.invoicing.numbers import LAST_IN_SERIES, document_number
from infra.store.search import equal
from infra.store.tables import event_index, events, invoice_numbers

_ROW = invoice_numbers.c
# Every number without a series is longer.
_IN_A_SERIES = func.length(_ROW.number) == len(document_number("", 1, 0, 0))


@dataclass(frozen=True)
class Numbers:
    connection: Connection
    position: int

    def position_of(self, number: str) -> int:
        return self.connection.scalar(select(_ROW.position).where(equal(_ROW.number, number))) or 0

    def last_sequence(self, network: str, series: int | None, year: int) -> int:
        """A series has a count of its own, so one that begins in the course of a year starts from 1."""
        # Until it has statistics, PostgreSQL takes an equality or a closed range to match few rows, and sorts them all.
        # So each query has only conditions that seem to match many, and reads its index backwards.
        known = select(_ROW.number, _ROW.sequence).where(_ROW.position <= self.position).limit(1)
        if series:
            first, last = (document_number(network, series, year, count) for count in (0, LAST_IN_SERIES))
            query = known.where(_ROW.number <= last, case((_IN_A_SERIES, 1), else_=0) != 0).order_by(_ROW.number.desc())
        else:
            first, key = "", (_ROW.network, _ROW.year, _ROW.sequence)
            own = tuple_(*key) > (network, year, 0), tuple_(*key) < (network, year + 1, 0), ~_IN_A_SERIES
            query = known.where(*own).order_by(*(column.desc() for column in key))
        row = self.connection.execute(query).first()
        return row.sequence if row and row.number >= first else 0

    def of_network(self, network: str) -> list[tuple[int, str]]:
        """The position and the number of each of the network's documents, oldest first."""
        query = select(_ROW.position, _ROW.number).where(equal(_ROW.network, network), _ROW.position <= self.position)
        return [(row.position, row.number) for row in self.connection.execute(query.order_by(_ROW.position))]

    def is_used_elsewhere(self, series: int, network: str) -> bool:
        theirs = _IN_A_SERIES, func.substr(_ROW.number, 3, 2) == f"{series:02}", ~equal(_ROW.network, network)
        return self.connection.scalar(select(_ROW.position).where(*theirs).limit(1)) is not None

    def earliest_invoices(self, network: str, limit: int) -> list[int]:
        """The positions of a network's invoices, from the one whose period begins first."""
        query = (
            select(_ROW.position)
            .join(event_index, event_index.c.position == _ROW.position)
            .join(events, events.c.position == _ROW.position)
            .where(equal(_ROW.network, network), events.c.topic == InvoiceIssued.TOPIC, _ROW.position <= self.position)
        )
        return list(self.connection.scalars(query.order_by(event_index.c.first_day, _ROW.position).limit(limit)))
