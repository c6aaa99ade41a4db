"""Excel's xlsx workbooks, streamed by openpyxl.

A reader that builds a sheet's whole range, as calamine does, asks for hundreds of gigabytes when one stray
cell sits in the far corner. But a stream tells neither a sheet's size nor its merged and hidden cells, so
those are first taken from the raw XML.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from typing import Any

from storage.sheets.cells.packages import attributes, blocks, count_elements
from storage.sheets.cells.sheet import NumberedCells, Worksheet, cell_of
from storage.sheets.findings import SheetSpot, refusal
from storage.sheets.grid import EXCEL_COLUMNS, UNCOMPUTED, Cell, Markup, Merge, Size
from storage.sheets.limits import MOST_CELLS, MOST_ELEMENTS, MOST_TEXTS

MOST_STYLE_ELEMENTS = 200_000
MOST_MERGES = 100_000

_ELEMENTS_PER_CELL = 3  # itself, and a formula and its result or a text in its wrapper
_PREFIX = re.compile(rb"<(\w+:|)worksheet\b")
_SHEET_DATA = re.compile(rb"<(\w+:|)sheetData\b")
_IS_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)""")


def xlsx_sheets(content: bytes, archive: zipfile.ZipFile, spot: SheetSpot) -> Iterator[Worksheet]:
    """Its worksheets, once the whole workbook is known to be within the limits."""
    parts = [name for name in archive.namelist() if "worksheets/" in name and not name.endswith(".rels")]
    surveys = {part: _SheetSurvey(archive, part) for part in parts}
    _require_room(archive, list(surveys.values()), spot)
    if not all(survey.states_range for survey in surveys.values()):
        content = _with_ranges(archive)

    sheets = _worksheets(content, results=True)
    formulas: Sequence[Any] = [None] * len(sheets)
    if any(survey.lacks_results for survey in surveys.values()):
        formulas = _worksheets(content, results=False)
    for sheet, typed in zip(sheets, formulas, strict=True):
        part = sheet._worksheet_path  # openpyxl has no public name for it
        survey = surveys.get(part) or _SheetSurvey(archive, part)
        size = Size(survey.rows, survey.cells)
        yield Worksheet(
            sheet.title, sheet.sheet_state != "visible", _rows(sheet, typed, survey), size, survey.markup
        )


class _SheetSurvey:
    """What a worksheet's XML shows without being parsed. The counts stop at its last filled cell."""

    def __init__(self, archive: zipfile.ZipFile, part: str) -> None:
        with archive.open(part) as stream:
            head = stream.read(4000)
        root = _PREFIX.search(head)
        self._prefix = root[1] if root else b""
        self.states_range = b"dimension " in head
        self.lacks_results = False
        self.markup = Markup()
        self.cells = self.rows = self.elements = 0
        self.last_row: int | None = None  # None if the rows are not numbered
        self._blank_elements = 0  # since the last filled cell
        for block in blocks(archive, part, b"<%brow" % self._prefix):
            self._count(block)
            self._find_markup(block)

    def _count(self, block: bytes) -> None:
        row_begins, row_ends, cell_ends = (tag % self._prefix for tag in (b"<%brow", b"</%brow>", b"</%bc>"))
        end = block.rfind(cell_ends)
        if end < 0:
            self._blank_elements += count_elements(block)
            return
        self.cells += block.count(cell_ends)
        self.rows += block.count(row_ends, 0, end) + 1
        self.elements += self._blank_elements + count_elements(block[:end])
        self._blank_elements = count_elements(block[end:])
        if (start := block.rfind(row_begins, 0, end)) >= 0:
            number = attributes(_tag_at(block, start)).get("r", "")
            self.last_row = int(number) if number.isdecimal() else None
        if re.search(rb"</%bf>\s*(<%bv ?/>|<%bv></%bv>)?\s*</%bc>" % ((self._prefix,) * 5), block):
            self.lacks_results = True

    def _find_markup(self, block: bytes) -> None:
        from openpyxl.utils import range_boundaries

        for found in _IS_HIDDEN.finditer(block):
            tag = _tag_at(block, block.rfind(b"<", 0, found.start()))
            given = attributes(tag)
            if tag.startswith(b"<%brow " % self._prefix) and "r" in given:
                self.markup.hidden_rows.add(int(given["r"]))
            elif tag.startswith(b"<%bcol " % self._prefix):
                self.markup.hidden_columns.append(range(int(given["min"]) - 1, int(given["max"])))
        for found in re.finditer(rb"""<%bmergeCell ref=["']([A-Z]+\d+:[A-Z]+\d+)""" % self._prefix, block):
            if len(self.markup.merges) > MOST_MERGES:
                return
            left, top, right, bottom = range_boundaries(found[1].decode())
            self.markup.merges.append(Merge(top, left - 1, bottom, right - 1))


