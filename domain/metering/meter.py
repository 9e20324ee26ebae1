"""The meter aggregate: which of a point's totals, readings and quarter-hours counts for each day."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise, takewhile
from typing import assert_never, cast

from domain.kernel.energy import Energy
from domain.kernel.events import Event, Stream, standing
from domain.kernel.exact import ZERO, Fraction, decimal, rounded
from domain.kernel.messages import Formula, Message, listed
from domain.kernel.period import Period, hull
from domain.kernel.provenance import NO_PROVENANCE
from domain.metering.events import (
    AnyMeterFact,
    MeterInstalled,
    ProfileRecorded,
    ReadingRecorded,
    UsageConfirmed,
    UsageRecorded,
)
from domain.metering.profile import Profile
from domain.metering.registers import Register, registers
from domain.metering.usage import Measure, MeteredDays, Span, Usage, all_days

COMPARED_PLACES = 3
_EXTRAS = {"peak_kw": max, "inductive_kvarh": sum, "capacitive_kvarh": sum, "export_peak_kw": max}
_NAMES = {"kwh": "kWh", "vt": Message("kWh in VT"), "peak_kw": Message("kW of peak")}
_NAMES |= {"inductive_kvarh": Message("inductive kVArh"), "capacitive_kvarh": Message("capacitive kVArh")}
_NAMES |= {"export_peak_kw": Message("kW of export")}


@dataclass(frozen=True)
class Disagreement:
    """Two kinds of meter data that differ for the same days, and which of them is billed."""

    period: Period
    difference: Message
    outcome: Message
    sources: frozenset[int]


class TotalsAndReadings:
    """A fold of the meter's stream: its totals and readings."""

    def __init__(self, events: Stream) -> None:
        self.events = standing(events)
        self.totals: dict[Period, Event[UsageRecorded]] = {}
        self.confirmations: list[Event[UsageConfirmed]] = []
        dials = []
        for event in self.events:
            match fact := cast(AnyMeterFact, event.fact):
                case UsageRecorded():
                    self.totals[fact.period] = event
                case MeterInstalled() | ReadingRecorded():
                    dials.append(event)
                case UsageConfirmed():
                    self.confirmations.append(event)
                case ProfileRecorded():
                    raise AssertionError("Each month of a profile has a stream of its own.")
                case _:
                    assert_never(fact)
        self.registers = registers(dials) if dials else []
        read = [span for register in self.registers for span in register.spans()]
        self.spans = [*map(_span, self.totals.values()), *read]
        self.holding, self.displaced = _without_overlaps(self.spans)


