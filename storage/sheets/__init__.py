"""Spreadsheets in and out.

Bytes become grids (`delimited`, `workbooks`), a grid's headers make it a table (`headers`, `tables`),
and tables become records (`stations`, `trucks`, `distances`). No step stops at the first fault.
"""

from storage.sheets.findings import Fault, Note, SheetError, Spot
from storage.sheets.grid import MOST_BYTES
from storage.sheets.reading import Known, Sheets, read_sheets
from storage.sheets.writing import write_table, write_workbook

__all__ = [
    "MOST_BYTES",
    "Fault",
    "Known",
    "Note",
    "SheetError",
    "Sheets",
    "Spot",
    "read_sheets",
    "write_table",
    "write_workbook",
]
