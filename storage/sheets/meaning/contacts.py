"""Whom to call about a station or a truck."""

from storage.sheets.grid import Row
from storage.sheets.headers.recognition import mentions
from storage.sheets.headers.vocabulary import DRIVER
from storage.sheets.tables.table import Table
from storage.sheets.values.phones import phone


class PhoneColumns:
    """The telephone columns of a list. There are often two: a land line and a mobile."""

    def __init__(self, table: Table, *, of_drivers: bool) -> None:
        self._views: list[Table] = []
        for column in table.rivals("phone"):
            if of_drivers or not mentions(table.title(column), DRIVER):
                self._views.append(table.reading("phone", column))
                table.accounted.add(column)
                table.columns.setdefault("phone", column)

    def numbers(self, row: Row) -> str | None:
        """All the row's numbers in one text, or None if it gives none."""
        found = [view.attempted(row, "phone", phone) for view in self._views]
        return " / ".join(dict.fromkeys(filter(None, found))) or None
