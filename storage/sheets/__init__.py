"""Spreadsheets and map files in, and spreadsheets out.

Bytes become grids (`formats`), a grid is cut into tables (`layout`), headers give the columns their meaning
(`headers`, `units`, `columns`), and rows become records (`stations`, `trucks`, `distances`, `hand_plan`).
No step stops at the first fault.
"""

from storage.sheets.findings import Doubt, Fault, Note, SheetError, Spot
from storage.sheets.grid import MOST_BYTES
from storage.sheets.known import Known, Told
from storage.sheets.meaning.hand_plan import read_hand_plan
from storage.sheets.reading import Sheets, read_sheets
from storage.sheets.writing import write_table, write_workbook

__all__ = [
    "MOST_BYTES",
    "Doubt",
    "Fault",
    "Known",
    "Note",
    "SheetError",
    "Sheets",
    "Spot",
    "Told",
    "read_hand_plan",
    "read_sheets",
    "write_table",
    "write_workbook",
]
