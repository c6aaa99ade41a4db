"""Tables that open right in Excel and import again."""

import csv
import io
import json
import re
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from storage.sheets.cells.delimited import guarded

Lines = Sequence[Sequence[object]]  # the first one holds the headers

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NARROWEST, _WIDEST = 8, 50


def write_table(
    rows: Sequence[Mapping[str, object]], columns: Sequence[str], form: Literal["csv", "xlsx"]
) -> bytes:
    """A file with those columns of the rows."""
    lines = [columns, *([_flat(row.get(column)) for column in columns] for row in rows)]
    return _write_csv(lines) if form == "csv" else write_workbook({"Reparto": lines})


def _flat(value: object) -> object:
    """A value as one cell can hold it."""
    if isinstance(value, tuple | list):
        if any(isinstance(part, tuple | list) for part in value):
            value = json.dumps(value)
        else:
            value = "; ".join(map(str, value)) or None
    if isinstance(value, str):
        return _NOT_IN_XML.sub("", value)
    return value


def _write_csv(lines: Lines) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(value) for value in line] for line in lines)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles the accents


def _csv_cell(value: object) -> object:
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if isinstance(value, str):
        return guarded(value)
    return value


def write_workbook(sheets: Mapping[str, Lines]) -> bytes:
    """An xlsx file with a sheet for each title."""
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    for title, lines in sheets.items():
        _fill(book.create_sheet(title), lines)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _fill(sheet: Any, lines: Lines) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(*lines, strict=True), 1):
        look = sheet.column_dimensions[get_column_letter(number)]
        look.width = min(_WIDEST, max(_NARROWEST, *(len(str(value)) + 2 for value in column)))
        if all(isinstance(value, str) for value in column):
            look.number_format = "@"  # so that an id typed in later keeps its zeros
    headers = [_xlsx_cell(sheet, title) for title in lines[0]]
    for header in headers:
        header.font = Font(bold=True)
    sheet.append(headers)
    for line in lines[1:]:
        sheet.append([_xlsx_cell(sheet, value) for value in line])


def _xlsx_cell(sheet: Any, value: object) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, value)
    cell.data_type, cell.number_format = "s", "@"  # or else =1+1 is written as a formula
    return cell
