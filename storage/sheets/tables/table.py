"""A list under its headers: which rows are records, and what their cells say."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TypeVar

from storage.sheets.findings import BadCell, FaultCode, Findings, SheetSpot
from storage.sheets.grid import UNCOMPUTED, Cell, Row, written
from storage.sheets.headers import units
from storage.sheets.headers.vocabulary import CYLINDERS, Field
from storage.sheets.known import Lexicon
from storage.sheets.tables import markup
from storage.sheets.tables.columns import Columns
from storage.sheets.tables.layout import Section
from storage.sheets.tables.summaries import is_footnote, names_an_area, says_total, summarises, sums_shown
from storage.sheets.values.numerals import Notation, decimal_mark, says_nothing

MOST_ID_CHARACTERS = 64

T = TypeVar("T")

_NUMERIC: tuple[Field, ...] = ("daily_use", "stock", "capacity", "cover_days", "lat", "lon", "km", "minutes")
_COUNTS: tuple[Field, ...] = ("stock", "empties", "units")
_IDS: tuple[Field, ...] = ("id", "truck", "station", "pinned_truck", "barred_trucks", "from", "to")
_NO_TEXT = (UNCOMPUTED, "null", "NULL", "#N/A", "#N/D", "#REF!", "#¡REF!", "#VALUE!", "#¡VALOR!")
# A row with any of these is of something, and so is no unlabelled total.
_LABELS: tuple[Field, ...] = ("name", "address", "lat", "point", "to", "truck", "trip")
_MOST_SUBTOTALLED = 200  # rows, so that a long list is not added up again at each one
_MOST_GRAND_TOTALS = 5  # at either end of a list


class Table(Columns):
    """A list whose columns are known, which reads the cells of its rows and notes their faults."""

    def __init__(self, section: Section, lexicon: Lexicon, findings: Findings) -> None:
        super().__init__(section, lexicon, findings)
        self.separator = section.grid.separator
        self.rows: list[Row] = []
        self._floated: set[Field] = set()
        self._notations: dict[int, Notation] = {}

    def take_rows(self, key: Field) -> None:
        """Sets `rows` to the records, each of which has its label under `key`. The rest get a remark."""
        counts = [column for column, found in self.meanings.items() if found.field in _COUNTS]
        body = markup.unmerged(self.section, self.meanings, counts, self.findings)
        body = list(self._aligned([row for row in body if row.cells != self.header.cells]))
        skipped = self._notes_and_totals(body, key)
        for row in body:
            if row.number in skipped:
                self.findings.note("row", self.spot.at(row.number), row.first())
            else:
                self.rows.append(row)
        self._floated = {field for field in _IDS if self._is_floated(field)}
        self._refuse_foreign_rows()

    def _notes_and_totals(self, body: Sequence[Row], key: Field) -> set[int]:
        """Their numbers. A totals row need not say that it is one, and may stand anywhere."""
        merges = self.section.grid.markup.merges
        counted = [column for column, found in self.meanings.items() if found.field in CYLINDERS]
        skipped = set()
        groups: list[list[Row]] = [[]]  # the runs of records between the other rows
        unlabelled: list[tuple[Row, int]] = []  # each with the number of the group above it
        for row in body:
            is_banner = markup.is_banner(row, merges) and not self.text(row, "truck")  # which heads its stops
            is_sum = self._is_total(row, key) or self._is_subtotal(row, groups[-1], key, counted)
            if is_banner or is_sum or is_footnote(row):
                skipped.add(row.number)
            elif any(self.text(row, field) for field in (key, *_LABELS)):
                groups[-1].append(row)
                continue
            else:
                unlabelled.append((row, len(groups) - 1))
            groups.append([])

        records = [row for group in groups for row in group]
        for row, above in unlabelled:
            if summarises(row, groups[above], counted) or summarises(row, groups[above + 1], counted):
                skipped.add(row.number)
        for row, _above in (*unlabelled[:_MOST_GRAND_TOTALS], *unlabelled[-_MOST_GRAND_TOTALS:]):
            if row.number not in skipped and summarises(row, records, counted):
                skipped.add(row.number)
        if records and self._is_nameless_total(records, key, counted):
            skipped.add(records[-1].number)
        return skipped

    def _is_subtotal(self, row: Row, above: Sequence[Row], key: Field, counted: Sequence[int]) -> bool:
        """Whether a named row, such as “Zona Norte”, adds up the run of records above it."""
        name = self.text(row, "name")
        if not name or not 1 < len(above) <= _MOST_SUBTOTALLED or self._is_identified(row, key):
            return False
        is_area = names_an_area(name)
        lacks_id = not self.text(row, key) and bool(self.text(above[-1], key))
        if not (is_area or lacks_id):
            return False
        if is_area and lacks_id:
            return summarises(row, above, counted)
        sums = sums_shown(row, above, counted)
        return sums > 1 or (sums == 1 and len(above) > 2)  # one sum of two figures may be chance

    def _is_nameless_total(self, records: Sequence[Row], key: Field, counted: Sequence[int]) -> bool:
        """Whether the last row, under some such label as “Provincia”, is the total of the others."""
        *others, last = records
        if self._is_identified(last, key):
            return False
        sums = sums_shown(last, others, counted)
        signs = [sums > 1, len(others) > 2, all(self._is_identified(row, key) for row in others)]
        return sums > 0 and sum(signs) >= 2  # one sum of two figures may be chance

    def _is_identified(self, row: Row, key: Field) -> bool:
        is_numbered = any(map(str.isdigit, self.text(row, key)))
        return is_numbered or self.says(row, "lat") or self.says(row, "point")

    def note_columns(self) -> None:
        """Remarks on each column that was passed over, or read other than as it stands."""
        filled = {column for row in self.rows for column, cell in enumerate(row.cells) if cell != ""}
        for column in sorted(filled - self.accounted):
            self.note_column(column)
        markup.note_hidden(self.section, self.rows, {*self.columns.values(), *self.accounted}, self.findings)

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

    def fault(self, code: FaultCode, row: Row, field: Field, other: SheetSpot | None = None) -> None:
        """Notes a fault in one cell."""
        self.findings.fault(code, self.where(row, field), self.text(row, field), other)

    def cell(self, row: Row, field: Field) -> Cell:
        """Blank if the list has no such column."""
        return row[self.columns[field]] if field in self.columns else ""

    def text(self, row: Row, field: Field) -> str:
        """A cell as a name or an id. An error such as #N/A is blank."""
        text = written(self.cell(row, field))
        if text in _NO_TEXT:
            return ""
        return text[:-2] if field in self._floated else text

    def says(self, row: Row, field: Field) -> bool:
        """Whether the cell is more than a blank or a dash."""
        return not says_nothing(self.cell(row, field))

    def id(self, row: Row, field: Field = "id") -> str | None:
        """A cell as an id, or None if it is at fault."""
        text = self.text(row, field)
        if self.cell(row, field) == UNCOMPUTED:
            self.fault("uncomputed", row, field)
            return None
        if not text or len(text) > MOST_ID_CHARACTERS:
            self.fault("long_id" if text else "empty", row, field)
            return None
        return text

    def parsed(self, row: Row, field: Field, parse: Callable[[Cell], T]) -> T | None:
        """What `parse` makes of a cell. None if the cell says nothing, or is at fault."""
        try:
            if (cell := self.cell(row, field)) == UNCOMPUTED:
                raise BadCell("uncomputed")
            return None if says_nothing(cell) else parse(cell)
        except BadCell as bad:
            self.fault(bad.code, row, field)
            return None

    def attempted(self, row: Row, field: Field, parse: Callable[[Cell], T]) -> T | None:
        """Parses a cell of free text. One that is not understood is remarked on, and stops nothing."""
        try:
            return parse(self.cell(row, field)) if self.says(row, field) else None
        except BadCell:
            self.findings.note("not_understood", self.where(row, field), self.text(row, field))
            return None

    def number(self, row: Row, field: Field, read: Callable[[Notation, Cell], T]) -> T | None:
        """A cell as a figure, in its column's notation."""
        return self.parsed(row, field, lambda cell: read(self.notation(field), cell))

    def amount(self, row: Row, field: Field) -> float | None:
        """A cell's figure, converted from the column's unit to the field's own."""
        if not (figure := self.number(row, field, Notation.amount)) or self.scale(field) == 1:
            return figure
        is_inverse = self.meanings[self.columns[field]].inverse
        return round(self.scale(field) * (1 / figure if is_inverse else figure), 6)

    def scale(self, field: Field) -> float:
        """What the column's figures are multiplied by."""
        return self.meanings[self.columns[field]].scale if field in self.columns else 1

    def notation(self, field: Field) -> Notation:
        """How that column writes its numbers."""
        if (column := self.columns[field]) not in self._notations:
            own = decimal_mark(row[column] for row in self.rows)
            self._notations[column] = Notation(own, self._file_mark or self._customary_mark(field))
        return self._notations[column]

    @cached_property
    def _file_mark(self) -> str | None:
        return decimal_mark(self.cell(row, f) for f in _NUMERIC if f in self.columns for row in self.rows)

    def _customary_mark(self, field: Field) -> str | None:
        """The decimal mark that the separator implies. A comma that someone had to quote may be either."""
        if self.separator != "," or any("," in self.text(row, field) for row in self.rows):
            return None
        return "."


def _is_understood(parse: Callable[[Cell], object], cell: Cell) -> bool:
    try:
        parse(cell)
    except BadCell:
        return False
    return True
