"""What every mutation's input has in common."""

from collections.abc import Sequence
from datetime import date

import strawberry

from api.graphql.described import about, first_day, optional
from api.graphql.scalars import Position
from domain.kernel.errors import Conflict
from domain.kernel.events import Event, Fact
from domain.kernel.period import Period
from domain.kernel.streams import contract_stream
from domain.ledger.repository import Repository
from infra.store.writer import Origin, Writer


@strawberry.input
class FactInput:
    reason: str | None = optional("Why it is recorded. Kept on the event.")

    def fact(self, repo: Repository) -> Fact | Sequence[Fact]:
        raise NotImplementedError

    def record(self, writer: Writer, origin: Origin) -> Event[Fact]:
        return writer.record(self.fact, origin)

    @property
    def keyed(self) -> object:
        """What an idempotency key is tied to. Its digest stays in the log."""
        return self

    @property
    def why(self) -> str | None:
        return self.reason


@strawberry.input
class PointInput(FactInput):
    point: strawberry.ID = about("The supply point.")


@strawberry.input
class ChangeInput(PointInput):
    from_: date = first_day("The day on which it takes effect. It replaces a change of its kind on that day.")
    unchanged_since: Position | None = optional(
        "The position that the caller last read. If the point's contract has an event after it: CONFLICT."
    )

    def record(self, writer: Writer, origin: Origin) -> Event[Fact]:
        def unless_changed(repo: Repository) -> Fact | Sequence[Fact]:
            for event in repo.stream(contract_stream(self.point)) if self.unchanged_since is not None else ():
                if event.position > (self.unchanged_since or 0):
                    raise Conflict(f"Point {self.point} has changed since, by event {event.position}. Read it again.")
            return self.fact(repo)

        return writer.record(unless_changed, origin)


@strawberry.input
class DaysInput(PointInput):
    from_: date = first_day("The first day.")
    to: date = about("The last day, included.")

    @property
    def period(self) -> Period:
        return Period(self.from_, self.to)


@strawberry.input
class RequestInput(FactInput):
    requested_on: date | None = optional("When the customer asked. A deadline is checked only if this is given.")
    override: str | None = optional(
        "Why the operator agreed otherwise. It lifts waits, deadlines, yearly counts and the need for a report,"
        " never a limit on values or the 1st-of-month rule."
    )

    @property
    def why(self) -> str | None:
        return self.reason or self.override
