"""Tables as a spreadsheet opens them: a workbook, or a CSV for Slovak Excel. Text stays text in both."""

import csv
import errno
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from io import BytesIO, StringIO
from tempfile import gettempdir
from typing import IO, Any

from infra.documents.output import as_text

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
TEXT, DAY, MONEY = "@", "d.m.yyyy", "#,##0.00"
_WIDE, _NARROW = 34, 15


@dataclass(frozen=True)
class Column:
    heading: str
    format: str = TEXT
    is_wide: bool = False
    help: str | None = None


def write_workbook(
    file: IO[bytes], name: str, columns: Sequence[Column], rows: Iterable[Sequence[object]], title: str | None = None
) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.comments import Comment
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(value: Any, shown_as: str = TEXT, *, bold: bool = False) -> Any:
        made = WriteOnlyCell(sheet, value)
        made.number_format = shown_as
        if isinstance(value, str):
            made.data_type = "s"  # Else one that begins with = would be a formula.
        if bold:
            made.font = Font(bold=True)
        return made

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet(name)
    sheet.freeze_panes = "A3" if title else "A2"
    headings = [cell(column.heading, bold=True) for column in columns]
    for number, (column, heading) in enumerate(zip(columns, headings, strict=True), 1):
        whole = sheet.column_dimensions[get_column_letter(number)]
        whole.width = _WIDE if column.is_wide else max(_NARROW, len(column.heading) + 2)
        whole.number_format = column.format
        heading.comment = Comment(column.help, "", height=120, width=300) if column.help else None
    # In memory first: a zip file that fails half way complains once more when it is collected.
    packed = BytesIO()
    with _spooling(sheet):
        for row in [[cell(title, bold=True)]] * bool(title) + [headings]:
            sheet.append(row)
        for values in rows:
            sheet.append([cell(value, column.format) for value, column in zip(values, columns, strict=True)])
        sheet.close()
    workbook.save(packed)
    file.write(packed.getvalue())


@contextmanager
def _spooling(sheet: Any) -> Iterator[None]:
    """A sheet's rows go to a temporary file. If that or the rows fail, close it quietly and give only the cause."""
    try:
        yield
    except BaseException as error:
        for _ in ("its rows", "its file"):
            with suppress(Exception):
                sheet.close()
        # Where lxml is installed, openpyxl writes through it, and a full disk is no OSError.
        if type(error).__name__ == "SerialisationError":
            code = getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
            raise OSError(code, os.strerror(code), gettempdir()) from None
        raise


def write_slovak_csv(file: IO[bytes], columns: Sequence[Column], rows: Iterable[Sequence[object]]) -> None:
    """Write a CSV for Slovak Excel: with a byte-order mark, semicolons and decimal commas."""

    def written(value: object) -> object:
        if isinstance(value, Decimal):
            return f"{value:f}".replace(".", ",")
        return f"{value:%d.%m.%Y}" if isinstance(value, date) else as_text(value) if isinstance(value, str) else value

    text = StringIO()
    csv.writer(text, delimiter=";").writerows(
        [[column.heading for column in columns], *(map(written, row) for row in rows)]
    )
    file.write(text.getvalue().encode("utf-8-sig"))
