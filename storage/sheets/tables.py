"""A list under its headers: which column is which, which rows are records, and what their cells say."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import islice
from typing import TypeVar

from storage.sheets.findings import BadCell, FaultCode, Findings, Spot, refusal
from storage.sheets.grid import Cell, Grid, Row, column_letters, words, written
from storage.sheets.headers import Field, meaning
from storage.sheets.numerals import Notation, decimal_mark, says_nothing

MOST_ID_CHARACTERS = 64

T = TypeVar("T")

_RANKED: tuple[Field, ...] = ("id", "name", "address", "station", "truck")
_NUMERIC: tuple[Field, ...] = ("daily_use", "stock", "capacity", "cover_days", "lat", "lon", "km", "minutes")
_IDS: tuple[Field, ...] = ("id", "pinned_truck", "barred_trucks", "from", "to")
_NO_TEXT = ("null", "NULL", "#N/A", "#N/D", "#REF!", "#¡REF!", "#VALUE!", "#¡VALOR!")
_TOTAL = re.compile(r"((sub|gran|grand|suma) ?)?(total|totals|totales|suma|sum|promedio|average)( general)?")
_FOOTNOTE = re.compile(r".*: .*|[#*].*|(\S+ ){4}.*")
_SPARE_ROWS = 500  # for the totals, notes and repeated headers that a full list may have besides


def fields_of(header: Row) -> set[Field]:
    return {found.field for text in header.filled().values() if (found := meaning(text))}


def says_total(label: str, *, exactly: bool = True) -> bool:
    said = " ".join(words(label))
    return bool(_TOTAL.fullmatch(said) or (not exactly and _TOTAL.fullmatch(said.partition(" ")[0])))


def is_footnote(row: Row) -> bool:
    return len(row.cells) - row.cells.count("") == 1 and bool(_FOOTNOTE.fullmatch(row.first()))


class Table:
    def __init__(self, grid: Grid, header: Row, findings: Findings) -> None:
        self.spot, self.separator, self.header, self.findings = grid.spot, grid.separator, header, findings
        self.columns: dict[Field, int] = {}
        self.rows: list[Row] = []
        self._floated: set[Field] = set()
        self._notations: dict[Field, Notation] = {}

    def choose_columns(self, wanted: Iterable[Field]) -> None:
        meanings = {column: meaning(text) for column, text in self.header.filled().items()}
        for field in wanted:
            rivals = sorted((m.rank, column) for column, m in meanings.items() if m and m.field == field)
            if rivals:
                self.columns[field] = rivals[0][1]
            if len(rivals) > 1 and (field not in _RANKED or rivals[0][0] == rivals[1][0]):
                twin = written(self.header[rivals[1][1]])
                self.findings.fault("twin_columns", self.where(self.header, field), twin)

    def stand_in(self, field: Field, other: Field) -> None:
        """A column headed just “Punto” holds the ids or, if they have their own, the names."""
        if field not in self.columns and other in self.columns:
            self.columns[field] = self.columns.pop(other)

    def take_rows(self, rows: Iterable[Row], key: Field, most: int) -> None:
        body = list(islice(rows, most + _SPARE_ROWS))
        if len(body) == most + _SPARE_ROWS:
            raise refusal("too_many_rows", self.spot)
        body = [row for row in body if row.cells != self.header.cells]
        for row in self._aligned(body):
            if self._is_total(row, key) or is_footnote(row) or (row is body[-1] and self._sums(row, key)):
                self.findings.note("row", self.spot.at(row.number), row.first())
            else:
                self.rows.append(row)
        self._note_ignored_columns()
        self._floated = {field for field in _IDS if self._is_floated(field)}

    def _is_floated(self, field: Field) -> bool:
        """A program that took the ids for numbers wrote all of them as 1.0, 2.0 and so on."""
        texts = (text for row in self.rows if (text := self.text(row, field)))
        return field in self.columns and all(re.fullmatch(r"(0|[1-9]\d*)[.,]0", text) for text in texts)

    def _aligned(self, body: Sequence[Row]) -> Iterable[Row]:
        """An unquoted 12,5 between commas shifts the rest of its row into the wrong columns."""
        width = len(self.header.cells)
        strict = self.separator == "," and any(len(row.cells) == width for row in body)
        for row in body:
            if self.separator and len(row.cells) > width and (strict or any(row.cells[width:])):
                self.findings.fault("extra_cells", self.spot.at(row.number), self.separator)
            else:
                yield row

    def _is_total(self, row: Row, key: Field) -> bool:
        """Beside an id or a place, “Total” is a brand of fuel."""
        labels = [self.text(row, key)] if self.text(row, key) else row.filled().values()
        return any(says_total(label, exactly=self.says(row, "lat")) for label in labels)

    def _sums(self, row: Row, key: Field) -> bool:
        """A totals row need not say that it is one."""
        if self.text(row, key) or self.text(row, "name") or len(self.rows) < 2:
            return False
        return any(self._is_sum(row, field) for field in ("daily_use", "stock", "capacity"))

    def _is_sum(self, row: Row, field: Field) -> bool:
        try:
            parts = [Notation().amount(self.cell(above, field) or 0.0) for above in self.rows]
            return abs(Notation().amount(self.cell(row, field)) - sum(parts)) < 0.5
        except BadCell:
            return False

    def _note_ignored_columns(self) -> None:
        filled = {column for row in self.rows for column, cell in enumerate(row.cells) if cell != ""}
        for column in sorted(filled.difference(self.columns.values())):
            title = written(self.header[column]) or column_letters(column)
            self.findings.note("column", self.spot.at(column=title))

    def where(self, row: Row, field: Field) -> Spot:
        title = written(self.header[self.columns[field]]) if field in self.columns else None
        return self.spot.at(row.number, title)

    def fault(self, code: FaultCode, row: Row, field: Field, other: Spot | None = None) -> None:
        self.findings.fault(code, self.where(row, field), self.text(row, field), other)

    def cell(self, row: Row, field: Field) -> Cell:
        return row[self.columns[field]] if field in self.columns else ""

    def text(self, row: Row, field: Field) -> str:
        text = written(self.cell(row, field))
        if text in _NO_TEXT:
            return ""
        return text[:-2] if field in self._floated else text

    def says(self, row: Row, field: Field) -> bool:
        return not says_nothing(self.cell(row, field))

    def id(self, row: Row, field: Field = "id") -> str | None:
        text = self.text(row, field)
        if not text or len(text) > MOST_ID_CHARACTERS:
            self.fault("long_id" if text else "empty", row, field)
            return None
        return text

    def parsed(self, row: Row, field: Field, parse: Callable[[Cell], T]) -> T | None:
        """None if the cell says nothing, or is at fault."""
        try:
            return parse(self.cell(row, field)) if self.says(row, field) else None
        except BadCell as bad:
            self.fault(bad.code, row, field)
            return None

    def number(self, row: Row, field: Field, read: Callable[[Notation, Cell], T]) -> T | None:
        return self.parsed(row, field, lambda cell: read(self.notation(field), cell))

    def notation(self, field: Field) -> Notation:
        if field not in self._notations:
            own = decimal_mark(self.cell(row, field) for row in self.rows)
            self._notations[field] = Notation(own, self._file_mark or self._customary_mark(field))
        return self._notations[field]

    @cached_property
    def _file_mark(self) -> str | None:
        return decimal_mark(self.cell(row, f) for f in _NUMERIC if f in self.columns for row in self.rows)

    def _customary_mark(self, field: Field) -> str | None:
        """Between commas, decimals take a point; but a comma that someone had to quote may be either."""
        has_comma = any("," in self.text(row, field) for row in self.rows)
        return "." if self.separator == "," and not has_comma else None
