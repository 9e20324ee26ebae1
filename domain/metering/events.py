"""Facts about what a supply point used. They have streams apart from its contract."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Literal

from domain.kernel.events import Fact, SourceFile
from domain.kernel.period import Period
from domain.kernel.slots import day_of, moment_of, slot_at, spoken
from domain.kernel.streams import meter_stream, profile_stream
from domain.metering.series import Channel, Series, energy, exact_sum

Band = Literal["total", "vt", "nt"]


@dataclass(frozen=True)
class Energy:
    """kWh or dials: as one total, or in the high and low bands."""

    total: Decimal | None = None
    vt: Decimal | None = None
    nt: Decimal | None = None

    @property
    def bands(self) -> dict[Band, Decimal]:
        given: dict[Band, Decimal | None] = {"total": self.total, "vt": self.vt, "nt": self.nt}
        return {band: value for band, value in given.items() if value is not None}

    def __str__(self) -> str:
        return f"{self.total:f}" if self.total is not None else f"{self.vt:f} (VT) and {self.nt:f} (NT)"


@dataclass(frozen=True, kw_only=True)
class MeterFact(Fact):
    point: str
    source: SourceFile | None = field(default=None, compare=False)
    estimated_from: Period | None = None
    """The earlier days that an estimate was made from."""

    @property
    def stream(self) -> str:
        return meter_stream(self.point)

    @property
    def _origin(self) -> str:
        estimate = f", estimated from {self.estimated_from}" if self.estimated_from else ""
        return estimate + (f", by the file {self.source.name}" if self.source else "")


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
    def summary(self) -> str:
        peak = "" if self.peak_kw is None else f", with a peak of {self.peak_kw:f} kW"
        return f"{self.point} used {'about ' * self.estimated}{self.kwh} kWh over {self.period}{peak}{self._origin}."


@dataclass(frozen=True, kw_only=True)
class MeterInstalled(MeterFact):
    """The dials are those at the start of the day."""

    TOPIC = "MeterInstalled"
    day: date
    serial: str
    dials: Energy
    multiplier: int = 1
    digits: int | None = None
    removed_dials: Energy | None = None
    removed_rolled_over: bool = False

    @property
    def about(self) -> Period:
        return Period(self.day, self.day)

    @property
    def summary(self) -> str:
        times = f", multiplied by {self.multiplier}" if self.multiplier != 1 else ""
        removed = f"; the one that it replaces showed {self.removed_dials}" if self.removed_dials else ""
        return f"{self.point} has meter {self.serial} from {self.day}, showing {self.dials}{times}{removed}."


@dataclass(frozen=True, kw_only=True)
class ReadingRecorded(MeterFact):
    """The dials are those at the end of the day."""

    TOPIC = "ReadingRecorded"
    day: date
    dials: Energy
    rolled_over: bool = False

    @property
    def about(self) -> Period:
        return Period(self.day, self.day)

    @property
    def summary(self) -> str:
        rolled = ", after rolling over" if self.rolled_over else ""
        return f"The meter of {self.point} showed {self.dials} on {self.day}{rolled}{self._origin}."


@dataclass(frozen=True, kw_only=True)
class ProfileRecorded(MeterFact):
    """Quarter-hours within one month, which has a stream of its own."""

    TOPIC = "ProfileRecorded"
    start: datetime
    count: int
    packed: bytes = field(default=b"", repr=False)

    @property
    def slots(self) -> range:
        return range(slot_at(self.start), slot_at(self.start) + self.count)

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
    def summary(self) -> str:
        channels, kwh = self.series.channels, energy(exact_sum(self.series.values[Channel.ACTIVE]))
        held = ", ".join(map(str, channels)) + (f"; {kwh:f} kWh" if Channel.ACTIVE in channels else "")
        first, end = spoken(self.slots.start), spoken(self.slots.stop)
        return f"{self.point} has quarter-hours from {first} to {end} ({held}){self._origin}."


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
