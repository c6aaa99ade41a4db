"""Excel's old binary workbooks. calamine reads the cells; what it does not tell is in the raw records."""

import io
import re
import struct
from collections.abc import Iterator

from storage.sheets.cells.sheet import Worksheet, cell_of
from storage.sheets.findings import SheetSpot, refusal
from storage.sheets.grid import Markup, Merge, Size
from storage.sheets.limits import MOST_CELLS

_SHEET_BEGINS = re.compile(rb"\x09\x08\x10\x00\x00\x06\x10\x00")  # the BOF record of a worksheet
_DIMENSIONS = re.compile(rb"\x00\x02\x0e\x00(.{12})\x00\x00", re.DOTALL)
_ROW = re.compile(rb"\x08\x02\x10\x00(.{16})", re.DOTALL)
_COLUMNS = re.compile(rb"\x7d\x00\x0c\x00(.{12})", re.DOTALL)
_ROW_HIDDEN, _COLUMNS_HIDDEN = 0x20, 0x01
_LAST_ROW, _LAST_COLUMN = 2**16, 2**8


def xls_sheets(content: bytes, spot: SheetSpot) -> Iterator[Worksheet]:
    """Its worksheets. calamine builds each one's whole range, so the ranges are measured first."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if _cells_in_ranges(content) > MOST_CELLS:
        raise refusal("too_many_cells", spot)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    worksheets = [about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
    records = iter(_SHEET_BEGINS.split(content)[1:])
    for about in worksheets:
        sheet = book.get_sheet_by_name(about.name)
        values = sheet.to_python(skip_empty_area=False)
        rows = enumerate(([cell_of(value) for value in row] for row in values), 1)
        filled = [len(row) - row.count("") for row in values]
        markup = _hidden(next(records, b""))
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
            markup.merges.append(Merge(top + 1, left, bottom + 1, right))
        is_hidden = about.visible != SheetVisibleEnum.Visible
        yield Worksheet(about.name, is_hidden, rows, Size(len(filled) - filled.count(0), sum(filled)), markup)


def _cells_in_ranges(content: bytes) -> int:
    cells = 0
    for record in _DIMENSIONS.findall(content):
        _top, rows, _left, columns = struct.unpack("<IIHH", record)
        if rows <= _LAST_ROW and columns <= _LAST_COLUMN:
            cells += rows * columns
    return cells


def _hidden(raw: bytes) -> Markup:
    markup = Markup()
    for record in _ROW.findall(raw):
        row, flags = struct.unpack("<H10xI", record)
        if flags & _ROW_HIDDEN:
            markup.hidden_rows.add(row + 1)
    for record in _COLUMNS.findall(raw):
        first, last, flags = struct.unpack("<HH4xH2x", record)
        if flags & _COLUMNS_HIDDEN:
            markup.hidden_columns.append(range(first, last + 1))
    return markup
