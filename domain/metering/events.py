"""Facts about what a supply point used. They have streams apart from its contract."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Self

import numpy as np

from domain.kernel.energy import Energy
from domain.kernel.events import LEFT_OUT_IF_EMPTY, NO_LINKS, Audience, Fact, SourceFile, never, same
from domain.kernel.messages import Formula, Message, listed
from domain.kernel.period import DAY, Period
from domain.kernel.slots import day_of, moment_of, slot_at
from domain.kernel.streams import meter_stream, profile_stream
from domain.metering.series import Channel, Quality, Series, energy, exact_sum


@dataclass(frozen=True, kw_only=True)
class MeterFact(Fact):
    audience, links = Audience.SUPPLIED_CUSTOMER, NO_LINKS

    point: str
    source: SourceFile | None = field(default=None, compare=False)
    estimated_from: Period | None = None
    """The earlier days that an estimate was made from."""

    @property
    def stream(self) -> str:
        return meter_stream(self.point)

    @property
    @abstractmethod
    def measured_until(self) -> date | None:
        """The last day for which it claims a measurement."""

    def _told(self, what: Message, *more: object) -> Message:
        estimate = self.estimated_from and Message("estimated from {period}", self.estimated_from)
        file = self.source and Message("by the file {name}", self.source.name)
        return Formula("{}.", listed(filter(None, (what, *more, estimate, file))))


@dataclass(frozen=True, kw_only=True)
class UsageRecorded(MeterFact):
    """A later event for the same days corrects an earlier one."""

    TOPIC = "UsageRecorded"
    period: Period
    kwh: Energy
    peak_kw: Decimal | None = None
    inductive_kvarh: Decimal | None = None
    capacitive_kvarh: Decimal | None = None
    export_peak_kw: Decimal | None = None
    estimated: bool = False

    @property
    def about(self) -> Period:
        return self.period

    @property
    def summary(self) -> Message:
        kwh = Message("about {kwh}", self.kwh) if self.estimated else self.kwh
        peak = self.peak_kw is not None and Message("with a peak of {peak} kW", self.peak_kw)
        return self._told(Message("{point} used {kwh} kWh over {period}", self.point, kwh, self.period), peak)

    def supersedes(self, earlier: Self, /) -> bool:
        return self.period.touches(earlier.period)

    @property
    def measured_until(self) -> date | None:
        return None if self.estimated else self.period.last

    def clashes_with(self, other: Self, /) -> bool:
        return self.period != other.period and self.period.touches(other.period)


@dataclass(frozen=True, kw_only=True)
class MeterInstalled(MeterFact):
    """The dials are those at the start of the day."""

    TOPIC = "MeterInstalled"
    supersedes, clashes_with = same("day"), never
    day: date
    serial: str
    dials: Energy
    multiplier: int = 1
    digits: int | None = None
    removed_dials: Energy | None = None
    removed_rolled_over: bool = False

    @property
    def measured_until(self) -> date | None:
        """A new meter may be put on record ahead of its day, but the old one cannot have been read."""
        return self.day - DAY if self.removed_dials else None

    @property
    def about(self) -> Period:
        return Period(self.day, self.day)

    @property
    def summary(self) -> Message:
        told = Message("{point} has meter {serial} from {day}", self.point, self.serial, self.day)
        times = Message(", multiplied by {multiplier}", self.multiplier) if self.multiplier != 1 else ""
        removed = Message("; the one that it replaces showed {dials}", self.removed_dials) if self.removed_dials else ""
        return Formula("{}, {}{}{}.", told, Message("showing {dials}", self.dials), times, removed)


@dataclass(frozen=True, kw_only=True)
class ReadingRecorded(MeterFact):
    """The dials are those at the end of the day."""

    TOPIC = "ReadingRecorded"
    supersedes, clashes_with = same("day"), never
    day: date
    dials: Energy
    rolled_over: bool = False
    estimated: Annotated[bool, LEFT_OUT_IF_EMPTY] = False
    """As its file's status says. An estimate of the ledger's own has `estimated_from` instead."""

    @property
    def measured_until(self) -> date | None:
        return None if self.estimated or self.estimated_from else self.day

    @property
    def about(self) -> Period:
        return Period(self.day, self.day)

    @property
    def summary(self) -> Message:
        shown = Message("The meter of {point} showed {dials} on {day}", self.point, self.dials, self.day)
        return self._told(
            shown, self.rolled_over and Message("after rolling over"), self.estimated and Message("as an estimate")
        )


@dataclass(frozen=True, kw_only=True)
class ProfileRecorded(MeterFact):
    """Quarter-hours within one month, which has a stream of its own."""

    TOPIC = "ProfileRecorded"
    clashes_with = never
    start: datetime
    count: int
    packed: bytes = field(default=b"", repr=False)

    @property
    def slots(self) -> range:
        return range(slot_at(self.start), slot_at(self.start) + self.count)

    @property
    def measured_until(self) -> date | None:
        measured = np.flatnonzero((self.series.quality == Quality.MEASURED).any(axis=0))
        return day_of(self.slots[measured[-1]]) if measured.size else None

    @cached_property
    def series(self) -> Series:
        return Series.unpack(self.slots, self.packed)

    @property
    def stream(self) -> str:
        return profile_stream(self.point, self.about.first)

    @property
    def about(self) -> Period:
        return Period(day_of(self.slots[0]), day_of(self.slots[-1]))

    @property
    def summary(self) -> Message:
        channels, kwh = self.series.channels, energy(exact_sum(self.series.values[Channel.ACTIVE]))
        held = Formula("{}; {} kWh", listed(channels), kwh) if Channel.ACTIVE in channels else listed(channels)
        ends = moment_of(self.slots.start), moment_of(self.slots.stop)
        return self._told(Message("{point} has quarter-hours from {start} to {end} ({held})", self.point, *ends, held))

    def supersedes(self, earlier: Self, /) -> bool:
        shared = range(max(self.slots.start, earlier.slots.start), min(self.slots.stop, earlier.slots.stop))
        return bool(shared and (self.series.part(shared).present & earlier.series.part(shared).present).any())


@dataclass(frozen=True, kw_only=True)
class UsageConfirmed(Fact):
    """A clerk has checked the data that is on record for these days, however unlikely it looks."""

    TOPIC = "UsageConfirmed"
    audience, links = Audience.SUPPLIED_CUSTOMER, NO_LINKS
    supersedes = clashes_with = never
    point: str
    period: Period

    @property
    def stream(self) -> str:
        return meter_stream(self.point)

    @property
    def about(self) -> Period:
        return self.period

    @property
    def summary(self) -> Message:
        return Message("The use of {point} over {period} was confirmed as right.", self.point, self.period)


AnyMeterData = UsageRecorded | MeterInstalled | ReadingRecorded | ProfileRecorded
AnyMeterFact = AnyMeterData | UsageConfirmed


def profile_facts(
    point: str,
    series: Series,
    source: SourceFile | None = None,
    estimated_from: Period | None = None,
    handovers: Sequence[date] = (),
) -> list[ProfileRecorded]:
    """One for each month and customer, so that a tenant can be shown theirs without another's."""
    return [
        ProfileRecorded(
            point=point,
            start=moment_of(month.start),
            count=len(month.slots),
            packed=month.pack(),
            source=source,
            estimated_from=estimated_from,
        )
        for month in series.by_month(handovers)
    ]
