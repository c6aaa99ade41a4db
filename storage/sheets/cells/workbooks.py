"""Workbooks of any make, as a grid for each visible sheet."""

from collections.abc import Iterable, Iterator

from storage.sheets.cells.ods import ods_sheets
from storage.sheets.cells.packages import ZIP_MARK, refusing_damage, unzipped
from storage.sheets.cells.sheet import NumberedCells, Worksheet
from storage.sheets.cells.xls import xls_sheets
from storage.sheets.cells.xlsx import xlsx_sheets
from storage.sheets.findings import Findings, SheetSpot
from storage.sheets.grid import Grid, filled_rows

_OLE_MARK = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """Whether it begins as an xlsx, ods or xls file does."""
    return content.startswith((ZIP_MARK, _OLE_MARK))


def read_workbook(name: str, content: bytes, findings: Findings) -> Iterator[Grid]:
    """Its visible sheets. A hidden one is named and not read."""
    with refusing_damage(SheetSpot(name)):
        for sheet in _sheets(content, SheetSpot(name)):
            spot = SheetSpot(name, sheet.title)
            if sheet.is_hidden:
                findings.note("sheet", spot)
            else:
                rows = filled_rows(_guarded(sheet.rows, spot), spot)
                yield Grid(spot, rows, size=sheet.size, markup=sheet.markup)


def _sheets(content: bytes, spot: SheetSpot) -> Iterable[Worksheet]:
    if content.startswith(_OLE_MARK):
        return xls_sheets(content, spot)
    archive = unzipped(content, spot)
    if "content.xml" in archive.namelist():
        return ods_sheets(archive, spot)
    return xlsx_sheets(content, archive, spot)


def _guarded(rows: NumberedCells, spot: SheetSpot) -> NumberedCells:
    with refusing_damage(spot):
        yield from rows
