"""Facts about what a supply point used. They have a stream apart from its contract."""

from dataclasses import dataclass
from decimal import Decimal

from domain.events import Fact
from domain.period import Period
from domain.streams import meter_stream


@dataclass(frozen=True)
class Energy:
    """kWh as one total, or in the high and low bands."""

    total: Decimal | None = None
    vt: Decimal | None = None
    nt: Decimal | None = None

    def __str__(self) -> str:
        return f"{self.total:f} kWh" if self.total is not None else f"{self.vt:f} kWh in VT and {self.nt:f} kWh in NT"


@dataclass(frozen=True, kw_only=True)
class UsageRecorded(Fact):
    """A later event for the same days corrects an earlier one."""

    TOPIC = "UsageRecorded"
    point: str
    period: Period
    kwh: Energy
    peak_kw: Decimal | None = None
    inductive_kvarh: Decimal | None = None
    capacitive_kvarh: Decimal | None = None
    export_peak_kw: Decimal | None = None

    @property
    def stream(self) -> str:
        return meter_stream(self.point)

    @property
    def about(self) -> Period:
        return self.period

    @property
    def summary(self) -> str:
        peak = "" if self.peak_kw is None else f", with a peak of {self.peak_kw:f} kW"
        return f"{self.point} used {self.kwh} over {self.period}{peak}."
