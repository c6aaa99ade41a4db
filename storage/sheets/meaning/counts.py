"""Counts of full and empty cylinders: in one column each, in a column per day, or beside their dates."""

from collections.abc import Iterable, Iterator
from datetime import date

from storage.records import DatedCount
from storage.sheets.grid import Row, written
from storage.sheets.headers.recognition import mentions
from storage.sheets.headers.units import OPENING_RANK
from storage.sheets.headers.vocabulary import Field
from storage.sheets.tables.table import Table
from storage.sheets.values.dates import read_days, split_date
from storage.sheets.values.numerals import Notation

COUNTED: tuple[Field, ...] = ("stock", "empties")

_OF_COUNTS = "existencia existencias inventario stock inventory conteo parte fecha date llenos vacios"


def set_aside_ledger(table: Table, *, is_first_list: bool) -> None:
    """Leaves unread, with a remark, the columns that tell a period's movements.

    In “inicial, entradas, ventas, final”, the first is not today's stock, nor the sales a daily rate.
    A depot's first list has no movements to tell of, so there “Ventas” alone is no sign of any.
    """
    stocks = table.rivals("stock")
    opening = [column for column in stocks if table.meanings[column].rank == OPENING_RANK]
    periodless = [column for column in table.rivals("daily_use") if table.meanings[column].rank == 1]
    has_inflow = "inflow" in table.fields
    sales = []
    if has_inflow or not is_first_list:
        sales = [column for column in periodless if mentions(table.title(column), "ventas venta sales")]
    is_of_a_day = "date" in table.fields or any(found.day for found in table.meanings.values())

    if opening and (has_inflow or sales or len(opening) < len(stocks)):
        aside = [*opening, *periodless]
    elif has_inflow or is_of_a_day:
        aside = sales
    else:
        aside = []
    for column in aside:
        del table.meanings[column]
        table.accounted.add(column)
        table.findings.note("ledger", table.spot.at(column=table.title(column)))


class Counts:
    """The counts in one list, and the days that they are of."""

    def __init__(self, table: Table, today: date) -> None:
        self.table, self.today = table, today
        dated = {column: m for column, m in table.meanings.items() if m.day and not m.flaw}
        days = read_days((found.day for found in dated.values()), today)
        self.columns = [
            (days[found.day], found.field, table.reading(found.field, column))
            for column, found in dated.items()
            if found.day in days
        ]
        table.accounted.update(view.columns[field] for _day, field, view in self.columns)
        self.days = self._days_of_rows() if any(field in table.columns for field in COUNTED) else {}
        self.titled = None if self.columns else self._day_of_title()
        self.read: set[date] = set()

    def _days_of_rows(self) -> dict[str, date]:
        for column in self.table.rivals("date")[:1]:
            texts = {written(row[column]) for row in self.table.rows} - {"", "-"}
            if days := read_days(texts, self.today):
                self.table.columns["date"] = column
                return days
        return {}

    def _day_of_title(self) -> date | None:
        """Under “Existencias al 15/12”, the counts are not of today."""
        for caption in self.table.section.captions:
            rest, day = split_date(caption.text)
            if day and caption.source == "title" and mentions(rest, _OF_COUNTS):
                found = read_days([day], self.today).get(day)
                return found if found and found < self.today else None
        return None

    def undated(self, row: Row, field: Field) -> int | None:
        """The row's count, if no date goes with it."""
        is_dated = self.titled or self.table.says(row, "date")
        return None if is_dated else self.table.number(row, field, Notation.units)

    def dated(self, row: Row) -> tuple[DatedCount, ...] | None:
        """The row's counts that have dates, oldest first."""
        counts = list(self._dated(row))
        self.read.update(count.day for count in counts)
        if (whole := combined(counts)) is None:
            self.table.findings.fault("two_counts", self.table.spot.at(row.number))
        return whole or None

    def _dated(self, row: Row) -> Iterator[DatedCount]:
        own = self.days.get(self.table.text(row, "date"))
        if self.table.says(row, "date") and not own:
            self.table.fault("not_date", row, "date")
        columns = list(self.columns)
        if day_of_row := own or self.titled:
            columns += [(day_of_row, field, self.table) for field in COUNTED]

        for day, field, view in columns:
            units = view.number(row, field, Notation.units)
            if units is None:
                continue
            if day > self.today:
                view.findings.fault("future_count", view.where(row, field), day.isoformat())
            if field == "stock":
                yield DatedCount(day, stock=units)
            else:
                yield DatedCount(day, empties=units)

    def note(self) -> None:
        """Remarks on the days that were read."""
        if self.read:
            self.table.findings.note("dated", self.table.spot, f"{min(self.read)} {max(self.read)}")


def combined(counts: Iterable[DatedCount]) -> tuple[DatedCount, ...] | None:
    """One for each day, in order. None if two figures for one day differ."""
    days: dict[date, dict[str, int]] = {}
    for count in counts:
        for field in COUNTED:
            units = getattr(count, field)
            if units is not None and days.setdefault(count.day, {}).setdefault(field, units) != units:
                return None
    return tuple(DatedCount(day, **figures) for day, figures in sorted(days.items()))
