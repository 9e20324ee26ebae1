"""A dispute with its end, and the rules of both."""

from dataclasses import dataclass
from datetime import date
from enum import Enum
from typing import assert_never

from domain.contracts.repository import ContractRepository
from domain.disputes.events import AnyDisputeFact, DisputeClosed, DisputeExtended, DisputeOpened
from domain.invoicing.book import Book, Invoiced
from domain.invoicing.events import Document, NoteIssued
from domain.kernel.errors import Conflict
from domain.kernel.events import Event, Stream, of_kind
from domain.kernel.messages import Message
from domain.kernel.period import DAY, first_of_month, month_of
from domain.kernel.streams import disputes_stream
from domain.parties.correspondence import check_room

# Act 251/2012, § 17a(5).
DAYS_TO_ANSWER, MONTHS_IF_EXTENDED = 30, 3


class DisputeState(Enum):
    OPEN = "OPEN"
    UPHELD = "UPHELD"
    REJECTED = "REJECTED"


@dataclass(frozen=True)
class Dispute:
    opened: Event[DisputeOpened]
    extended: Event[DisputeExtended] | None
    closed: Event[DisputeClosed] | None

    @property
    def state(self) -> DisputeState:
        if self.closed is None:
            return DisputeState.OPEN
        return DisputeState.UPHELD if self.closed.fact.upheld else DisputeState.REJECTED

    @property
    def due_on(self) -> date:
        """An extended one is due on the same day of the third month, or on that month's last if it is shorter."""
        day = self.opened.fact.day
        if self.extended is None:
            return day + DAY * DAYS_TO_ANSWER
        month = month_of(first_of_month(day, MONTHS_IF_EXTENDED))
        return min(month.first + DAY * (day.day - 1), month.last)

    def invoiced(self, book: Book) -> Invoiced:
        """The disputed invoice with its notes, also where it is one of the notes that is disputed."""
        return book.of(self.document(book).fact)

    def document(self, book: Book) -> Event[Document]:
        documents = (event for each in book.issued for event in each.documents)
        return next(event for event in documents if event.fact.number == self.opened.fact.invoice)

    def corrections(self, book: Book) -> list[Event[NoteIssued]]:
        """The notes that were issued while it was open."""
        later = (note for note in self.invoiced(book).notes if note.position > self.opened.position)
        return [note for note in later if self.closed is None or note.position < self.closed.position]


def disputes_at(repo: ContractRepository, point: str) -> dict[int, Dispute]:
    """A point's disputes by their ids, oldest first."""

    def fold(events: Stream) -> dict[int, Dispute]:
        ends = {event.fact.dispute: event for event in of_kind(DisputeClosed, events)}
        extensions = {event.fact.dispute: event for event in of_kind(DisputeExtended, events)}
        opened = {event.position: event for event in of_kind(DisputeOpened, events)}
        return {id: Dispute(event, extensions.get(id), ends.get(id)) for id, event in opened.items()}

    events = repo.stream(disputes_stream(point))
    return repo.folded("disputes", lambda: fold(events), events)


def admit_dispute_fact(fact: AnyDisputeFact, repo: ContractRepository) -> None:
    match fact:
        case DisputeOpened():
            every = (each for point in repo.points_naming(fact.customer) for each in disputes_at(repo, point).values())
            own = [(each.opened.fact, not each.closed) for each in every if each.opened.fact.customer == fact.customer]
            check_room(Message("disputes"), fact, own)
        case DisputeExtended():
            dispute = _still_open(fact, repo)
            if dispute.extended:
                raise Conflict("{outcome} That is final.", dispute.extended.fact.summary, field="id")
            if fact.day > dispute.due_on:
                raise Conflict("An extension had to be announced by {day}. Answer it now.", dispute.due_on, field="id")
        case DisputeClosed():
            _still_open(fact, repo)
        case _:
            assert_never(fact)


def _still_open(fact: DisputeExtended | DisputeClosed, repo: ContractRepository) -> Dispute:
    dispute = disputes_at(repo, fact.point)[fact.dispute]
    if dispute.closed:
        raise Conflict("{outcome} That is final.", dispute.closed.fact.summary, field="id")
    return dispute
