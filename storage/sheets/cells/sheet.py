"""What every make of workbook is read into."""

from collections.abc import Iterable, Sequence
from datetime import time, timedelta
from typing import NamedTuple

from storage.sheets.grid import Cell, Markup, Size, tidy

NumberedCells = Iterable[tuple[int, Sequence[Cell]]]

_EXACT_UP_TO = 10**15  # a float holds every whole number below this


class Worksheet(NamedTuple):
    """One sheet of a workbook. Its rows are read only as they are drawn."""

    title: str
    is_hidden: bool
    rows: NumberedCells
    size: Size
    markup: Markup


def cell_of(value: object) -> Cell:
    """A cell, from the value that a library gives for it."""
    match value:
        case None:
            return ""
        case bool():
            return str(value)
        case int() | float() if abs(value) < _EXACT_UP_TO:
            return float(value)
        case time():
            return cell_of(timedelta(hours=value.hour, minutes=value.minute, seconds=value.second))
        case timedelta():
            hours, minutes = divmod(round(value / timedelta(minutes=1)), 60)
            return f"{hours:02}:{minutes:02}"
        case _:
            return tidy(str(value))
