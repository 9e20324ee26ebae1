"""Tables as the tests write them."""

import io
import zipfile
from datetime import datetime, timedelta

import odfdo
import openpyxl

MIDNIGHT = datetime(2021, 6, 30)  # noqa: DTZ001  (a file's own clock)


def stamp(number):
    """The start of that quarter-hour of 30 June 2021, counted from 0."""
    return f"{MIDNIGHT + timedelta(minutes=15 * number):%d.%m.%Y %H:%M}"


def day(header, cells, count=96):
    """`cells` gives what follows each stamp: a text, or a function of the quarter-hour's number."""
    rows = (f"{stamp(number)};{cells(number) if callable(cells) else cells}" for number in range(count))
    return "\n".join([header, *rows]) + "\n"


def workbook(*sheets, change=lambda book: None):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet() if number else book.active
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(data := io.BytesIO())
    return data.getvalue()


def archive(files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as made:
        for name, content in files.items():
            made.writestr(name, content)
    return packed.getvalue()


def with_part_changed(content, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as original:
        return archive({name: original.read(name).replace(old, new) for name in original.namelist()})


def said(report):
    return " ".join(map(str, [*report.remarks.understood, *report.remarks.warnings]))


def open_document(sheets, hidden=()):
    """Rows by their sheet's name, with the million empty cells that a spreadsheet saves after them."""
    document = odfdo.Document("spreadsheet")
    document.body.clear()
    for name, rows in sheets.items():
        document.body.append(table := odfdo.Table(name))
        for cells in rows:
            row = odfdo.Row()
            for cell in (*cells, odfdo.Cell(repeated=16_000)):
                row.append_cell(cell if isinstance(cell, odfdo.Cell) else odfdo.Cell(cell))
            table.append_row(row)
        table.append_row(odfdo.Row(repeated=1_000_000))
        document.set_table_displayed(name, name not in hidden)
    document.save(data := io.BytesIO())
    return data.getvalue()