class Meter:
    def __init__(
        self, point: str, stated: TotalsAndReadings, profile: Profile, metered_days: MeteredDays = all_days
    ) -> None:
        self.point, self.stated, self.profile, self._metered_days = point, stated, profile, metered_days
        self.events, self.totals, self.registers = stated.events, stated.totals, stated.registers
        self.stated_spans, self._coarse, self._displaced = stated.spans, stated.holding, stated.displaced
        self._usages: dict[Period, Usage] = {}
        self._held: dict[Period, Span | None] = {}

    @property
    def extent(self) -> Period | None:
        periods = [*(span.period for span in self._coarse), *filter(None, [self.profile.extent])]
        return hull(periods) if periods else None

    def register_on(self, day: date) -> Register | None:
        """The meter that was installed last by that day."""
        return next((register for register in reversed(self.registers) if register.installed.fact.day <= day), None)

    def began_with(self, day: date, dials: Energy) -> bool:
        """Whether a reading would only repeat the dials that the point's first meter was installed with."""
        return any((each.marks[0].day, each.marks[0].dials) == (day, dials) for each in self.registers[:1])

    def spans_in(self, period: Period) -> list[Span]:
        if not self._coarse:
            return self.profile.spans_in(period)
        first = bisect_left(self._coarse, period.first, key=lambda span: span.period.last)
        touching = takewhile(lambda span: span.period.first <= period.last, self._coarse[first:])
        held = [kept for span in touching if (kept := self._holding(span))]
        fine = [span for days in period.without(span.period for span in held) for span in self.profile.spans_in(days)]
        return sorted(held + fine, key=lambda span: span.period) if held else fine

    def usage(self, period: Period) -> Usage:
        if (usage := self._usages.get(period)) is None:
            usage = Usage(self.point, period, self.spans_in(period), self.profile.gaps_in, self._metered_days)
            self._usages[period] = usage
        return usage

    def kwh_on(self, days: Sequence[Period]) -> Measure:
        """The kWh that were used on these days, which need not follow each other."""
        parts = [self.usage(period).kwh() for period in days]
        kwh, provenance = sum((part.value for part in parts), ZERO), NO_PROVENANCE
        for part in parts:
            provenance |= part.provenance
        return Measure(kwh, Formula("{} kWh", kwh), provenance, any(part.estimated for part in parts))

    def disagreements(self, period: Period) -> Iterator[Disagreement]:
        for earlier, later in self._displaced:
            is_same = earlier.period == later.period
            found = _differences(later, [earlier]) if is_same else [Message("one is for {period}", earlier.period)]
            if earlier.period.touches(period) and found and not earlier.estimated:
                told = Message("Readings and totals disagree for {period}: {how}.", later.period, listed(found, "; "))
                yield Disagreement(later.period, told, Message("The later holds."), earlier.sources | later.sources)
        for span in self._coarse:
            fine = self.profile.spans_in(span.period) if span.period.touches(period) and not span.estimated else []
            if fine and (found := _differences(span, fine)):
                winner = Message("The totals hold.") if self._against_profile(span) else Message("The profile holds.")
                how = listed(found, "; ")
                told = Message("The totals and the profile disagree for {period}: {how}.", span.period, how)
                yield Disagreement(span.period, told, winner, span.sources.union(*(part.sources for part in fine)))

    def _holding(self, span: Span) -> Span | None:
        """What holds of a total, beside the profile. It is kept, since each month of a long span asks for it."""
        if span.period not in self._held:
            self._held[span.period] = self._against_profile(span)
        return self._held[span.period]

    def _against_profile(self, span: Span) -> Span | None:
        """What holds of a total. None if the profile takes its place, which needs all of its days."""
        fine = self.profile.spans_in(span.period)
        if span.period.without(part.period for part in fine):
            return span
        if span.estimated:
            return None
        if _differences(span, fine):
            return span if max(span.sources) > max(max(part.sources) for part in fine) else None
        own, theirs = _figures([span]), _figures(fine)
        if own.keys() <= theirs.keys():
            return None
        added = {name: decimal(theirs[name]) for name in theirs.keys() - own.keys()}
        return replace(span, **added, sources=span.sources.union(*(part.sources for part in fine)))  # type: ignore[arg-type]


def _span(event: Event[UsageRecorded]) -> Span:
    fact = event.fact
    extras = {name: getattr(fact, name) for name in _EXTRAS}
    return Span(fact.period, fact.kwh, frozenset({event.position}), **extras, estimated=fact.estimated)


def _without_overlaps(spans: Sequence[Span]) -> tuple[list[Span], list[tuple[Span, Span]]]:
    """The measured beats the estimated, then the later the earlier. Also gives each loser with its winner."""
    in_order = sorted(spans, key=lambda span: span.period)
    if not any(a.period.touches(b.period) for a, b in pairwise(in_order)):
        return in_order, []
    kept: list[Span] = []
    displaced = []
    for span in sorted(spans, key=lambda span: (span.estimated, -max(span.sources))):
        if winner := next((other for other in kept if other.period.touches(span.period)), None):
            displaced.append((span, winner))
        else:
            kept.append(span)
    return sorted(kept, key=lambda span: span.period), displaced


def _figures(spans: Sequence[Span]) -> dict[str, Fraction]:
    """What all these spans state, taken together."""
    figures = {"kwh": sum((_kwh(span.kwh) for span in spans), Fraction(0))}
    if all(span.kwh.vt is not None for span in spans):
        figures["vt"] = sum((Fraction(span.kwh.vt or 0) for span in spans), Fraction(0))
    for name, together in _EXTRAS.items():
        if all(getattr(span, name) is not None for span in spans):
            figures[name] = together([Fraction(getattr(span, name)) for span in spans])  # type: ignore[operator]
    return figures


def _kwh(energy: Energy) -> Fraction:
    return sum(map(Fraction, energy.bands.values()), Fraction(0))


def _differences(span: Span, others: Sequence[Span]) -> list[Message]:
    """Others that cover only some of its days disagree only by being more than the whole."""
    own, theirs = _figures([span]), _figures(others)
    is_part = bool(span.period.without(other.period for other in others))
    differences = []
    for name in (name for name in own if name in theirs):
        mine, other = rounded(own[name], COMPARED_PLACES), rounded(theirs[name], COMPARED_PLACES)
        if mine < other or (mine > other and not is_part):
            differences.append(Message("{own} against {other} {what}", decimal(mine), decimal(other), _NAMES[name]))
    return differences
