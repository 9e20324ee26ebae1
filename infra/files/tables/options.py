"""What settles a file that is ambiguous by itself."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import timedelta, timezone, tzinfo
from decimal import Decimal
from zoneinfo import ZoneInfo

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import listed
from domain.metering.series import Quality
from infra.files.cells.folding import folded
from infra.files.cells.units import Unit, unit_in
from infra.files.tables.vocabulary import CHANNELS

CHOICES = {
    "stamp": ("start", "end"),
    "channel": tuple(CHANNELS),
    "decimal": ("comma", "point"),
    "dates": ("day-first", "month-first"),
    "negative": ("offtake", "export", "capacitive"),
    "titles": ("ignore",),
    "values": ("dials", "use"),
}
LARGEST_MULTIPLIER = 10**7
STATUSES = {"measured": Quality.MEASURED, "estimated": Quality.ESTIMATED, "gap": Quality.MISSING}


@dataclass(frozen=True)
class Options:
    point: str | None = None
    unit: str | None = None
    stamp: str | None = None
    channel: str | None = None
    time_zone: str | None = None
    decimal: str | None = None
    dates: str | None = None
    sheet: str | None = None
    column: Collection[str] = field(default=())
    status: Collection[str] = field(default=())
    multiplier: str | None = None
    negative: str | None = None
    titles: str | None = None
    values: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InvalidInput("--{name} must be one of {choices}.", name, listed(choices), field=name)

    @property
    def given_unit(self) -> Unit | None:
        if self.unit is not None and unit_in(self.unit) is None:
            raise InvalidInput(
                "--unit must be kW, kWh, MW, MWh, W or Wh, or their reactive kin, not {unit}.", self.unit
            )
        return unit_in(self.unit or "")

    @property
    def times(self) -> Decimal | None:
        """What `--multiplier` says. 1,000 could be one or a thousand."""
        if self.multiplier is None:
            return None
        text = self.multiplier.strip().replace(",", ".")
        is_number = re.fullmatch(r"[0-9]{1,8}(\.[0-9]{1,6})?", text) and not re.fullmatch(r"[1-9][0-9]*\.000", text)
        if not (is_number and 0 < Decimal(text) <= LARGEST_MULTIPLIER):
            raise InvalidInput(
                "--multiplier must be a plain number above 0, such as 880, not {text}.", text[:40], field="multiplier"
            )
        return Decimal(text)

    @property
    def decimal_mark(self) -> str | None:
        return {"comma": ",", "point": "."}.get(self.decimal or "")

    @property
    def month_first(self) -> bool:
        return self.dates == "month-first"

    @property
    def zone(self) -> tzinfo | None:
        if self.time_zone is None:
            return None
        if fixed := re.fullmatch(r"(?:UTC|GMT)?(?:([+-])(0?\d|1[0-4])(?::?(00|15|30|45))?)?", self.time_zone.upper()):
            return timezone(
                timedelta(hours=int(fixed[2] or 0), minutes=int(fixed[3] or 0)) * (-1 if fixed[1] == "-" else 1)
            )
        try:
            return ZoneInfo(self.time_zone)
        except (KeyError, ValueError, OSError):
            raise InvalidInput(
                "--time-zone must be like Europe/Prague, UTC or +01:00, not {time_zone}.", self.time_zone
            ) from None

    @property
    def statuses(self) -> Mapping[str, Quality]:
        return {folded(word): STATUSES[meaning] for meaning, word in pairs(self.status, "--status", STATUSES)}


def pairs(given: Iterable[str], option: str, names: Collection[str]) -> list[tuple[str, str]]:
    """The NAME=VALUE arguments of an option that may be repeated."""
    found = [(name.strip().lower(), value) for name, _, value in (text.partition("=") for text in given)]
    for name, value in found:
        if name not in names or not value:
            raise InvalidInput("{option} takes NAME=VALUE, where NAME is one of {names}.", option, listed(names))
    return found


def column_named(name: str, headings: Collection[str]) -> int:
    """The index of the column that an option names by its heading, or by its number from 1."""
    for index, heading in enumerate(headings):
        if folded(heading) == folded(name) and heading.strip():
            return index
    if name.isascii() and name.isdigit() and len(name) < 4 and 0 < int(name) <= len(headings):
        return int(name) - 1
    raise InvalidInput("--column names {name}, and the headings are {headings}.", name, listed(filter(None, headings)))