def _tag_at(block: bytes, start: int) -> bytes:
    return block[start : block.find(b">", start)]


def _require_room(archive: zipfile.ZipFile, surveys: Sequence[_SheetSurvey], spot: SheetSpot) -> None:
    cells = sum(survey.cells for survey in surveys)
    if cells > MOST_CELLS:
        raise refusal("too_many_cells", spot)
    if any(survey.cells > EXCEL_COLUMNS * survey.rows for survey in surveys):
        raise refusal("too_many_columns", spot)
    if sum(survey.elements for survey in surveys) > _ELEMENTS_PER_CELL * cells + MOST_ELEMENTS:
        raise refusal("too_many_elements", spot, MOST_ELEMENTS)
    if any(len(survey.markup.merges) > MOST_MERGES for survey in surveys):
        raise refusal("too_many_elements", spot, MOST_MERGES)
    for part in archive.namelist():  # these are loaded whole, before any cell
        if "sharedstrings" in part.lower() and _elements_in(archive, part) > 2 * MOST_TEXTS:
            raise refusal("too_many_texts", spot)
        is_frame = part.endswith(("styles.xml", "workbook.xml", "].xml", ".rels"))
        if is_frame and _elements_in(archive, part) > MOST_STYLE_ELEMENTS:
            raise refusal("too_many_elements", spot, MOST_STYLE_ELEMENTS)


def _elements_in(archive: zipfile.ZipFile, part: str) -> int:
    return sum(map(count_elements, blocks(archive, part)))


def _with_ranges(archive: zipfile.ZipFile) -> bytes:
    """Of a sheet that states no range, openpyxl parses every cell before it hands over the first."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as copy:
        for part in archive.namelist():
            with copy.open(part, "w") as stream:
                for number, block in enumerate(blocks(archive, part)):
                    stream.write(
                        block if number else _SHEET_DATA.sub(rb'<\1dimension ref="A1"/>\g<0>', block, 1)
                    )
    return content.getvalue()


def _worksheets(content: bytes, *, results: bool) -> list[Any]:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions that are not read anyway
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=results, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the range that a sheet claims can be far too large, or too small
    return list(book.worksheets)


def _rows(sheet: Any, typed: Any, survey: _SheetSurvey) -> NumberedCells:
    """`typed` is the same sheet with formulas in place of results, if any result is missing."""
    if not survey.cells:
        return
    results = sheet.iter_rows(max_row=survey.last_row)  # a sheet may be formatted down to its last row
    if typed is None:
        yield from enumerate(([_shown(cell) for cell in row] for row in results), 1)
        return
    for number, row in enumerate(zip(results, typed.iter_rows(max_row=survey.last_row), strict=True), 1):
        yield number, list(map(_result, *row))


def _result(cell: Any, typed: Any) -> Cell:
    is_unsaved = cell.value is None and cell.data_type == "n"  # a result that is empty text has another type
    if is_unsaved and typed.data_type == "f":
        return UNCOMPUTED
    return _shown(cell)


def _shown(cell: Any) -> Cell:
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format):
        return f"{cell.value:0{len(cell.number_format)}}"  # stored as 7, shown as 007
    return cell_of(cell.value)
