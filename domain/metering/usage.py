"""What a supply point used on some days, from the spans on record."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from operator import attrgetter

from domain.kernel.energy import Band, Energy
from domain.kernel.errors import DataMissing, NotRead
from domain.kernel.exact import ZERO, Fraction, rounded_fraction
from domain.kernel.messages import Formula, Message, Words, listed
from domain.kernel.period import DAY, Period
from domain.kernel.provenance import NO_PROVENANCE, Provenance
from domain.metering.series import Channel

INTERPOLATED_PLACES = 3
_PEAK, _INDUCTIVE, _CAPACITIVE = map(attrgetter, ("peak_kw", "inductive_kvarh", "capacitive_kvarh"))

GapTeller = Callable[[Period, Channel], Words]
MeteredDays = Callable[[Period], tuple[list[Period], Provenance]]


def all_days(period: Period) -> tuple[list[Period], Provenance]:
    return [period], NO_PROVENANCE


@dataclass(slots=True)
class Span:
    """Totals for consecutive days. Nothing is known of how they fall within it."""

    period: Period
    kwh: Energy
    sources: frozenset[int]
    peak_kw: Decimal | None = None
    inductive_kvarh: Decimal | None = None
    capacitive_kvarh: Decimal | None = None
    export_peak_kw: Decimal | None = None
    estimated: bool = False
    peak_at: datetime | None = None
    """Only a profile knows when its peak fell."""
    partial: frozenset[Channel] = frozenset()
    """The channels of a profile that have gaps."""
    is_read: bool = False
    """From two readings, which may have a pause in the supply between them. A total states its own days."""

    @property
    def is_profile(self) -> bool:
        return self.peak_at is not None


@dataclass(slots=True)
class Measure:
    """A quantity, how it came about, and what it rests on."""

    value: Fraction
    words: Message
    provenance: Provenance
    estimated: bool = False
    at: datetime | None = None
    """When a peak's quarter-hour began."""


def peak_measure(kw: Decimal, at: datetime | None, provenance: Provenance, estimated: bool) -> Measure:
    value = Fraction(kw)
    words = Message("{value} kW at {at}", value, at) if at else Formula("{} kW", value)
    return Measure(value, words, provenance, estimated, at)


