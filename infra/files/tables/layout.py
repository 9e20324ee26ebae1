"""The layout of a table: all that reading it needs to know. Options give parts of one."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta, timezone, tzinfo
from decimal import Decimal
from zoneinfo import ZoneInfo

from pydantic import ConfigDict
from pydantic.alias_generators import to_camel

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message, Words, listed
from domain.kernel.period import FIRST_DAY, LAST_DAY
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
    "dials_at": ("start", "end"),
    "spans": ("whole", "without-first", "without-last"),
    "blanks": ("empty", "as-above"),
}
LARGEST_MULTIPLIER = 10**7
STATUSES = {"measured": Quality.MEASURED, "estimated": Quality.ESTIMATED, "gap": Quality.MISSING}
UNREAD = ("ignore", "note")
"""Neither is read. The cells of a note are still watched for a word that would change its row's meaning."""
_AS_JSON = ConfigDict(extra="forbid", alias_generator=to_camel, validate_by_name=True)


@dataclass(frozen=True)
class Column:
    __pydantic_config__ = _AS_JSON

    heading: str | None = None
    role: str | None = None
    unit: str | None = None
    when: str | None = None
    """The month or the day of its values, if its heading names one."""
    point: str | None = None
    """The point or the meter of its values, if its heading names one."""
    skip: tuple[str, ...] = ()
    """A row with one of these in this column does not count."""
    status: int | None = None
    """The index of the column that has the statuses of its quarter-hours."""
    is_counter: bool = False
    is_directed: bool = False
    """Its heading names the direction, so a minus before all its values only repeats that."""


@dataclass(frozen=True)
class Settings:
    """What holds for a whole table. docs/sheets.md explains each."""

    __pydantic_config__ = _AS_JSON

    sheet: str | None = None
    table: str | None = None
    header_row: int | None = None
    last_row: int | None = None
    on: str | None = None
    year: int | None = None
    dials_at: str | None = None
    spans: str | None = None
    blanks: str | None = None
    stamp: str | None = None
    time_zone: str | None = None
    decimal: str | None = None
    dates: str | None = None
    status: tuple[str, ...] = ()
    multiplier: str | None = None
    negative: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if isinstance(value := getattr(self, name, None), str) and value not in choices:
                raise InvalidInput(
                    "--{name} must be one of {choices}.", name.replace("_", "-"), listed(choices), field=to_camel(name)
                )
        if not FIRST_DAY.year <= (self.year or FIRST_DAY.year) <= LAST_DAY.year:
            raise InvalidInput("--year must be a year such as 2027, not {year}.", self.year, field="year")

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


@dataclass(frozen=True)
class Layout(Settings):
    """One that is given may leave things open. One that was recognised leaves nothing to guess."""

    columns: tuple[Column, ...] = ()
    titles: tuple[str, ...] = ()
    """The rows of words above, among and below its data."""
    other_sheets: tuple[str, ...] = ()
    point: str | None = None
    meter: str | None = None
    has_serial_dates: bool = False

    def indexes(self, *roles: str) -> list[int]:
        return [index for index, column in enumerate(self.columns) if column.role in roles]

    def index(self, role: str) -> int | None:
        return next(iter(self.indexes(role)), None)

    def name(self, index: int) -> Words:
        return column_name(self.columns[index].heading, index)


@dataclass(frozen=True)
class Options(Settings):
    point: str | None = None
    unit: str | None = None
    channel: str | None = None
    values: str | None = None
    titles: str | None = None
    column: Collection[str] = ()
    skip: Collection[str] = ()
    layouts: Sequence[Layout] = ()
    """For the sheet's tables, in their order."""

    @property
    def given_unit(self) -> Unit | None:
        if self.unit is not None and unit_in(self.unit) is None:
            raise InvalidInput(
                "--unit must be kW, kWh, MW, MWh, W or Wh, or their reactive kin, not {unit}.", self.unit
            )
        return unit_in(self.unit or "")


def column_name(heading: str | None, index: int) -> Words:
    return repr(heading[:100]) if heading else Message("number {index}", index + 1)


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
    raise InvalidInput(
        "An option names the column {name}, and the headings are {headings}.", name, listed(filter(None, headings))
    )
