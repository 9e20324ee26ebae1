"""What commands have in common. The text beside a field is its description in the API."""

from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Generic, TypeVar

from typing_extensions import dataclass_transform

from domain.kernel.errors import Conflict
from domain.kernel.period import Period
from domain.kernel.streams import contract_stream
from domain.ledger.repository import Repository

T = TypeVar("T")

Id = Annotated[str, "ID"]
Position = Annotated[int, "Position"]


@dataclass(frozen=True)
class Given(Generic[T]):
    """The value of a field that may be left out, and for which that differs from null."""

    value: T


Maybe = Given[T] | None


@dataclass_transform(kw_only_default=True, frozen_default=True, field_specifiers=(field,))
class Input:
    """The base of all inputs.

    Each subclass is a frozen dataclass. Idempotency digests hold its field names, so those never change.
    """

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True)(cls)

    @property
    def why(self) -> str | None:
        """The reason that its events carry."""
        return getattr(self, "reason", None)

    def check_preconditions(self, repo: Repository) -> None:
        """Raise if what its sender read is out of date."""

    @property
    def keyed(self) -> object:
        """What an idempotency key is tied to. Its digest stays in the log."""
        return self


class Command(Input):
    """A request to record something."""

    reason: Annotated[str | None, "Why it is recorded. Kept on the event."] = None


class PointCommand(Command):
    point: Annotated[Id, "The supply point."]


class ChangeCommand(PointCommand):
    """A change of a point's terms from a day on."""

    from_: Annotated[date, "The day on which it takes effect. It replaces a change of its kind on that day."]
    unchanged_since: Annotated[
        Position | None,
        "The position that the caller last read. If the point's contract has an event after it: CONFLICT.",
    ] = None

    def check_preconditions(self, repo: Repository) -> None:
        for event in repo.stream(contract_stream(self.point)) if self.unchanged_since is not None else ():
            if event.position > (self.unchanged_since or 0):
                raise Conflict(
                    "Point {point} has changed since, by event {at}. Read it again.",
                    self.point,
                    event.position,
                    field="unchangedSince",
                )


class DaysCommand(PointCommand):
    """About a point for some days."""

    from_: Annotated[date, "The first day."]
    to: Annotated[date, "The last day, included."]

    @property
    def period(self) -> Period:
        return Period(self.from_, self.to)


class RequestCommand(Command):
    """What a customer asks for, and the operator can allow against a wait or a deadline."""

    requested_on: Annotated[date | None, "When the customer asked. A deadline is checked only if this is given."] = None
    override: Annotated[
        str | None,
        "Why the operator agreed otherwise. It lifts waits, deadlines, yearly counts and the need for a "
        "report, never a limit on values or the 1st-of-month rule.",
    ] = None

    @property
    def why(self) -> str | None:
        return self.reason or self.override
