"""A point's quarter-hours over time. Bills read its days' summaries; few things need the values themselves."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby
from operator import itemgetter

import numpy as np

from domain.kernel.energy import Energy
from domain.kernel.events import Event, Fact
from domain.kernel.messages import Message, Words, listed
from domain.kernel.period import DAY, Period, month_of
from domain.kernel.slots import moment_of, slots_of
from domain.kernel.streams import profile_stream
from domain.metering.month import DaySummary, MonthSummary, ProfileMonth, fold_month, together
from domain.metering.series import Channel, Series, energy, power, runs_of
from domain.metering.usage import Span

GAPS_NAMED = 5
_POSITION = itemgetter(0)
_ACTIVE, _INDUCTIVE, _CAPACITIVE, _EXPORT = (1 << channel for channel in Channel)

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
        """The period's use as spans, of only those days that have every active quarter-hour."""
        spans: list[Span] = []
        for days in period.by_month():
            if (summary := self._summary(days.first)) is None:
                continue
            if not (summary.whole and days.is_whole_months):
                spans += _spans_by_day(summary, days)
            elif summary.whole.complete & _ACTIVE:
                spans.append(_span(days, summary.whole, frozenset(map(_POSITION, summary.sources))))
        return spans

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

    def gaps_in(self, period: Period, channel: Channel) -> Words:
        """A sentence to append that names the missing quarter-hours, if some of these days have others."""
        if not any(self._summary(days.first) for days in period.by_month()):
            return ""
        series = self.series(period)
        if not series.present[channel].any():
            return ""
        runs = [map(moment_of, np.add(series.start, run)) for run in runs_of(~series.present[channel])]
        gaps = [Message("{first} to {last}", *ends) for ends in runs]
        more = Message(", and in {count} more gaps", len(gaps) - GAPS_NAMED) if len(gaps) > GAPS_NAMED else ""
        count = np.count_nonzero(~series.present[channel])
        return Message(
            " Its profile lacks {count} of the quarter-hours: {gaps}{more}.", count, listed(gaps[:GAPS_NAMED]), more
        )

    def _summary(self, day: date) -> MonthSummary | None:
        if day.year not in self._years:
            self._years[day.year] = self._summaries(day.year)
        return self._years[day.year].get(month_of(day).first)


def _spans_by_day(summary: MonthSummary, period: Period) -> Iterator[Span]:
    first, own = period.first, summary.days()[period.first.day - 1 : period.last.day]
    for _, same in groupby(own, lambda day: (day.complete, day.partial)):
        days = list(same)
        if days[0].complete & _ACTIVE:
            day_bits = (1 << len(days)) - 1 << first.day - 1
            sources = frozenset(position for position, bits in summary.sources if bits & day_bits)
            yield _span(Period(first, first + DAY * (len(days) - 1)), together(days), sources)
        first += DAY * len(days)


def _span(period: Period, figures: DaySummary, sources: frozenset[int]) -> Span:
    complete, partial = figures.complete, figures.partial
    return Span(
        period,
        Energy(energy(figures.active)),
        sources,
        power(figures.peak),
        energy(figures.inductive) if complete & _INDUCTIVE else None,
        energy(figures.capacitive) if complete & _CAPACITIVE else None,
        power(figures.export_peak) if (complete | partial) & _EXPORT else None,
        bool(figures.estimated),
        moment_of(figures.peak_slot),
        frozenset(channel for channel in Channel if partial >> channel & 1) if partial else frozenset(),
    )
