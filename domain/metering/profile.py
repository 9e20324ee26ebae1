"""A point's quarter-hours over time. Bills read its days' summaries; few things need the values themselves."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby

import numpy as np

from domain.events import Event, Fact
from domain.facts.meter import Energy
from domain.metering.month import DaySummary, MonthSummary, ProfileMonth, fold_month
from domain.metering.series import Channel, Series, energy, moment_of, power, runs_of, slots_of, spoken
from domain.metering.usage import Span
from domain.period import DAY, Period, month_of
from domain.streams import profile_stream

GAPS_NAMED = 5

Summaries = Callable[[int | None], Mapping[date, MonthSummary]]
"""Those of one year, or of all, by each month's first day."""


class Profile:
    def __init__(self, point: str, summaries: Summaries, stream: Callable[[str], Sequence[Event[Fact]]]) -> None:
        self.point, self._summaries, self._stream = point, summaries, stream
        self._years: dict[int, Mapping[date, MonthSummary]] = {}
        self._months: dict[date, ProfileMonth] = {}

    @property
    def extent(self) -> Period | None:
        months = self._summaries(None)
        return Period(min(months), month_of(max(months)).last) if months else None

    def spans_in(self, period: Period) -> list[Span]:
        """Only days that have every active quarter-hour."""
        return [span for days in period.by_month() for span in self._spans_within_month(days)]

    def month(self, day: date) -> ProfileMonth:
        month = month_of(day)
        if month.first not in self._months:
            events = self._stream(profile_stream(self.point, day)) if self._summary(day) else ()
            self._months[month.first] = fold_month(month, events)
        return self._months[month.first]

    def series(self, period: Period) -> Series:
        series = Series.empty(slots_of(period))
        for days in period.by_month():
            series.lay(self.month(days.first).series)
        return series

    def gaps_in(self, period: Period, channel: Channel) -> str:
        """A sentence to append that names the missing quarter-hours, if some of these days have others."""
        if not any(self._summary(days.first) for days in period.by_month()):
            return ""
        series = self.series(period)
        if not series.present[channel].any():
            return ""
        gaps = [
            f"{spoken(series.start + a)} to {spoken(series.start + b)}" for a, b in runs_of(~series.present[channel])
        ]
        more = f", and in {len(gaps) - GAPS_NAMED} more gaps" if len(gaps) > GAPS_NAMED else ""
        count = np.count_nonzero(~series.present[channel])
        return f" Its profile lacks {count} of the quarter-hours: {', '.join(gaps[:GAPS_NAMED])}{more}."

    def _summary(self, day: date) -> MonthSummary | None:
        if day.year not in self._years:
            self._years[day.year] = self._summaries(day.year)
        return self._years[day.year].get(day.replace(day=1))

    def _spans_within_month(self, period: Period) -> Iterator[Span]:
        if (summary := self._summary(period.first)) is None:
            return
        first = period.first
        for _, same in groupby(summary.days[first.day - 1 : period.last.day], lambda day: (day.complete, day.partial)):
            days = list(same)
            if _has(days[0].complete, Channel.ACTIVE):
                yield _span(Period(first, first + DAY * (len(days) - 1)), days, summary)
            first += DAY * len(days)


def _has(bits: int, channel: Channel) -> bool:
    return bool(bits >> channel & 1)


def _span(period: Period, days: Sequence[DaySummary], summary: MonthSummary) -> Span:
    complete, partial, highest = days[0].complete, days[0].partial, max(days, key=lambda day: day.peak)
    day_bits = (1 << period.days) - 1 << period.first.day - 1
    return Span(
        period,
        Energy(total=energy(sum(day.active for day in days))),
        frozenset(position for position, bits in summary.sources if bits & day_bits),
        peak_kw=power(highest.peak),
        inductive_kvarh=energy(sum(day.inductive for day in days)) if _has(complete, Channel.INDUCTIVE) else None,
        capacitive_kvarh=energy(sum(day.capacitive for day in days)) if _has(complete, Channel.CAPACITIVE) else None,
        export_peak_kw=power(max(day.export_peak for day in days))
        if _has(complete | partial, Channel.EXPORT)
        else None,
        peak_at=moment_of(highest.peak_slot),
        estimated=any(day.estimated for day in days),
        partial=frozenset(channel for channel in Channel if _has(partial, channel)),
    )
