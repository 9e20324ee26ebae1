"""A request with its end, and the rules of both."""

from dataclasses import dataclass
from enum import Enum
from typing import assert_never

from domain.contracts.repository import ContractRepository
from domain.kernel.errors import Conflict
from domain.kernel.events import Event, Stream, of_kind, retractions
from domain.kernel.messages import Message
from domain.kernel.source import EventSource
from domain.kernel.streams import requests_stream
from domain.parties.correspondence import check_room
from domain.requests.events import AnyRequestFact, RequestDecided, RequestSubmitted, RequestWithdrawn


class RequestState(Enum):
    PENDING = "PENDING"
    APPROVED = "APPROVED"
    REJECTED = "REJECTED"
    WITHDRAWN = "WITHDRAWN"
    RETRACTED = "RETRACTED"


@dataclass(frozen=True)
class CustomerRequest:
    submitted: Event[RequestSubmitted]
    ended: Event[RequestDecided | RequestWithdrawn] | None

    @property
    def recorded(self) -> int | None:
        return self.ended.fact.recorded if self.ended and isinstance(self.ended.fact, RequestDecided) else None

    def state(self, repo: EventSource) -> RequestState:
        """An approval holds only while the event that it recorded stands."""
        if self.ended is None:
            return RequestState.PENDING
        if isinstance(self.ended.fact, RequestWithdrawn):
            return RequestState.WITHDRAWN
        if self.recorded is None:
            return RequestState.REJECTED
        is_retracted = self.recorded in retractions(repo.stream(self.submitted.fact.asked.fact.stream))
        return RequestState.RETRACTED if is_retracted else RequestState.APPROVED

    def require_pending(self) -> None:
        if self.ended:
            raise Conflict("{outcome} That is final.", self.ended.fact.summary, field="id")


def requests_at(repo: ContractRepository, point: str) -> dict[int, CustomerRequest]:
    """A point's requests by their ids, oldest first."""

    def fold(events: Stream) -> dict[int, CustomerRequest]:
        ends = {event.fact.request: event for event in events if not isinstance(event.fact, RequestSubmitted)}
        return {
            each.position: CustomerRequest(each, ends.get(each.position)) for each in of_kind(RequestSubmitted, events)
        }

    events = repo.stream(requests_stream(point))
    return repo.folded("requests", lambda: fold(events), events)


def admit_request_fact(fact: AnyRequestFact, repo: ContractRepository) -> None:
    """What a request asks for is checked by its own rules, when it is submitted and again when it is approved."""
    match fact:
        case RequestSubmitted():
            every = (each for point in repo.points_naming(fact.customer) for each in requests_at(repo, point).values())
            own = [
                (each.submitted.fact, not each.ended) for each in every if each.submitted.fact.customer == fact.customer
            ]
            check_room(Message("requests"), fact, own)
        case RequestDecided() | RequestWithdrawn():
            requests_at(repo, fact.point)[fact.request].require_pending()
        case _:
            assert_never(fact)
