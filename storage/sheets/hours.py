"""Opening hours, given by the clock or as minutes after the trucks leave."""

from datetime import time

from storage.sheets.grid import Cell, Row
from storage.sheets.headers import Field
from storage.sheets.numerals import minute_of_day, plain
from storage.sheets.tables import Table

_DAY_MINUTES = 24 * 60


def opening_hours(table: Table, row: Row, departure: time) -> tuple[float | None, float | None]:
    opening: Field = "opens_minute" if table.says(row, "opens_minute") else "opens"
    closing: Field = "closes_minute" if table.says(row, "closes_minute") else "closes"
    opens, closes = (_minute(table, row, field, departure) for field in (opening, closing))
    if closes is not None and opens is not None and closes < opens:
        table.fault("closes_early", row, closing)
    elif closes is not None and closes < 0:
        table.fault("closes_before_departure", row, closing)
    return None if opens is None else max(0.0, opens), closes


def _minute(table: Table, row: Row, field: Field, departure: time) -> float | None:
    """Negative before the trucks leave."""
    text = plain(table.text(row, field))
    if field.endswith("_minute") and ":" not in text:
        sign = -1 if text.startswith("-") else 1
        size = table.number(row, field, lambda notation, cell: notation.amount(_unsigned(cell)))
        return None if size is None else sign * size
    if (minute := table.parsed(row, field, minute_of_day)) is None:
        return None
    if minute == 0 and field.startswith("closes"):
        minute = _DAY_MINUTES
    return float(minute - 60 * departure.hour - departure.minute)


def _unsigned(cell: Cell) -> Cell:
    return abs(cell) if isinstance(cell, float) else plain(cell).removeprefix("-")
