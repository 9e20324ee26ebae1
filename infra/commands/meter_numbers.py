"""Finding the point of a reading that names only its meter."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from domain.kernel.errors import InvalidInput, NotFound
from domain.kernel.events import of_kind
from domain.kernel.lazy import once
from domain.kernel.messages import listed
from domain.kernel.period import Period
from domain.metering.events import MeterInstalled
from infra.files.readings.against_meter import bare_serial
from infra.files.readings.table import Reading
from infra.store.repository import StoredRepository
from infra.store.search import EventFilter

BATCH = 5000


class MeterNumbers:
    def __init__(self, repo: StoredRepository) -> None:
        self._repo = repo

    def with_points(self, readings: Sequence[Reading]) -> list[Reading]:
        return [each if each.point or not each.serial else replace(each, point=self._point(each)) for each in readings]

    @once
    def _ever_at(self) -> dict[str, set[str]]:
        points = defaultdict(set)
        installed = self._repo.events_after(0, BATCH, EventFilter(types=[MeterInstalled.TOPIC]))
        for event in of_kind(MeterInstalled, installed):
            points[bare_serial(event.fact.serial)].add(event.fact.point)
        return points

    def _point(self, reading: Reading) -> str:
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
