"""Spreadsheets and map files in, and spreadsheets out.

A file is read in four steps, none of which stops at its first fault. `reading` takes the first three.

1. File to cells, in `cells`: any kind of file becomes grids of text and numbers.
2. Cells to tables, in `tables`: where each table lies, which column is which, which rows are records.
3. Tables to meaning, in `meaning`: stations, trucks, distances and plans made by hand.
4. Meaning to changes, in `bot.importing`: what would differ in the depot, said in words and then stored.

The steps lean on `headers` for what a header's words mean, and on `values` for what one cell says.
"""

from storage.sheets.findings import Doubt, Note, SheetError, SheetFault, SheetSpot
from storage.sheets.known import Known, Told
from storage.sheets.limits import MOST_BYTES
from storage.sheets.meaning.hand_plan import read_hand_plan
from storage.sheets.reading import Sheets, read_sheets
from storage.sheets.writing import write_table, write_workbook

__all__ = [
    "MOST_BYTES",
    "Doubt",
    "Known",
    "Note",
    "SheetError",
    "SheetFault",
    "SheetSpot",
    "Sheets",
    "Told",
    "read_hand_plan",
    "read_sheets",
    "write_table",
    "write_workbook",
]
