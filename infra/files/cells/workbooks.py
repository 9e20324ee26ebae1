"""The sheets of an xlsx, xls or ods workbook, as rows of the text that each cell shows."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any, TypeVar

from domain.kernel.errors import InvalidInput, LedgerError
from domain.kernel.values import LONGEST_TEXT
from infra.files.cells.numbers import UNCALCULATED
from infra.files.cells.source import MIB, Source

T = TypeVar("T")

MOST_COLUMNS = 256
LONGEST_CELL = LONGEST_TEXT + 1
"""The rest is cut off. What is left is still too long to be recorded."""
MOST_SHEET_ROWS, MOST_REPEATED_ROWS = 1_048_576, 10_000
_FORMULA = re.compile(rb"f(?<=[<:]f)[ >/]")
_MERGED = re.compile(rb"mergeCell ref=.([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})")

Area = tuple[range, range]
"""Rows as they are numbered, and columns from 0."""


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Iterator[tuple[int, Sequence[str]]]
    is_1904: bool
    is_hidden: bool
    merged: Iterator[Area]


def sheets_of(source: Source) -> Iterator[Sheet]:
    return _guarded({"xlsx": _xlsx_sheets, "xls": _xls_sheets, "ods": _ods_sheets}[source.kind](source))


def _guarded(items: Iterator[T]) -> Iterator[T]:
    """The workbook libraries raise every kind of error on a damaged file."""
    try:
        yield from items
    except LedgerError:
        raise
    except Exception as error:
        raise InvalidInput(
            "The workbook is damaged, or is no workbook: {error}", str(error)[:200] or type(error).__name__
        ) from None


def _xlsx_sheets(source: Source) -> Iterator[Sheet]:
    import openpyxl
    from openpyxl.worksheet.cell_range import CellRange

    def opened(*, data_only: bool) -> Any:
        with warnings.catch_warnings(action="ignore"):
            return openpyxl.load_workbook(source.content, read_only=True, data_only=data_only, keep_links=False)

    def cells_of(sheet: Any) -> Iterator[Any]:
        # The size that a sheet declares is often wrong.
        sheet.reset_dimensions()
        yield from sheet.iter_rows()

    def rows(sheet: Any) -> Iterator[tuple[int, Sequence[str]]]:
        written = cells_of(formulas[sheet.title]) if formulas else None
        for number, cells in enumerate(cells_of(sheet), 1):
            if number > MOST_SHEET_ROWS:
                raise InvalidInput("Sheet {title} has more rows than a workbook can.", sheet.title)
            texts = [
                _as_text(value := cell.value, cell.number_format if _format_matters(value) else "")
                for cell in cells[:MOST_COLUMNS]
            ]
            for index, cell in enumerate(next(written)[:MOST_COLUMNS] if written else ()):
                if cell.data_type == "f" and _is_placeholder(cells[index].value):
                    texts[index] = UNCALCULATED
            yield number, texts

    def merged(sheet: Any) -> Iterator[Area]:
        """openpyxl tells these only of a workbook that it has read whole."""
        with sheet._get_source() as part:
            for found in _MERGED.finditer(part.read()):
                left, top, right, bottom = CellRange(found[1].decode()).bounds
                yield range(top, bottom + 1), range(left - 1, right)

    formulas = opened(data_only=False) if _has_uncalculated_formulas(source) else None
    workbook = opened(data_only=True)
    for sheet in workbook.worksheets:
        is_1904, is_hidden = workbook.epoch.year == 1904, sheet.sheet_state != "visible"
        yield Sheet(sheet.title, _guarded(rows(sheet)), is_1904, is_hidden, _guarded(merged(sheet)))


def _has_uncalculated_formulas(source: Source) -> bool:
    """A program that cannot calculate saves 0 or nothing as each result, and asks for them on opening."""
    with zipfile.ZipFile(source.content) as archive:
        names = archive.namelist()
        settings = archive.read("xl/workbook.xml") if "xl/workbook.xml" in names else b""
        if b"calcPr" in settings and not re.search(rb"fullCalcOnLoad=.(1|true)", settings):
            return False
        for name in (name for name in names if name.startswith("xl/worksheets/")):
            with archive.open(name) as sheet:
                tail = b""
                while chunk := sheet.read(MIB):
                    if _FORMULA.search(tail + chunk):
                        return True
                    tail = chunk[-32:]
    return False


def _format_matters(value: object) -> bool:
    """Whether a value can be a date or a percentage. Looking up the format of every cell would be slow."""
    return 0 < value <= 1 if isinstance(value, float) else isinstance(value, datetime)


def _is_placeholder(value: object) -> bool:
    """Zero, also where a format shows it as a time."""
    return value in (None, "", 0, time.min, timedelta())


def _xls_sheets(source: Source) -> Iterator[Sheet]:
    import xlrd

    def text(cell: Any) -> str:
        value = xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value
        if cell.ctype == xlrd.XL_CELL_DATE:
            value = timedelta(days=value) if value <= 1 else xlrd.xldate_as_datetime(value, workbook.datemode)
        shown_as = workbook.format_map.get(workbook.xf_list[cell.xf_index].format_key)
        return _as_text(value, (shown_as and shown_as.format_str) or "")

    def rows(sheet: Any) -> Iterator[tuple[int, Sequence[str]]]:
        return ((index + 1, list(map(text, sheet.row(index)))) for index in range(sheet.nrows))

    content, log = source.content.read(), io.StringIO()
    workbook = xlrd.open_workbook(file_contents=content, ragged_rows=True, formatting_info=True, logfile=log)
    for sheet in workbook.sheets():
        merged = ((range(top + 1, end + 1), range(left, right)) for top, end, left, right in sheet.merged_cells)
        yield Sheet(sheet.name, _guarded(rows(sheet)), workbook.datemode == 1, bool(sheet.visibility), _guarded(merged))


def _ods_sheets(source: Source) -> Iterator[Sheet]:
    import odfdo

    def text(cell: Any) -> str:
        """The shown text stands in for the format, which tells a month from its first day."""
        shown = "\n".join(each.inner_text for each in cell.get_elements("text:p"))
        if cell.type in ("float", "currency", "percentage") and not shown.startswith(("#", "Err:")):
            return _as_text(float(cell.value), "%" * (cell.type == "percentage"))
        if cell.type == "date":
            is_month = len(re.findall(r"\w+", shown)) == 2
            moment = datetime.fromisoformat(cell.get_attribute("office:date-value"))
            return _as_text(moment, "y" if is_month else "h" * (":" in shown))
        is_uncalculated = cell.formula and not (cell.type or cell.children)
        return _as_text(cell.value) if cell.type == "time" else UNCALCULATED if is_uncalculated else _as_text(shown)

    def rows(sheet: Any) -> Iterator[tuple[int, Sequence[str]]]:
        """Empty rows and cells are stored once with their count, often a million."""
        first, room = 1, MOST_REPEATED_ROWS
        for row in sheet.get_elements("descendant::table:table-row"):
            texts: list[str] = []
            for cell in row.get_elements("table:table-cell|table:covered-table-cell"):
                texts += [text(cell)] * min(cell.repeated or 1, MOST_COLUMNS - len(texts))
            while texts and not texts[-1]:
                texts.pop()
            if texts and (room := room - (row.repeated or 1) + 1) < 0:
                raise InvalidInput("Sheet {title} has more rows than a workbook can.", sheet.name)
            yield from ((first + step, texts) for step in range((row.repeated or 1) if texts else 0))
            first += row.repeated or 1

    def merged(sheet: Any) -> Iterator[Area]:
        line = 1
        for row in sheet.get_elements("descendant::table:table-row"):
            index = 0
            for cell in row.get_elements("table:table-cell|table:covered-table-cell"):
                down, across = (
                    int(cell.get_attribute(f"table:number-{each}-spanned") or 1) for each in ("rows", "columns")
                )
                if down * across > 1:
                    yield range(line, line + down), range(index, index + across)
                index += cell.repeated or 1
            line += row.repeated or 1

    with zipfile.ZipFile(source.content) as archive:
        # Entities and counted spaces would both unpack without limit.
        if found := re.search(rb"<!DOCTYPE|:c\s*=\s*.[^\"']{4,12}", archive.read("content.xml").replace(b"\0", b"")):
            raise ValueError(found[0].decode(errors="replace"))
    source.content.seek(0)
    document = odfdo.Document(io.BytesIO(source.content.read()))
    for sheet in document.body.tables:
        is_shown = not sheet.style or document.get_table_displayed(sheet)
        yield Sheet(sheet.name or "", _guarded(rows(sheet)), False, not is_shown, _guarded(merged(sheet)))


@lru_cache(maxsize=256)
def _shows(sign: str, number_format: str) -> bool:
    return sign in re.sub(r'"[^"]*"|\[[^]]*\]|\\.', "", number_format).lower()


def _as_text(cell: object, number_format: str = "") -> str:
    match cell:
        case None:
            return ""
        case str():
            return cell[:LONGEST_CELL]
        case float() if number_format and _shows("%", number_format):
            return f"{_as_text(cell * 100)}%"
        case int() if abs(cell) >= 10**15:
            # A workbook keeps only fifteen digits of a number.
            return f"{cell:.14e}"
        case float():
            # Fifteen digits are what was typed. A fourth place keeps 1.234 from looking like a grouped thousand.
            text = f"{cell:.15g}"
            return f"{text}0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text
        case datetime(day=1) if _shows("y", number_format) and not (
            _shows("d", number_format) or _shows("h", number_format)
        ):
            # A spreadsheet keeps "január 2027" as that month's first day.
            return f"{cell:%Y-%m}"
        case datetime() if cell.year > 1900:
            stamp = (cell + timedelta(milliseconds=500)).isoformat(" ", "seconds")
            return stamp if _shows("h", number_format) else stamp.removesuffix(" 00:00:00")
        case datetime():
            return "24:00" if cell.time() == time.min else _as_text(cell.time())
        case time():
            return _as_text(datetime.combine(date.min, cell) - datetime.min)  # noqa: DTZ901
        case timedelta():
            seconds = round(cell.total_seconds())
            return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return str(cell)
