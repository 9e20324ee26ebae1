"""Finding the point that a table names by its meter or by its tenant."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from domain.kernel.errors import InvalidInput, NotFound
from domain.kernel.events import of_kind
from domain.kernel.lazy import once
from domain.kernel.messages import listed
from domain.kernel.period import Period
from domain.kernel.values import LONGEST_TEXT, is_storable
from domain.metering.events import MeterInstalled
from infra.commands.against_meter import bare_serial
from infra.files.cells.folding import folded
from infra.files.readings.table import Reading
from infra.store.directory import supplies_of
from infra.store.repository import StoredRepository
from infra.store.search import EventFilter

BATCH = 5000


class PointNames:
    def __init__(self, repo: StoredRepository) -> None:
        self._repo = repo

    def role_of(self, text: str) -> str | None:
        if not 0 < len(text) <= LONGEST_TEXT or not is_storable(text):
            return None
        if self._repo.contract(text):
            return "point"
        return "meter" if self.ever_at(text) else "tenant" if self._supplies(text) else None

    def only_point(self, text: str) -> str | None:
        if (role := self.role_of(text)) in ("point", None):
            return text if role else None
        points = self.ever_at(text) or {point for _, point in self._supplies(text)}
        return min(points) if len(points) == 1 else None

    def ever_at(self, serial: str) -> set[str]:
        return self._ever_at.get(bare_serial(serial), set()) if bare_serial(serial) else set()

    def with_points(self, readings: Sequence[Reading]) -> list[Reading]:
        return [
            replace(
                each,
                point=each.point
                or (self._by_meter(each) if each.serial else self._by_tenant(each) if each.tenant else ""),
            )
            for each in readings
        ]

    @once
    def _customers(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = defaultdict(list)
        for customer, card in self._repo.customers_on_file().items():
            found[_bare_name(card.name)] += [customer] if card.name else []
        return {name: customers for name, customers in found.items() if name}

    def _supplies(self, name: str) -> list[tuple[Period, str]]:
        return [
            each for customer in self._customers.get(_bare_name(name), ()) for each in supplies_of(self._repo, customer)
        ]

    def _by_tenant(self, reading: Reading) -> str:
        days = reading.days or Period(reading.day, reading.day)
        if len(points := {point for supply, point in self._supplies(reading.tenant) if supply.touches(days)}) != 1:
            raise InvalidInput(
                "{tenant!r} is the tenant of {count} points on {days}. Add a column of points or of meters.",
                reading.tenant[:100],
                len(points),
                days,
            ).at(reading.place)
        return points.pop()

    @once
    def _ever_at(self) -> dict[str, set[str]]:
        points = defaultdict(set)
        installed = self._repo.events_after(0, BATCH, EventFilter(types=[MeterInstalled.TOPIC]))
        for event in of_kind(MeterInstalled, installed):
            points[bare_serial(event.fact.serial)].add(event.fact.point)
        return points

    def _by_meter(self, reading: Reading) -> str:
        """A meter can move, so it is the point that had it on that day."""

        def is_there(point: str) -> bool:
            contract, register = self._repo.contract(point), self._repo.meter(point).register_on(reading.day)
            is_supplied = contract and contract.spells_in(reading.days or Period(reading.day, reading.day))
            return bool(is_supplied and register and bare_serial(register.installed.fact.serial) == serial)

        serial = bare_serial(reading.serial)
        if not (ever := sorted(self._ever_at.get(serial, ()))):
            raise NotFound("No meter {serial} is on record. Record it at its point first.", reading.serial).at(
                reading.place
            )
        points = ever if len(ever) == 1 else list(filter(is_there, ever))
        if len(points) != 1:
            values = reading.serial, listed(points or ever), reading.day
            raise InvalidInput(
                "Meter {serial} is on record at {points}, so its point on {day} is unclear. Add a column of points.",
                *values,
            ).at(reading.place)
        return points[0]


def _bare_name(name: str) -> str:
    """Without its legal form."""
    return " ".join(re.findall(r"\w+", re.sub(r"\b(spol\.? )?(s\.? ?r\.? ?o|a\. ?s)\b\.?$", "", folded(name))))
