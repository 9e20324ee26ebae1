"""The hours of the low band."""

from datetime import date

import strawberry

from api.graphql.described import about, first_day, optional
from api.graphql.inputs.base import FactInput
from domain.contracts.regimes import PointHoursRecorded
from domain.kernel.errors import InvalidInput
from domain.ledger.repository import Repository
from domain.networks.events import NetworkHoursRecorded
from domain.networks.low_tariff import Hours, Weekday, Window


@strawberry.input(description="Hours by the local clock. 22:00 to 06:00 holds at both ends of each of its days.")
class WindowInput:
    from_: str = first_day("A quarter-hour, such as 22:00.")
    to: str = about("A quarter-hour, or 24:00.")
    days: list[Weekday] | None = optional("Left out: every day.")


@strawberry.input(description="For a `network` and `rate`, or for one `point`. They hold until the next are recorded.")
class RecordLowTariffHoursInput(FactInput):
    network: strawberry.ID | None = optional("Given with `rate`.")
    rate: str | None = optional("The rate whose points have these hours.")
    point: strawberry.ID | None = optional("A point's own hours come before its rate's.")
    from_: date = first_day("Their first day.")
    windows: list[WindowInput] = about("When the low band (NT) holds. None, for a point: back to its rate's hours.")

    def fact(self, repo: Repository) -> Hours:
        windows = tuple(Window(w.from_, w.to, tuple(Weekday if w.days is None else w.days)) for w in self.windows)
        if self.point and not (self.network or self.rate):
            return PointHoursRecorded(point=self.point, day=self.from_, windows=windows)
        if self.network and self.rate and not self.point:
            return NetworkHoursRecorded(network=self.network, rate=self.rate, day=self.from_, windows=windows)
        raise InvalidInput("Give either point, or network and rate.")
