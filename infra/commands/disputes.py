"""Opening and closing a dispute."""

from datetime import date
from typing import Annotated

from domain.disputes.events import DisputeClosed, DisputeFact, DisputeOpened
from domain.kernel.errors import Forbidden, InvalidInput, NotFound
from domain.kernel.events import Event
from domain.kernel.values import LONGEST_ID
from infra.commands.command import Id, Input
from infra.commands.letters import event_named, record_with
from infra.commands.use_case import UseCase
from infra.ledger import Session
from infra.store.customers import Letter
from infra.store.writer import Origin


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
        repo, today = writer.repo, writer.today(origin)
        event = repo.document(command.invoice) if origin.customer else repo.require_document(command.invoice)
        if event is None or origin.customer not in (None, event.fact.customer):
            raise NotFound("There is no invoice {number}.", command.invoice[:200], field="invoice")
        document, day = event.fact, command.received_on or today
        if origin.customer and day != today:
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
        if (event := event_named(writer.repo, DisputeOpened, command.id, None)) is None:
            raise NotFound("There is no dispute {id}.", command.id[:LONGEST_ID], field="id")
        whose = {"point": event.fact.point, "customer": event.fact.customer}
        return DisputeClosed(**whose, day=writer.today(origin), dispute=event.position, upheld=command.upheld)

    with session.writing() as writer:
        return record_with(writer, Letter(command.text), closed, origin)
