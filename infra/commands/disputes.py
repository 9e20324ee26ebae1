"""Opening, extending and closing a dispute."""

from datetime import date
from typing import Annotated, Any

from domain.disputes.events import DisputeClosed, DisputeExtended, DisputeFact, DisputeOpened
from domain.kernel.errors import Forbidden, InvalidInput, NotFound
from domain.kernel.events import Event
from domain.kernel.values import LONGEST_ID
from infra.commands.command import Id, Input
from infra.commands.letters import event_named, record_with
from infra.commands.use_case import UseCase
from infra.ledger import Session
from infra.store.customers import Letter
from infra.store.writer import Origin, Writer


class OpenDispute(Input):
    """A customer's complaint about one of their documents."""

    invoice: Annotated[Id, "Its number."]
    text: Annotated[str, "What they say is wrong. At most 4,000 characters, kept beside the log."]
    received_on: Annotated[date | None, "For an operator: the day on which a letter came in. Left out: today."] = None

    @property
    def keyed(self) -> object:
        return self.invoice, self.received_on


@UseCase
def open_dispute(session: Session, command: OpenDispute, origin: Origin) -> Event[DisputeFact]:
    """Open a dispute, which is due in 30 days. Its `receiptUrl` is the customer's receipt."""

    def opened() -> DisputeOpened:
        repo, today, sees = writer.repo, writer.today(origin), writer.visibility(origin)
        event = repo.require_document(command.invoice) if sees.is_staff else repo.document(command.invoice)
        if event is None or not sees.event(event):
            raise NotFound("There is no invoice {number}.", command.invoice[:200], field="invoice")
        document, day = event.fact, command.received_on or today
        if not sees.is_staff and day != today:
            raise Forbidden("Only an operator can give the day on which a complaint came in.", field="receivedOn")
        if not document.issued_on <= day <= today:
            raise InvalidInput(
                "A complaint about {number} came in between {first} and today, not on {day}.",
                document.number,
                document.issued_on,
                day,
                field="receivedOn",
            )
        return DisputeOpened(point=document.point, customer=document.customer, day=day, invoice=document.number)

    with session.writing() as writer:
        return record_with(writer, Letter(command.text), opened, origin)


class CloseDispute(Input):
    """The outcome of a dispute. Issue its notes first, so that it lists them."""

    id: Annotated[Id, "The dispute."]
    upheld: Annotated[bool, "Whether the customer was right, wholly or in part."]
    text: Annotated[str, "The reasons, for the customer. At most 4,000 characters, kept beside the log."]

    @property
    def keyed(self) -> object:
        return self.id, self.upheld


@UseCase
def close_dispute(session: Session, command: CloseDispute, origin: Origin) -> Event[DisputeFact]:
    """Close a dispute, for good. It moves no bill."""

    def closed() -> DisputeClosed:
        return DisputeClosed(**_about_dispute(writer, command.id, origin), upheld=command.upheld)

    with session.writing() as writer:
        return record_with(writer, Letter(command.text), closed, origin)


class ExtendDispute(Input):
    """A hard case. The customer must be told within the 30 days."""

    id: Annotated[Id, "The dispute."]
    text: Annotated[str, "Why it takes longer, for the customer. At most 4,000 characters, kept beside the log."]

    @property
    def keyed(self) -> object:
        return self.id


@UseCase
def extend_dispute(session: Session, command: ExtendDispute, origin: Origin) -> Event[DisputeFact]:
    """Make a dispute due three months after it came in. Once its 30 days are over, or twice: CONFLICT."""

    def extended() -> DisputeExtended:
        return DisputeExtended(**_about_dispute(writer, command.id, origin))

    with session.writing() as writer:
        return record_with(writer, Letter(command.text), extended, origin)


def _about_dispute(writer: Writer, id: str, origin: Origin) -> dict[str, Any]:
    """The fields that every later fact of a dispute has."""
    if (event := event_named(writer.visibility(origin), DisputeOpened, id)) is None:
        raise NotFound("There is no dispute {id}.", id[:LONGEST_ID], field="id")
    whose = {"point": event.fact.point, "customer": event.fact.customer}
    return whose | {"day": writer.today(origin), "dispute": event.position}
