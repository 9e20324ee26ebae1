"""A month of a point's quarter-hours, and the summary of its days that bills read instead."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from domain.events import Event, Fact, of_kind, standing
from domain.facts.meter import ProfileRecorded
from domain.metering.series import Channel, Integers, Mask, Quality, Series, first_slot, slots_of
from domain.period import DAY, Period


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


@dataclass(frozen=True)
class MonthSummary:
    days: Sequence[DaySummary]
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

    def summary(self) -> MonthSummary:
        series = self.series
        edges = (
            np.array([first_slot(self.month.first + DAY * day) for day in range(self.month.days + 1)]) - series.start
        )
        starts, bits = edges[:-1], 1 << np.arange(len(Channel))
        counts = np.add.reduceat(series.present.astype(np.int64), starts, axis=1)
        complete = counts == np.diff(edges)
        estimated = np.logical_or.reduceat(series.quality == Quality.ESTIMATED, starts, axis=1)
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
            for position in np.unique(self.positions).tolist()
            if position
        ]
        return MonthSummary([DaySummary(*day) for day in np.column_stack(columns).tolist()], sources)


def fold_month(month: Period, events: Sequence[Event[Fact]]) -> ProfileMonth:
    series = Series.empty(slots_of(month))
    positions, corrected = np.zeros_like(series.values), np.zeros(len(series.slots), np.bool_)
    for event in of_kind(ProfileRecorded, standing(events)):
        later = event.fact.series
        columns = slice(later.start - series.start, later.slots.stop - series.start)
        earlier = series.part(later.slots)
        corrected[columns] |= (earlier.present & later.present & (earlier.values != later.values)).any(axis=0)
        positions[:, columns][later.present] = event.position
        series.lay(later)
    return ProfileMonth(month, series, positions, corrected)
