"""How a bill moved, and why."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

import strawberry

from api.graphql.access import READERS, open_to
from api.graphql.context import View
from api.graphql.described import about, computed, first_day
from api.graphql.enums import InLanguage, Language
from api.graphql.outputs.bill import BillLine
from api.graphql.outputs.event import Event, events_at
from api.graphql.scalars import Position
from domain.charges.line import ChargeKind, Line
from projections.replay import difference


@open_to(READERS, "A line that changed, came or went.")
class LineChange:
    kind: ChargeKind = about("What it charges for.")
    label: str = about("The later label.")
    from_: date = first_day("Its first day; of the later line, if there is one.")
    to: date = about("Its last day.")
    net: Decimal = about("The later amount less the earlier one.")
    before: BillLine | None = about("Null for a new line.")
    after: BillLine | None = about("Null for a line that is gone.")


def line_changes(view: View, point: str, changes: Iterable[difference.LineChange]) -> list[LineChange]:
    def may_see(change: difference.LineChange) -> bool:
        computed_lines = (line for line in (change.before, change.after) if isinstance(line, Line))
        return all(view.sees.days(point, line.period) for line in computed_lines)

    return [
        LineChange(
            kind=change.line.kind,
            label=str(change.line.label),
            from_=change.line.period.first,
            to=change.line.period.last,
            net=change.net,
            before=BillLine(view=view, line=change.before) if change.before else None,
            after=BillLine(view=view, line=change.after) if change.after else None,
        )
        for change in filter(may_see, changes)
    ]


@open_to(READERS, "What one event did to a bill.")
class Cause:
    view: strawberry.Private[View]
    point: strawberry.Private[str]
    cause: strawberry.Private[difference.Cause]

    @computed(
        "One event; several if the bill could not be computed between them."
        " None if a later release computes the invoice differently, or a customer may not see the event."
    )
    def events(self) -> list[Event]:
        return events_at(self.view, (event.position for event in self.cause.events))

    @computed("What happened, in words. Of an event that a customer may not see, only what it did to their days.")
    def summary(self, language: InLanguage = Language.EN) -> str:
        return language.locale.say(self.cause.summary(self.view.sees.event))

    @computed("How far it moved the net.")
    def net(self) -> Decimal:
        return self.cause.net

    @computed("The lines that it moved.")
    def lines(self) -> list[LineChange]:
        return line_changes(self.view, self.point, self.cause.lines)


@open_to(READERS, "How a bill has moved, by line and by cause. Each way adds up to `net` exactly.")
class BillDifference:
    view: strawberry.Private[View]
    difference: strawberry.Private[difference.Difference]

    @computed("`after` less `before`, without VAT.")
    def net(self) -> Decimal:
        return self.difference.net

    @computed("The earlier net.")
    def before(self) -> Decimal:
        return self.difference.net_before

    @computed("The net at the position read.")
    def after(self) -> Decimal:
        return self.difference.net_after

    @computed("The position of the earlier bill.")
    def since(self) -> Position:
        return Position(self.difference.since)

    @computed("The lines that differ, by their first day.")
    def lines(self) -> list[LineChange]:
        return line_changes(self.view, self.difference.subject.point, self.difference.lines)

    @computed("In ledger order. Events that moved nothing are left out.")
    def causes(self) -> list[Cause]:
        point = self.difference.subject.point
        return [Cause(view=self.view, point=point, cause=cause) for cause in self.difference.causes]
