"""The sheets of xlsx, ods and xls workbooks.

The zipped forms are streamed. A reader that builds a sheet's whole range at once, as calamine does,
asks for hundreds of gigabytes when one stray cell sits in the far corner.
"""

import io
import re
import struct
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import time, timedelta
from typing import Any

from storage.sheets.findings import Findings, SheetError, Spot, refusal
from storage.sheets.grid import MOST_BYTES, MOST_CELLS, Cell, Grid, filled_rows, tidy
from storage.sheets.ods import ods_sheets

MOST_UNPACKED_BYTES = 5 * MOST_BYTES

Rows = Iterable[tuple[int, Sequence[Cell]]]
Sheet = tuple[str, Rows | None]  # no rows if it is hidden

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLS_DIMENSIONS = re.compile(rb"\x00\x02\x0e\x00(.{12})\x00\x00", re.DOTALL)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read_workbook(name: str, content: bytes, findings: Findings) -> Iterator[Grid]:
    with _refusing_damage(Spot(name)):
        for title, rows in _sheets(content, Spot(name)):
            spot = Spot(name, title)
            if rows is None:
                findings.note("sheet", spot)
            else:
                yield Grid(spot, filled_rows(_guarded(rows, spot), spot))


@contextmanager
def _refusing_damage(spot: Spot) -> Iterator[None]:
    """The libraries answer a damaged file with any exception at all, down to a Rust panic."""
    try:
        yield
    except (SheetError, GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise refusal("unreadable", spot) from error


def _guarded(rows: Rows, spot: Spot) -> Rows:
    with _refusing_damage(spot):
        yield from rows


def _sheets(content: bytes, spot: Spot) -> Iterable[Sheet]:
    if content.startswith(_OLE):
        return _xls_sheets(content, spot)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise refusal("too_many_cells", spot)
    if "content.xml" in archive.namelist():
        return ods_sheets(archive.open("content.xml"), spot)
    return _xlsx_sheets(content)


def _xlsx_sheets(content: bytes) -> Iterator[Sheet]:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions that are not read anyway
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the range that a sheet claims can be far too large, or too small
        rows = enumerate(([_xlsx_cell(cell) for cell in row] for row in sheet.iter_rows()), 1)
        yield sheet.title, rows if sheet.sheet_state == "visible" else None


def _xlsx_cell(cell: Any) -> Cell:
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format):
        return f"{cell.value:0{len(cell.number_format)}}"  # stored as 7, shown as 007
    return _cell(cell.value)


def _xls_sheets(content: bytes, spot: Spot) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    if _xls_cells(content) > MOST_CELLS:
        raise refusal("too_many_cells", spot)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for sheet in book.sheets_metadata:
        values = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
        rows = enumerate(([_cell(value) for value in row] for row in values), 1)
        yield sheet.name, rows if sheet.visible == SheetVisibleEnum.Visible else None


def _xls_cells(content: bytes) -> int:
    """By the sheets' DIMENSIONS records, which can be seen without opening the workbook."""
    ranges = (struct.unpack("<IIHH", record) for record in _XLS_DIMENSIONS.findall(content))
    return sum(rows * columns for _top, rows, _left, columns in ranges if rows <= 2**16 and columns <= 2**8)


def _cell(value: object) -> Cell:
    match value:
        case None:
            return ""
        case int() | float() if not isinstance(value, bool):
            return float(value) if abs(value) < 10**15 else str(value)
        case time():
            return _cell(timedelta(hours=value.hour, minutes=value.minute, seconds=value.second))
        case timedelta():
            return "{:02}:{:02}".format(*divmod(round(value / timedelta(minutes=1)), 60))
        case _:
            return tidy(str(value))
