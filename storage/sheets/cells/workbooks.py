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
from typing import Any, NamedTuple

from storage.sheets.cells.ods import ods_sheets
from storage.sheets.findings import Findings, SheetError, Spot, refusal
from storage.sheets.grid import MOST_CELLS, MOST_UNPACKED_BYTES, UNCOMPUTED, Cell, Grid, filled_rows, tidy

Rows = Iterable[tuple[int, Sequence[Cell]]]


class Sheet(NamedTuple):
    title: str
    rows: Rows | None  # None if it is hidden
    length: int = 0


_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NO_RESULT = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_XLS_DIMENSIONS = re.compile(rb"\x00\x02\x0e\x00(.{12})\x00\x00", re.DOTALL)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read_workbook(name: str, content: bytes, findings: Findings) -> Iterator[Grid]:
    with refusing_damage(Spot(name)):
        for title, rows, length in _sheets(content, Spot(name)):
            spot = Spot(name, title)
            if rows is None:
                findings.note("sheet", spot)
            else:
                yield Grid(spot, filled_rows(_guarded(rows, spot), spot), length=length)


@contextmanager
def refusing_damage(spot: Spot) -> Iterator[None]:
    """The libraries answer a damaged file with any exception at all, down to a Rust panic."""
    try:
        yield
    except (SheetError, GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise refusal("unreadable", spot) from error


def _guarded(rows: Rows, spot: Spot) -> Rows:
    with refusing_damage(spot):
        yield from rows


def _sheets(content: bytes, spot: Spot) -> Iterable[Sheet]:
    if content.startswith(_OLE):
        return _xls_sheets(content, spot)
    archive = unzipped(content, spot)
    if "content.xml" in archive.namelist():
        return (Sheet(*sheet) for sheet in ods_sheets(archive.open("content.xml"), spot))
    return _xlsx_sheets(content, archive, spot)


def unzipped(content: bytes, spot: Spot) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise refusal("too_big_unpacked", spot)
    return archive


def _xlsx_sheets(content: bytes, archive: zipfile.ZipFile, spot: Spot) -> Iterator[Sheet]:
    """Cells are counted in the raw XML first, which takes a second where parsing them takes a minute."""
    parts = [_survey(archive.read(name)) for name in archive.namelist() if "worksheets/" in name]
    if any(part.cells > MOST_CELLS for part in parts):
        raise refusal("too_many_cells", spot)
    if any(part.lacks_range for part in parts):
        content = _with_ranges(archive)
    sheets = _xlsx_book(content, results=True)
    formulas = _xlsx_book(content, results=False) if any(part.lacks_results for part in parts) else None
    length = max(part.rows for part in parts) if len(sheets) == 1 else 0
    for number, sheet in enumerate(sheets):
        rows: Iterable[list[Cell]] = ([_xlsx_cell(cell) for cell in row] for row in sheet.iter_rows())
        if formulas:
            rows = map(_xlsx_row, sheet.iter_rows(), formulas[number].iter_rows())
        yield Sheet(sheet.title, enumerate(rows, 1) if sheet.sheet_state == "visible" else None, length)


class _Survey(NamedTuple):
    cells: int
    rows: int
    lacks_results: bool
    lacks_range: bool


def _survey(xml: bytes) -> _Survey:
    cells = xml.count(b"</c>") + xml.count(b":c>")
    return _Survey(
        cells,
        xml.count(b"</c></row>"),
        bool(_NO_RESULT.search(xml)),
        cells > 0 and b"dimension " not in xml[:2000],
    )


def _with_ranges(archive: zipfile.ZipFile) -> bytes:
    """Of a sheet that states no range, openpyxl parses every cell before it hands over the first."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as copy:
        for name in archive.namelist():
            copy.writestr(
                name, archive.read(name).replace(b"<sheetData>", b'<dimension ref="A1"/><sheetData>', 1)
            )
    return content.getvalue()


def _xlsx_book(content: bytes, *, results: bool) -> list[Any]:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions that are not read anyway
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=results, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the range that a sheet claims can be far too large, or too small
    return list(book.worksheets)


def _xlsx_row(results: Sequence[Any], formulas: Sequence[Any]) -> list[Cell]:
    """A formula whose result is empty text is not of type “n”."""
    return [
        UNCOMPUTED if (cell.value, cell.data_type, typed.data_type) == (None, "n", "f") else _xlsx_cell(cell)
        for cell, typed in zip(results, formulas, strict=True)
    ]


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
        yield Sheet(sheet.name, rows if sheet.visible == SheetVisibleEnum.Visible else None)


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
