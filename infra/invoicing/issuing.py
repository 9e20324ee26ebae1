"""Issuing one document. The write lock is held from reading the last number to recording the next."""

from collections.abc import Callable
from typing import cast

from domain.events import Event
from domain.facts.invoicing import Document, NoteIssued
from domain.invoicing.book import Invoiced
from domain.knowledge import Knowledge
from domain.period import Period
from infra.store.writer import Origin, Writer
from projections.invoicing.drafts import Stamp, draft_invoice

DraftNote = Callable[[Knowledge, Invoiced, Stamp], NoteIssued]


def issue_invoice(writer: Writer, origin: Origin, point: str, period: Period) -> Event[Document]:
    def draft(known: Knowledge) -> Document:
        return draft_invoice(known, point, period, _stamp(writer, origin, known.known_contract(point).network.id))

    return cast("Event[Document]", writer.record(draft, origin))


def issue_note(writer: Writer, origin: Origin, number: str, draft_note: DraftNote) -> Event[Document]:
    """A note's number stands for its invoice."""

    def draft(known: Knowledge) -> Document:
        document = writer.known.known_document(number).fact
        return draft_note(known, known.book(document.point).of(document), _stamp(writer, origin, document.network))

    return cast("Event[Document]", writer.record(draft, origin))


def _stamp(writer: Writer, origin: Origin, network: str) -> Stamp:
    today = writer.today(origin)
    return Stamp(today, writer.known.last_sequence(network, today.year) + 1, writer.known.digest)
