"""A list under its headers: which rows are records, and what their cells say."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import TypeVar

from storage.sheets.findings import BadCell, FaultCode, Findings, Spot
from storage.sheets.grid import UNCOMPUTED, Cell, Row, words, written
from storage.sheets.headers import units
from storage.sheets.headers.vocabulary import Field
from storage.sheets.known import Lexicon
from storage.sheets.tables.columns import Columns
from storage.sheets.tables.layout import Section
from storage.sheets.values.numerals import Notation, decimal_mark, says_nothing

MOST_ID_CHARACTERS = 64

T = TypeVar("T")

_NUMERIC: tuple[Field, ...] = ("daily_use", "stock", "capacity", "cover_days", "lat", "lon", "km", "minutes")
_IDS: tuple[Field, ...] = ("id", "truck", "station", "pinned_truck", "barred_trucks", "from", "to")
_NO_TEXT = (UNCOMPUTED, "null", "NULL", "#N/A", "#N/D", "#REF!", "#¡REF!", "#VALUE!", "#¡VALOR!")
_TOTAL = re.compile(r"((sub|gran|grand|suma) ?)?(total|totals|totales|suma|sum|promedio|average)( general)?")
_FOOTNOTE = re.compile(r".*: .*|[#*].*|(\S+ ){4}.*")


@lru_cache(maxsize=4096)
def says_total(label: str, *, exactly: bool = True) -> bool:
    said = " ".join(words(label))
    return bool(_TOTAL.fullmatch(said) or (not exactly and _TOTAL.fullmatch(said.partition(" ")[0])))


def is_footnote(row: Row) -> bool:
    return len(row.cells) - row.cells.count("") == 1 and bool(_FOOTNOTE.fullmatch(row.first()))


class Table(Columns):
    def __init__(self, section: Section, lexicon: Lexicon, findings: Findings) -> None:
        super().__init__(section, lexicon, findings)
        self.separator = section.grid.separator
        self.rows: list[Row] = []
        self._floated: set[Field] = set()
        self._notations: dict[int, Notation] = {}

    def take_rows(self, key: Field) -> None:
        body = [row for row in self.section.rows if row.cells != self.header.cells]
        for row in self._aligned(body):
            if self._is_total(row, key) or is_footnote(row) or (row is body[-1] and self._sums(row, key)):
                self.findings.note("row", self.spot.at(row.number), row.first())
            else:
                self.rows.append(row)
        self._floated = {field for field in _IDS if self._is_floated(field)}
        self._refuse_foreign_rows()

    def _refuse_foreign_rows(self) -> None:
        """Stock forms give each row's unit in a column “UM”."""
        for column in self.rivals("unit"):
            self.accounted.add(column)
            for row in self.rows:
                if units.is_foreign(unit := written(row[column])):
                    self.findings.fault("column_unit", self.spot.at(row.number, self.title(column)), unit)

    def try_column(self, field: Field, parse: Callable[[Cell], object]) -> None:
        """“Estado” may be a province and “Prioridad” a rank, so such a column is read whole or not at all."""
        for column in self.rivals(field)[:1]:
            for row in self.rows:
                if not says_nothing(row[column]) and not _is_understood(parse, row[column]):
                    self.accounted.add(column)
                    spot = self.spot.at(row.number, self.title(column))
                    self.findings.note("column_not_understood", spot, written(row[column]))
                    return
            self.columns[field] = column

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
        if self.cell(row, field) == UNCOMPUTED:
            self.fault("uncomputed", row, field)
            return None
        if not text or len(text) > MOST_ID_CHARACTERS:
            self.fault("long_id" if text else "empty", row, field)
            return None
        return text

    def parsed(self, row: Row, field: Field, parse: Callable[[Cell], T]) -> T | None:
        """None if the cell says nothing, or is at fault."""
        try:
            if (cell := self.cell(row, field)) == UNCOMPUTED:
                raise BadCell("uncomputed")
            return None if says_nothing(cell) else parse(cell)
        except BadCell as bad:
            self.fault(bad.code, row, field)
            return None

    def attempted(self, row: Row, field: Field, parse: Callable[[Cell], T]) -> T | None:
        """For free text, where a cell that is not understood is remarked on and stops nothing."""
        try:
            return parse(self.cell(row, field)) if self.says(row, field) else None
        except BadCell:
            self.findings.note("not_understood", self.where(row, field), self.text(row, field))
            return None

    def number(self, row: Row, field: Field, read: Callable[[Notation, Cell], T]) -> T | None:
        return self.parsed(row, field, lambda cell: read(self.notation(field), cell))

    def amount(self, row: Row, field: Field) -> float | None:
        """In the field's own unit."""
        if not (figure := self.number(row, field, Notation.amount)) or self.scale(field) == 1:
            return figure
        is_inverse = self.meanings[self.columns[field]].inverse
        return round(self.scale(field) * (1 / figure if is_inverse else figure), 6)

    def scale(self, field: Field) -> float:
        return self.meanings[self.columns[field]].scale if field in self.columns else 1

    def notation(self, field: Field) -> Notation:
        if (column := self.columns[field]) not in self._notations:
            own = decimal_mark(row[column] for row in self.rows)
            self._notations[column] = Notation(own, self._file_mark or self._customary_mark(field))
        return self._notations[column]

    @cached_property
    def _file_mark(self) -> str | None:
        return decimal_mark(self.cell(row, f) for f in _NUMERIC if f in self.columns for row in self.rows)

    def _customary_mark(self, field: Field) -> str | None:
        """Between commas, decimals take a point; but a comma that someone had to quote may be either."""
        has_comma = any("," in self.text(row, field) for row in self.rows)
        return "." if self.separator == "," and not has_comma else None


def _is_understood(parse: Callable[[Cell], object], cell: Cell) -> bool:
    try:
        parse(cell)
    except BadCell:
        return False
    return True
