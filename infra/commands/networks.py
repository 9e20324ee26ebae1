"""Decisions and low-tariff hours."""

from datetime import date
from typing import Annotated

from domain.contracts.regimes import PointHoursRecorded
from domain.kernel.errors import InvalidInput
from domain.ledger.repository import Repository
from domain.networks.events import DecisionRecorded, NetworkHoursRecorded
from domain.networks.low_tariff import Weekday, Window
from infra.commands.command import Command, Id, Input
from infra.commands.use_case import records
from infra.decisions.reader import bundled, read_decision


class RecordDecision(Command):
    """One of `bundled` and `toml`. Other content under a recorded number needs a `reason`."""

    bundled: Annotated[str | None, "The number of a decision that ships with the product."] = None
    toml: Annotated[str | None, "The text of a decision file."] = None


@records
def record_decision(repo: Repository, command: RecordDecision) -> DecisionRecorded:
    """Put a decision or an amendment on record."""
    if command.bundled is not None and command.toml is None:
        return DecisionRecorded(bundled(command.bundled))
    if command.toml is not None and command.bundled is None:
        return DecisionRecorded(read_decision(command.toml, repo.decision_content).decision)
    raise InvalidInput("Give either bundled or toml.")


class HoursWindow(Input):
    """Hours by the local clock. 22:00 to 06:00 holds at both ends of each of its days."""

    from_: Annotated[str, "A quarter-hour, such as 22:00."]
    to: Annotated[str, "A quarter-hour, or 24:00."]
    days: Annotated[list[Weekday] | None, "Left out: every day."] = None


class RecordLowTariffHours(Command):
    """For a `network` and `rate`, or for one `point`. They hold until the next are recorded."""

    network: Annotated[Id | None, "Given with `rate`."] = None
    rate: Annotated[str | None, "The rate whose points have these hours."] = None
    point: Annotated[Id | None, "A point's own hours come before its rate's."] = None
    from_: Annotated[date, "Their first day."]
    windows: Annotated[list[HoursWindow], "When the low band (NT) holds. None, for a point: back to its rate's hours."]


@records
def record_low_tariff_hours(_: Repository, command: RecordLowTariffHours) -> PointHoursRecorded | NetworkHoursRecorded:
    """Say how a profile splits into VT and NT."""
    windows = tuple(Window(w.from_, w.to, tuple(Weekday if w.days is None else w.days)) for w in command.windows)
    if command.point and not (command.network or command.rate):
        return PointHoursRecorded(point=command.point, day=command.from_, windows=windows)
    if command.network and command.rate and not command.point:
        return NetworkHoursRecorded(network=command.network, rate=command.rate, day=command.from_, windows=windows)
    raise InvalidInput("Give either point, or network and rate.")
