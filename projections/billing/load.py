"""A point's profile by quarter-hour, day or month."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import Enum

import numpy as np

from domain.kernel.errors import LimitExceeded
from domain.kernel.period import DAY, Period
from domain.kernel.slots import moment_of, slots_of
from domain.metering.month import ProfileMonth
from domain.metering.profile import Profile
from domain.metering.series import Channel, Quality, Series, energy, power
from projections.billing.bill import LONGEST_PERIOD_DAYS

MOST_DAYS_BY_QUARTER_HOUR = 366


class Step(Enum):
    QUARTER_HOUR = "QUARTER_HOUR"
    DAY = "DAY"
    MONTH = "MONTH"


@dataclass(frozen=True, slots=True)
class Interval:
    """A stretch of a profile.

    Its figures are of the quarter-hours that it has, and None for a channel that has none.
    """

    month: ProfileMonth
    slots: range

    @property
    def _columns(self) -> slice:
        return slice(self.slots.start - self.month.series.start, self.slots.stop - self.month.series.start)

    @property
    def _series(self) -> Series:
        return self.month.series.part(self.slots)

    def energy(self, channel: Channel) -> Decimal | None:
        series = self._series
        return energy(series.values[channel].sum()) if series.quality[channel].any() else None

    def highest(self, channel: Channel) -> Decimal | None:
        series = self._series
        return power(series.values[channel].max()) if series.quality[channel].any() else None

    @property
    def peak_at(self) -> datetime | None:
        series = self._series
        active = np.where(series.present[Channel.ACTIVE], series.values[Channel.ACTIVE], -1)
        return moment_of(series.start + int(active.argmax())) if active.max() >= 0 else None

    @property
    def missing(self) -> int:
        return len(self.slots) - int(np.count_nonzero(self._series.quality[Channel.ACTIVE]))

    @property
    def estimated(self) -> bool:
        return bool((self._series.quality == Quality.ESTIMATED).any())

    @property
    def corrected(self) -> bool:
        return bool(self.month.corrected[self._columns].any())

    @property
    def sources(self) -> set[int]:
        return set(self.month.positions[:, self._columns].flatten().tolist()) - {0}


def load(profile: Profile, period: Period, step: Step) -> Iterator[Interval]:
    most = MOST_DAYS_BY_QUARTER_HOUR if step is Step.QUARTER_HOUR else LONGEST_PERIOD_DAYS
    if period.days > most:
        raise LimitExceeded(
            "A profile by {step} covers at most {most} days, and {period} has {days}.",
            step.value,
            most,
            period,
            period.days,
        )
    for days in period.by_month():
        month = profile.month(days.first)
        if step is Step.QUARTER_HOUR:
            yield from (Interval(month, range(slot, slot + 1)) for slot in slots_of(days))
        else:
            cuts = [days.first + DAY * count for count in range(days.days)] if step is Step.DAY else []
            yield from (Interval(month, slots_of(part)) for part in days.cut_at(cuts))
