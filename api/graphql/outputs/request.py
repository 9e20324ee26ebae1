"""A customer's requests."""

from datetime import date

import strawberry

from api.graphql.access import READERS, open_to
from api.graphql.context import View
from api.graphql.described import about, computed
from api.graphql.enums import InLanguage, Language
from api.graphql.outputs.event import Event, events_at
from api.graphql.outputs.paging import Counted, PageInfo
from api.graphql.outputs.party import Party, party_of
from domain.kernel import events
from domain.requests import request
from domain.requests.events import RequestFact
from domain.requests.request import RequestState, requests_at


@open_to(READERS, "A reading or a change that a customer asks for. It moves no bill until it is approved.")
class Request:
    view: strawberry.Private[View]
    request: strawberry.Private[request.CustomerRequest]
    id: strawberry.ID = about("The position of its submission.")
    point: strawberry.ID = about("The supply point.")
    customer: strawberry.ID = about("Who asks.")
    state: RequestState = about("What has become of it.")
    submitted_on: date = about("A term that runs from the day of asking runs from this one.")
    ended_on: date | None = about("When it was decided or withdrawn.")

    @computed("The fact that it asks to have recorded, in one sentence.")
    def summary(self, language: InLanguage = Language.EN) -> str:
        return language.locale.say(self.request.submitted.fact.asked.fact.summary)

    @computed("The `reason` that the customer gave. Null once it is erased.")
    def note(self) -> str | None:
        return self.view.repo.letter(self.request.submitted).text

    @computed("The inspection report that it names for a breaker. Null once it is erased.")
    def inspection_report(self) -> str | None:
        return self.view.repo.letter(self.request.submitted).inspection_report

    @computed("Why it was approved or rejected. Null once it is erased.")
    def reason(self) -> str | None:
        return self.view.repo.letter(self.request.ended).text

    @computed("The customer's name and address, if they are on record.")
    def party(self) -> Party | None:
        return party_of(self.view.repo.customer(self.customer))

    @computed("The event that its approval recorded.")
    def recorded(self) -> Event | None:
        return next(iter(events_at(self.view, filter(None, [self.request.recorded]))), None)

    @computed("Its submission. `data` has what it asks for.")
    def event(self) -> Event:
        return Event(view=self.view, event=self.request.submitted)


def request_of(view: View, event: events.Event[RequestFact]) -> Request:
    """The request that an event belongs to."""
    found = requests_at(view.repo, event.fact.point)[getattr(event.fact, "request", event.position)]
    submitted = found.submitted.fact
    return Request(
        view=view,
        request=found,
        id=strawberry.ID(str(found.submitted.position)),
        point=strawberry.ID(submitted.point),
        customer=strawberry.ID(submitted.customer),
        state=found.state(view.repo),
        submitted_on=submitted.day,
        ended_on=found.ended.fact.day if found.ended else None,
    )


@open_to(READERS, "A request with its cursor.")
class RequestEdge:
    cursor: str = about("Pass it as `after` to go on from here.")
    node: Request = about("The request.")


@open_to(READERS, "A page of requests.")
class RequestConnection(Counted):
    edges: list[RequestEdge] = about("The page's requests.")
    page_info: PageInfo = about("Where the page ends.")
