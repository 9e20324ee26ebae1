"""A customer's requests. None moves a bill until an operator approves it."""

from dataclasses import replace
from datetime import date
from typing import Annotated, Any, cast

from domain.contracts.changes import BreakerSwapped
from domain.kernel.errors import Conflict, Forbidden, InvalidInput, NeedsReason, NotFound
from domain.kernel.events import Event, Fact, of_kind, standing
from domain.kernel.values import LONGEST_ID, check_text
from domain.requests.events import Asked, RequestDecided, RequestFact, RequestSubmitted, RequestWithdrawn
from domain.requests.request import CustomerRequest, requests_at
from infra.commands.command import Id, Input, RequestCommand
from infra.commands.letters import event_named, record_with
from infra.commands.metering import RecordReading
from infra.commands.proposals import Proposed, ProposedChange, admitted, days_of
from infra.commands.use_case import UseCase
from infra.ledger import Session
from infra.store.customers import Letter
from infra.store.writer import Origin, Writer
from projections.billing.segments import sole_customer
from projections.visibility.policy import Visibility


class SubmitRequest(Input):
    """Exactly one of the two. Its `reason` is the customer's note, and its `requestedOn` is set to today."""

    change: Annotated[ProposedChange | None, "A change of the terms, without `override`."] = None
    reading: Annotated[RecordReading | None, "A meter's reading."] = None

    @property
    def command(self) -> Proposed:
        if self.change and not self.reading:
            return self.change.command
        if self.reading and not self.change:
            return self.reading
        raise InvalidInput("Give either a change or a reading.")

    @property
    def letter(self) -> Letter:
        return Letter(self.command.reason, getattr(self.command, "inspection_report", None))

    @property
    def keyed(self) -> object:
        words = {"reason", "inspection_report"}
        return type(self.command).__name__, {
            name: each for name, each in vars(self.command).items() if name not in words
        }


@UseCase
def submit_request(session: Session, command: SubmitRequest, origin: Origin) -> Event[RequestFact]:
    """Ask for a reading or a change to be recorded. What the rules forbid is refused at once."""
    check_text(command.command.reason, "reason")
    with session.writing() as writer:
        today = writer.today(origin)
        return record_with(
            writer, command.letter, lambda: _submitted(writer.visibility(origin), command.command, today), origin
        )


def _submitted(sees: Visibility, given: Proposed, today: date) -> RequestSubmitted:
    check_text(given.point, "point")
    if not sees.point(given.point):
        raise NotFound("There is no supply point {point}.", given.point, field="point")
    if not sees.days(given.point, days := days_of(given)):
        raise Forbidden("You have no supply there on {day}.", days.without(sees.own_days(given.point))[0].first)
    if isinstance(given, RequestCommand):
        if given.override is not None:
            raise Forbidden("A request cannot lift a rule. An operator can record the change itself.", field="override")
        given = replace(given, requested_on=today)
    fact = admitted(sees, given, today)
    customer = sees.viewer or sole_customer(sees.then.require_contract(given.point), days)
    if isinstance(fact, BreakerSwapped):
        fact = replace(fact, inspection_report=None)
    return RequestSubmitted(point=given.point, customer=customer, day=today, asked=Asked.of(fact))


class AboutRequest(Input):
    id: Annotated[Id, "The request."]

    def pending(self, writer: Writer, origin: Origin) -> tuple[CustomerRequest, dict[str, Any]]:
        """The request, and the fields that the fact which ends it shares with every other."""
        if (event := event_named(writer.visibility(origin), RequestSubmitted, self.id)) is None:
            raise NotFound("There is no request {id}.", self.id[:LONGEST_ID], field="id")
        request = requests_at(writer.repo, event.fact.point)[event.position]
        request.require_pending()
        named = {"point": event.fact.point, "customer": event.fact.customer, "request": event.position}
        return request, named | {"day": writer.today(origin)}


class DecideRequest(AboutRequest):
    """An operator's answer to a request."""

    approve: Annotated[bool, "True records its fact, under the rules as they stand now."]
    reason: Annotated[str | None, "The customer reads it. It is kept beside the log."] = None

    @property
    def why(self) -> None:
        return None

    @property
    def keyed(self) -> object:
        return self.id, self.approve


@UseCase
def decide_request(session: Session, command: DecideRequest, origin: Origin) -> Event[RequestFact]:
    """Approve or reject a pending request. If the rules now refuse its fact, it stays pending."""

    def decided() -> RequestDecided:
        request, shared = command.pending(writer, origin)
        recorded = _record_its_fact(writer, request, command.reason, origin) if command.approve else None
        return RequestDecided(**shared, recorded=recorded)

    check_text(command.reason, "reason")
    with session.writing() as writer:
        return record_with(writer, Letter(command.reason), decided, origin)


def _record_its_fact(writer: Writer, request: CustomerRequest, answer: str | None, origin: Origin) -> int:
    submitted, letter = request.submitted, writer.repo.letter(request.submitted)
    fact, customer = submitted.fact.asked.fact, submitted.fact.customer
    if others := fact.about.without(writer.repo.require_contract(fact.point).supply(customer)):
        raise Conflict(
            "{customer} is no longer supplied there on {day}. Reject the request.", customer, others[0].first
        )
    since = (event for event in standing(writer.repo.stream(fact.stream)) if event.position > submitted.position)
    replaced = [
        event for event in of_kind(type(fact), since) if cast(Fact, fact).supersedes(event.fact) and event.fact != fact
    ]
    if replaced and not answer:
        raise NeedsReason(
            "It would replace event {at}, which was recorded after it was submitted.", replaced[-1].position
        )
    # Where a rule asks for words, the event only points to them, since they must stay erasable.
    pointer = f"Žiadosť / request {submitted.position}"
    if isinstance(fact, BreakerSwapped) and letter.inspection_report:
        fact = replace(fact, inspection_report=pointer)
    reason = pointer if submitted.fact.seal or answer else None
    return writer.add(fact, replace(origin, reason=reason, key=None)).position


class WithdrawRequest(AboutRequest):
    """A request that is no longer wanted."""


@UseCase
def withdraw_request(session: Session, command: WithdrawRequest, origin: Origin) -> Event[RequestFact]:
    """Take back a pending request."""
    with session.writing() as writer:
        return record_with(writer, Letter(), lambda: RequestWithdrawn(**command.pending(writer, origin)[1]), origin)
