"""What an import says about itself."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from domain.kernel.events import SourceFile
from domain.kernel.messages import Message
from domain.metering.series import Channel
from infra.files.tables.rows import Remarks
from infra.progress import Progress
from projections.invoicing.moved import MovedBill


@dataclass(frozen=True)
class Intent:
    """Who imports a file and why, and whether only to see what it would do."""

    actor: str
    reason: str | None = None
    dry_run: bool = False
    progress: Progress = lambda *_: None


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

    @property
    def new_events(self) -> int:
        return sum(point.new_events for point in self.points)