class Usage:
    """The spans that touch a period. Asking for what they lack raises `DataMissing`."""

    def __init__(
        self,
        point: str,
        period: Period,
        spans: Sequence[Span],
        gaps_in: GapTeller = lambda *_: "",
        metered_days: MeteredDays = all_days,
    ) -> None:
        self.point, self.period, self.spans, self._gaps_in = point, period, spans, gaps_in
        is_one_span = len(spans) == 1 and spans[0].period.covers(period)
        if not is_one_span and (gaps := period.without([span.period for span in spans])):
            raise NotRead(
                "Point {point} has no meter data for {gaps}.{details}",
                point,
                listed(gaps),
                gaps_in(gaps[0], Channel.ACTIVE),
            )
        self.provenance, self.is_estimated, self.is_split = NO_PROVENANCE, False, False
        self.has_reactive = False
        """Whether anything is known of reactive energy, even in part."""
        self._metered_days = metered_days
        self._split: dict[Period, list[Period]] = {}
        """For each span whose energy falls partly outside the period, the days that it falls on."""
        for span in spans:
            own = Provenance((), (), span.sources)
            self.provenance = own if self.provenance is NO_PROVENANCE else self.provenance | own
            self.is_estimated |= span.estimated
            if span.partial or span.inductive_kvarh is not None or span.capacitive_kvarh is not None:
                self.has_reactive = True
            if not period.covers(span.period):
                days, pauses = (metered_days if span.is_read else all_days)(span.period)
                self.provenance |= pauses
                if not (days and all(map(period.covers, days))):
                    self._split[span.period], self.is_split = days or [span.period], True

    def with_spans(self, spans: Sequence[Span]) -> "Usage":
        return Usage(self.point, self.period, spans, self._gaps_in, self._metered_days)

    def kwh(self, band: Band = "total") -> Measure:
        if band != "total":
            self._require(Message("split into VT and NT"), lambda span: span.kwh.vt)
        return self._summed([(span, kwh) for span in self.spans for kwh in _registers(span.kwh, band)], "kWh")

    def peak(self) -> Measure:
        self._require(Message("peak"), _PEAK)
        for span in self.spans if self.is_split else ():
            if span.period in self._split:
                raise DataMissing(
                    "The peak of point {point} is on record for {period} as a whole, and cannot be split for {other}."
                    " Record the usage of those days apart.",
                    self.point,
                    span.period,
                    self.period,
                )
        highest = max(self.spans, key=_PEAK)
        return peak_measure(highest.peak_kw or Decimal(0), highest.peak_at, self.provenance, self.is_estimated)

    def export_peak(self) -> Measure | None:
        peaks = [span.export_peak_kw for span in self.spans if span.export_peak_kw is not None]
        return peak_measure(max(peaks), None, self.provenance, self.is_estimated) if peaks else None

    def inductive(self) -> Measure | None:
        return self._reactive(Channel.INDUCTIVE, _INDUCTIVE)

    def capacitive(self) -> Measure | None:
        return self._reactive(Channel.CAPACITIVE, _CAPACITIVE)

    def _reactive(self, channel: Channel, kvarh_of: Callable[[Span], Decimal | None]) -> Measure | None:
        """A reactive channel's kVArh, or None if no day has any.

        Some days without it would understate the month: an error.
        """
        parts, has_gaps = [], False
        for span in self.spans:
            has_gaps = has_gaps or channel in span.partial
            if (kvarh := kvarh_of(span)) is not None:
                parts.append((span, kvarh))
        if not (parts or has_gaps):
            return None
        if len(parts) < len(self.spans):
            self._require(Formula("{} kVArh", channel), kvarh_of, channel)
        return self._summed(parts, "kVArh")

    def _require(
        self, what: Message, value_of: Callable[[Span], Decimal | None], channel: Channel | None = None
    ) -> None:
        if None in map(value_of, self.spans):
            lacking = self.period.without(span.period for span in self.spans if value_of(span) is not None)
            gaps = self._gaps_in(lacking[0], channel) if channel else ""
            raise DataMissing(
                "The meter data of point {point} has no {what} for {lacking}.{gaps}",
                self.point,
                what,
                listed(lacking),
                gaps,
            )

    def _summed(self, parts: Sequence[tuple[Span, Decimal]], unit: str) -> Measure:
        whole = ZERO
        for span, amount in parts:
            if not self.is_split or span.period not in self._split:
                whole += Fraction(amount)
        if not self.is_split:
            return Measure(whole, Formula("{} {}", whole, unit), self.provenance, self.is_estimated)
        terms: list[Message]
        value, terms = whole, [Formula("{}", whole)] if whole else []
        for span, amount in parts:
            if days := self._split.get(span.period):
                before, until = _days_until(days, self.period.first - DAY), _days_until(days, self.period.last)
                count = sum(each.days for each in days)
                value += _running_total(amount, until, count) - _running_total(amount, before, count)
                terms.append(Message("{amount} × {days}/{other} days", amount, until - before, count))

        return Measure(value, Formula("{} {} ({})", value, unit, listed(terms, " + ")), self.provenance, estimated=True)


def _registers(energy: Energy, band: Band) -> list[Decimal]:
    registers = (energy.total, energy.vt, energy.nt) if band == "total" else (getattr(energy, band),)
    return [kwh for kwh in registers if kwh is not None]


def _days_until(days: Sequence[Period], last: date) -> int:
    return sum(max((min(each.last, last) - each.first).days + 1, 0) for each in days)


def _running_total(amount: Decimal, days_gone: int, days: int) -> Fraction:
    """Rounding the running total, not the part, makes the parts of a span add up."""
    exact = Fraction(amount) * days_gone / days
    return exact if days_gone == days else min(rounded_fraction(exact, INTERPOLATED_PLACES), Fraction(amount))
