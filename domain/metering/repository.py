"""Meter data, as it was known at one position."""

from abc import abstractmethod
from collections.abc import Mapping
from datetime import date
from functools import partial

from domain.contracts.repository import ContractRepository
from domain.kernel.period import Period
from domain.kernel.provenance import Provenance
from domain.kernel.streams import meter_stream
from domain.metering.meter import Meter, TotalsAndReadings
from domain.metering.month import MonthSummary
from domain.metering.profile import Profile
from domain.metering.usage import all_days


class MeterRepository(ContractRepository):
    """Folds each meter once. It holds all that a bill needs."""

    ignores_pauses = False
    """Spread a span's energy over days without supply too. Only to recognise an invoice that was computed so."""

    def __init__(self, position: int) -> None:
        super().__init__(position)
        self._meters: dict[str, Meter] = {}

    @abstractmethod
    def month_summaries(self, point: str, year: int | None) -> Mapping[date, MonthSummary]:
        """The summaries of a point's profile, for one year or for all, by each month's first day."""

    def meter(self, point: str) -> Meter:
        if point not in self._meters:
            events = self.stream(meter_stream(point))
            stated = self.folded("meter", partial(TotalsAndReadings, events), events)
            profile = Profile(point, partial(self.month_summaries, point), self.stream)
            self._meters[point] = Meter(point, stated, profile, partial(self._metered_days, point))
        return self._meters[point]

    def _metered_days(self, point: str, period: Period) -> tuple[list[Period], Provenance]:
        contract = None if self.ignores_pauses else self.contract(point)
        return contract.metered_days(period) if contract else all_days(period)

    def forget_meters(self) -> None:
        """Drop the cached meters.

        They refer back to this repository, which else only the garbage collector could free, slowly.
        """
        self._meters.clear()
