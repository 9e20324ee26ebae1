"""Findings."""

from datetime import date
from typing import Annotated

import strawberry

from api.graphql.access import STAFF, open_to
from api.graphql.context import View
from api.graphql.described import about, computed, first_day
from api.graphql.outputs.event import Event, events_at
from infra.store.directory import name_at
from projections.findings.finding import FindingKind
from projections.findings.of_point import findings

LookingBackFrom = Annotated[
    date | None, strawberry.argument(description="The day to look back from. Left out: the day of `asOf`, else today.")
]


@open_to(STAFF, "Something on record that a clerk should look at. It blocks nothing.")
class Finding:
    view: strawberry.Private[View]
    positions: strawberry.Private[frozenset[int]]
    kind: FindingKind = about("What it is about.")
    point: strawberry.ID = about("The supply point.")
    from_: date = first_day("The first day that it concerns.")
    to: date = about("The last day that it concerns.")
    message: str = about("What is wrong, in words.")
    decision: str | None = about("The number of the decision that it rests on.")
    clause: str | None = about("The clause of that decision.")

    @computed("The name of the customer on its first day, or else of the last one before. Their id if they have none.")
    def customer_name(self) -> str | None:
        return name_at(self.view.repo, self.point, self.from_)

    @computed("The events that it is about.")
    def sources(self) -> list[Event]:
        return events_at(self.view, self.positions)


def findings_of(view: View, point: str, on: date | None) -> list[Finding]:
    return [
        Finding(
            view=view,
            positions=finding.sources,
            kind=finding.kind,
            point=strawberry.ID(finding.point),
            from_=finding.period.first,
            to=finding.period.last,
            message=view.say(finding.message),
            decision=finding.decision,
            clause=finding.clause,
        )
        for finding in findings(view.repo, point, on or view.today, view.repo)
    ]
