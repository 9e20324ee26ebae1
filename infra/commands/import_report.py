"""What an import says about itself."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from domain.kernel.events import SourceFile
from domain.kernel.messages import Formula, Message, Worded, Words
from domain.metering.series import Channel
from infra.files.tables.remarks import Remarks
from infra.files.tables.understanding import Understanding
from infra.progress import Progress
from projections.invoicing.moved import MovedBill


@dataclass(frozen=True)
class Intent:
    """Who imports a file and why, and whether only to see what it would do."""

    actor: str
    reason: str | None = None
    dry_run: bool = False
    progress: Progress = lambda *_: None
    is_strict: bool = False
    """Every doubt about a table is a refusal."""
    confirms: bool = False
    """The tables are read rightly, whatever the doubts, and their layouts are to be remembered."""
    show: Callable[[Understanding[Any]], None] = lambda _: None
    """It is told how each file of tables was understood, also one that is refused."""


@dataclass(frozen=True)
class PointSummary:
    point: str
    first_day: date
    last_day: date
    new_events: int
    channels: list[Channel] = field(default_factory=list)
    kwh: Decimal | None = None
    peak_kw: Decimal | None = None
    peak_at: datetime | None = None
    missing: int = 0
    """Quarter-hours of its days that have no active value in the file."""
    estimated: int = 0
    gaps: dict[Channel, int] = field(default_factory=dict)
    """The same for each of its channels."""
    summaries: list[Message] = field(default_factory=list)
    """What a list of points says of it. Only a dry run tells."""


@dataclass(frozen=True)
class Difference(Worded):
    """What a list says of a point that is on record with something else."""

    point: str
    label: Words
    before: object
    after: object
    is_offered: bool = True
    """Whether the import can record it. A handover or another meter needs the dials, which a list lacks."""

    @property
    def message(self) -> Message:
        return Formula("{}, {}: {} → {}", self.point, self.label, self.before or "–", self.after or "–")


@dataclass(frozen=True)
class Report:
    file: SourceFile
    """The first that was given."""
    dry_run: bool
    files: list[SourceFile] = field(default_factory=list)
    """All that were read, an archive's one by one."""
    remarks: Remarks = field(default_factory=Remarks)
    points: list[PointSummary] = field(default_factory=list)
    moved_bills: list[MovedBill] = field(default_factory=list)
    """Only a dry run looks for them."""
    differences: list[Difference] = field(default_factory=list)
    confirmed: list[str] = field(default_factory=list)
    """The networks for which a layout was confirmed."""

    @property
    def new_events(self) -> int:
        return sum(point.new_events for point in self.points)
