"""A dispute with its end, and the rules of both."""

from dataclasses import dataclass
from datetime import date
from enum import Enum
from typing import assert_never

from domain.contracts.repository import ContractRepository
from domain.disputes.events import AnyDisputeFact, DisputeClosed, DisputeOpened
from domain.invoicing.book import Book, Invoiced
from domain.invoicing.events import Document, NoteIssued
from domain.kernel.errors import Conflict
from domain.kernel.events import Event, Stream, of_kind
from domain.kernel.messages import Message
from domain.kernel.period import DAY
from domain.kernel.streams import disputes_stream
from domain.parties.correspondence import check_room

DAYS_TO_ANSWER = 30


class DisputeState(Enum):
    OPEN = "OPEN"
    UPHELD = "UPHELD"
    REJECTED = "REJECTED"


@dataclass(frozen=True)
class Dispute:
    opened: Event[DisputeOpened]
    closed: Event[DisputeClosed] | None

    @property
    def state(self) -> DisputeState:
        if self.closed is None:
            return DisputeState.OPEN
        return DisputeState.UPHELD if self.closed.fact.upheld else DisputeState.REJECTED

    @property
    def due_on(self) -> date:
        return self.opened.fact.day + DAY * DAYS_TO_ANSWER

    def invoiced(self, book: Book) -> Invoiced:
        """Also where it is one of the notes that is disputed."""
        return book.of(self.document(book).fact)

    def document(self, book: Book) -> Event[Document]:
        documents = (event for each in book.issued for event in each.documents)
        return next(event for event in documents if event.fact.number == self.opened.fact.invoice)

    def corrections(self, book: Book) -> list[Event[NoteIssued]]:
        """The notes that were issued while it was open."""
        later = (note for note in self.invoiced(book).notes if note.position > self.opened.position)
        return [note for note in later if self.closed is None or note.position < self.closed.position]


def disputes_at(repo: ContractRepository, point: str) -> dict[int, Dispute]:
    """By id, oldest first."""

    def fold(events: Stream) -> dict[int, Dispute]:
        ends = {event.fact.dispute: event for event in of_kind(DisputeClosed, events)}
        return {each.position: Dispute(each, ends.get(each.position)) for each in of_kind(DisputeOpened, events)}

    events = repo.stream(disputes_stream(point))
    return repo.folded("disputes", lambda: fold(events), events)


def admit_dispute_fact(fact: AnyDisputeFact, repo: ContractRepository) -> None:
    match fact:
        case DisputeOpened():
            every = (each for point in repo.points_naming(fact.customer) for each in disputes_at(repo, point).values())
            own = [(each.opened.fact, not each.closed) for each in every if each.opened.fact.customer == fact.customer]
            check_room(Message("disputes"), fact, own)
        case DisputeClosed():
            if closed := disputes_at(repo, fact.point)[fact.dispute].closed:
                raise Conflict("{outcome} That is final.", closed.fact.summary, field="id")
        case _:
            assert_never(fact)
