"""Issuing one document. The write lock is held from reading the last number to recording the next."""

from collections.abc import Callable
from typing import cast

from domain.invoicing.book import Invoiced
from domain.invoicing.events import Document, NoteIssued
from domain.kernel.events import Event
from domain.kernel.period import Period
from domain.ledger.repository import Repository
from infra.store.writer import Origin, Writer
from projections.invoicing.drafts import Stamp, draft_invoice

DraftNote = Callable[[Repository, Invoiced, Stamp], NoteIssued]


def issue_invoice(writer: Writer, origin: Origin, point: str, period: Period) -> Event[Document]:
    def draft(repo: Repository) -> Document:
        return draft_invoice(repo, point, period, _stamp(writer, origin, repo.require_contract(point).network.id))

    return cast("Event[Document]", writer.record(draft, origin))


def issue_note(writer: Writer, origin: Origin, number: str, draft_note: DraftNote) -> Event[Document]:
    """A note's number stands for its invoice."""

    def draft(repo: Repository) -> Document:
        document = writer.repo.require_document(number).fact
        return draft_note(repo, repo.book(document.point).of(document), _stamp(writer, origin, document.network))

    return cast("Event[Document]", writer.record(draft, origin))


def _stamp(writer: Writer, origin: Origin, network: str) -> Stamp:
    today = writer.today(origin)
    return Stamp(today, writer.repo.last_sequence(network, today.year) + 1, writer.repo.digest)
