"""A month of a point's quarter-hours, and the summary of its days that bills read instead."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from domain.kernel.events import Event, Fact, of_kind, standing
from domain.kernel.period import DAY, Period
from domain.kernel.slots import first_slot, slots_of
from domain.metering.events import ProfileRecorded
from domain.metering.series import Channel, Integers, Mask, Quality, Series


class DaySummary(NamedTuple):
    """Whole numbers only. `complete`, `partial` and `estimated` have a bit for each channel."""

    complete: int
    partial: int
    estimated: int
    active: int
    inductive: int
    capacitive: int
    peak: int
    peak_slot: int
    export_peak: int


def together(days: Sequence[DaySummary]) -> DaySummary:
    """One summary of several days that have the same channels."""
    _, _, estimated, active, inductive, capacitive, peaks, _, export_peaks = zip(*days, strict=True)
    return days[peaks.index(max(peaks))]._replace(
        estimated=reduce(or_, estimated),
        active=sum(active),
        inductive=sum(inductive),
        capacitive=sum(capacitive),
        export_peak=max(export_peaks),
    )


@dataclass(slots=True)
class MonthSummary:
    whole: DaySummary | None
    """All its days together, if they have the same channels. Most bills need no more."""
    days: Callable[[], Sequence[DaySummary]]
    sources: Sequence[tuple[int, int]]
    """Each event whose values still count, with a bit for each day on which they do."""


@dataclass(frozen=True, eq=False)
class ProfileMonth:
    """A fold of one month's stream: each event replaces the quarter-hours that it holds."""

    month: Period
    series: Series
    positions: Integers
    """Of the event that gave each value."""
    corrected: Mask
    """The slots in which a value replaced another."""
    laid: list[int]
    """The positions of the events that were folded."""

    def summary(self) -> MonthSummary:
        series = self.series
        edges = _day_edges(self.month)
        starts, bits = edges[:-1], 1 << np.arange(len(Channel))
        counts = np.add.reduceat(series.present, starts, axis=1, dtype=np.uint8)
        complete = counts == np.diff(edges)
        estimated = np.logical_or.reduceat(series.quality == Quality.ESTIMATED.value, starts, axis=1)
        sums, peaks = np.add.reduceat(series.values, starts, axis=1), np.maximum.reduceat(series.values, starts, axis=1)
        at_peak = np.flatnonzero(series.values[Channel.ACTIVE] == np.repeat(peaks[Channel.ACTIVE], np.diff(edges)))
        columns = (
            *(bits @ flags for flags in (complete, (counts > 0) & ~complete, estimated)),
            *sums[: Channel.EXPORT],
            peaks[Channel.ACTIVE],
            at_peak[np.searchsorted(at_peak, starts)] + series.start,
            peaks[Channel.EXPORT],
        )
        day_bits = 1 << np.arange(self.month.days)
        sources = [
            (position, int(day_bits @ np.logical_or.reduceat((self.positions == position).any(axis=0), starts)))
            for position in self.laid
        ]
        days = list(map(DaySummary._make, np.array(columns).T.tolist()))
        whole = together(days) if len({(day.complete, day.partial) for day in days}) == 1 else None
        return MonthSummary(whole, lambda: days, [source for source in sources if source[1]])


@lru_cache(maxsize=256)
def _day_edges(month: Period) -> Integers:
    """Where each day begins among the month's slots, and where the last one ends."""
    return np.array([first_slot(month.first + DAY * day) - first_slot(month.first) for day in range(month.days + 1)])


def fold_month(month: Period, events: Sequence[Event[Fact]]) -> ProfileMonth:
    series = Series.empty(slots_of(month))
    positions, corrected = np.zeros(series.values.shape, np.int64), np.zeros(len(series.slots), np.bool_)
    laid = of_kind(ProfileRecorded, standing(events))
    for event in laid:
        later = event.fact.series
        columns = slice(later.start - series.start, later.slots.stop - series.start)
        if event is not laid[0]:
            earlier = series.part(later.slots)
            corrected[columns] |= (earlier.present & later.present & (earlier.values != later.values)).any(axis=0)
        np.copyto(positions[:, columns], event.position, where=later.present)
        series.lay(later)
    return ProfileMonth(month, series, positions, corrected, [event.position for event in laid])
