"""The columns that no reader uses. None is dropped in silence."""

from collections.abc import Collection

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message, listed
from domain.metering.series import Quality
from infra.files.cells.numbers import looks_numeric
from infra.files.cells.statuses import known_quality
from infra.files.cells.units import foreign_unit_in, unit_in
from infra.files.tables.header import Header
from infra.files.tables.options import Options
from infra.files.tables.rows import Remarks
from infra.files.tables.titles import require_multiplier
from infra.files.tables.vocabulary import dial_in, is_plain_direction, role_of, scale_in


def point_column(header: Header, taken: Collection[int]) -> int | None:
    columns = [index for index in header.with_role("point") if index not in taken]
    if len({tuple(header.cells(index)) for index in columns}) > 1:
        raise InvalidInput(
            "The columns {columns} could each name the point. Give --column point=HEADING.",
            listed(map(header.name, columns)),
        )
    return next(iter(columns), None)


def direction_column(header: Header) -> int | None:
    """The one that says of each row which channel it holds."""
    plain = (
        index
        for index in range(len(header.headings))
        if index not in header.mapped and header.mostly(index, is_plain_direction)
    )
    return next(iter(header.with_role("direction")), next(plain, None))


def status_columns(header: Header) -> list[int]:
    """The columns of statuses: by their headings or, where none has such a heading, by their cells."""
    unnamed = (index for index in range(len(header.headings)) if index not in header.mapped)
    named = [
        i for i in header.with_role("status") if not (dial_in(header.headings[i]) and header.mostly(i, looks_numeric))
    ]
    return named or [index for index in unnamed if header.mostly(index, lambda cell: known_quality(cell) is not None)]


def multiplier_columns(header: Header) -> list[int]:
    return [
        index
        for index, heading in enumerate(header.headings)
        if index not in header.mapped and scale_in(heading) and not (unit_in(heading) or dial_in(heading))
    ]


def check_scale(header: Header, index: int, options: Options) -> None:
    """Ask for `--multiplier` if the heading of a column of values says that they are scaled."""
    if scale_in(header.headings[index]):
        require_multiplier(Message("It has the column {name}", header.name(index)), options)


def report_unused(header: Header, used: Collection[int | None], remarks: Remarks) -> None:
    """Numbers that could be a meter's get a warning."""
    unused = [index for index in range(len(header.headings)) if index not in used and header.cells(index)]
    for index in (
        index for index in unused if index not in header.mapped and not _follows_numbers(header, index, unused)
    ):
        for cell in (
            cell for cell in header.cells(index) if known_quality(cell) in (Quality.MISSING, Quality.ESTIMATED)
        ):
            raise InvalidInput(
                "The column {name} says {cell!r}. If that is about the values, give --column status=HEADING;"
                " if not, --column ignore=HEADING.",
                header.name(index),
                cell[:40],
            )
    doubtful = [index for index in unused if index not in header.mapped and _could_be_values(header, index)]
    if harmless := [index for index in unused if index not in doubtful]:
        remarks.say(
            Message(
                "These columns say nothing that is billed, and were not read: {names}.",
                listed(map(header.name, harmless)),
            )
        )
    if doubtful:
        names = listed(map(header.name, doubtful))
        remarks.warn(
            Message("These columns of numbers were not read: {names}. --column ROLE=HEADING says what one is.", names)
        )


def _follows_numbers(header: Header, index: int, unused: Collection[int]) -> bool:
    """Whether a column follows unused numbers. Then it is the status of a column that is not read either."""
    return index - 1 in unused and _could_be_values(header, index - 1)


def _could_be_values(header: Header, index: int) -> bool:
    heading = header.headings[index]
    is_known = role_of(heading) in ("ignore", "point", "period", "quarter-hour", "meter") or foreign_unit_in(heading)
    return header.mostly(index, looks_numeric) and bool(unit_in(heading) or not is_known)
