"""Meter data, as it was known at one position."""

from abc import abstractmethod
from collections.abc import Mapping
from datetime import date
from functools import partial

from domain.contracts.repository import ContractRepository
from domain.kernel.streams import meter_stream
from domain.metering.meter import Meter, TotalsAndReadings
from domain.metering.month import MonthSummary
from domain.metering.profile import Profile


class MeterRepository(ContractRepository):
    """Folds each meter once. It holds all that a bill needs."""

    def __init__(self, position: int) -> None:
        super().__init__(position)
        self._meters: dict[str, Meter] = {}

    @abstractmethod
    def month_summaries(self, point: str, year: int | None) -> Mapping[date, MonthSummary]:
        """The summaries of a point's profile, for one year or for all, by each month's first day."""

    def meter(self, point: str) -> Meter:
        if point not in self._meters:
            events, profile = (
                self.stream(meter_stream(point)),
                Profile(point, partial(self.month_summaries, point), self.stream),
            )
            self._meters[point] = Meter(point, self.folded(partial(TotalsAndReadings, events), events), profile)
        return self._meters[point]

    def forget_meters(self) -> None:
        """They refer back to this repository, so without this only the garbage collector could free it, slowly."""
        self._meters.clear()
