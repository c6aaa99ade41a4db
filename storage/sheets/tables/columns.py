"""Which column of a list is which, and what to say or ask of those that are left over."""

import re
from collections.abc import Callable, Iterable
from copy import copy
from typing import Literal, Self

from storage.sheets.findings import BadCell, Doubt, FaultCode, Findings, SheetSpot
from storage.sheets.grid import Cell, Row, column_letters, written
from storage.sheets.headers import units
from storage.sheets.headers.recognition import is_guess, meaning_as, mentions, road_measure
from storage.sheets.headers.vocabulary import (
    FIELDS,
    LABELS,
    LOAD,
    PLACE,
    PLATE,
    QUANTITIES,
    STATION,
    TRUCK,
    ColumnMeaning,
    Field,
    Flaw,
)
from storage.sheets.known import Lexicon
from storage.sheets.tables.layout import Section, lists_pairs
from storage.sheets.values import coordinates
from storage.sheets.values.numerals import is_figure, says_nothing
from storage.sheets.values.phones import is_phone

MOST_OPTIONS = 12

_FLAWS: dict[Flaw, Literal["column_unit", "column_period", "column_word"]] = {
    "unit": "column_unit",
    "period": "column_period",
    "word": "column_word",
}
_LATER: dict[Field, Field] = {"opens": "reopens", "closes": "recloses", "hours": "later_hours"}
_OFFERED: tuple[Field, ...] = ("stock", "daily_use", "empties", "capacity")
_SAMPLE_ROWS = 200


class Columns:
    """The header of a list: what each column means, and which one is read for each field."""

    def __init__(self, section: Section, lexicon: Lexicon, findings: Findings) -> None:
        self.section, self.header, self.findings = section, section.header, findings
        self.spot, self._lexicon = section.grid.spot, lexicon
        self.columns: dict[Field, int] = {}
        self.meanings: dict[int, ColumnMeaning] = {}
        self.accounted: set[int] = set()  # read or remarked on, besides those in `columns`
        for column, text in self.header.filled().items():
            if (found := lexicon.meaning(text)) and self._is_borne_out(found, column):
                self.meanings[column] = self._in_turn(units.under(found, text, section.captions))
        if lists_pairs(self.fields):
            self._find_road_measures()

    def _find_road_measures(self) -> None:
        """Beside “from” and “to”, a unit is enough to name a column, and “hours” are no opening hours."""
        for column, text in self.header.filled().items():
            found = self.meanings.get(column)
            is_of_roads = found is not None and found.field in ("from", "to", "km", "minutes")
            if self._lexicon.is_told(text) or is_of_roads:
                continue
            if measure := road_measure(text):
                self.meanings[column] = measure

    def _is_borne_out(self, found: ColumnMeaning, column: int) -> bool:
        """“X” and “Ubicación” are places, and “Contacto” is a telephone, only if their cells are."""
        if found.field == "capacity" and is_guess(found) and mentions(self.title(column), LOAD):
            return self._lists_trucks()
        if found.field == "phone" and mentions(self.title(column), "contacto contact"):
            return self._mostly(column, is_phone)
        if found.field not in PLACE or not is_guess(found):
            return True
        return self._mostly(column, _is_point if found.field == "point" else _is_degrees)

    def _lists_trucks(self) -> bool:
        """Beside a station, a trip or a date, “Carga” is what was carried and not what fits."""
        headers = list(self.header.filled().values())
        said = " ".join([*headers, *(caption.text for caption in self.section.captions)])
        is_log = mentions(" ".join(headers), f"{STATION} viaje trip fecha date")
        return mentions(said, f"{TRUCK} {PLATE}") and not is_log

    def _in_turn(self, found: ColumnMeaning) -> ColumnMeaning:
        """A second “Abre” is the afternoon's."""
        is_second = found.field in _LATER and found in self.meanings.values()
        if is_second and not found.flaw:
            return ColumnMeaning(_LATER[found.field])
        return found

    @property
    def fields(self) -> set[Field]:
        return {found.field for found in self.meanings.values()}

    def title(self, column: int) -> str:
        """Its header, or else its letter."""
        return written(self.header[column]) or column_letters(column)

    def rivals(self, field: Field) -> list[int]:
        """The columns that could be read for it, the best first."""
        fit = [
            column
            for column, found in self.meanings.items()
            if found.field == field and not found.flaw and not found.day
        ]
        return sorted(fit, key=self._precedence)

    def _precedence(self, column: int) -> tuple[int, bool]:
        """Of two columns with one header, the hidden one is the old."""
        return self.meanings[column].rank, self.section.grid.markup.hides(column)

    def choose_columns(self, wanted: Iterable[Field]) -> None:
        """Picks the best column for each field. Two that are as good are a fault."""
        for field in wanted:
            if rivals := self.rivals(field):
                self.columns[field] = rivals[0]
            if len(rivals) > 1 and self._precedence(rivals[0]) == self._precedence(rivals[1]):
                self.findings.fault("twin_columns", self.where(self.header, field), self.title(rivals[1]))

    def stand_in(self, field: Field, other: Field) -> None:
        """A column headed just “Punto” holds the ids or, if they have their own, the names."""
        if field not in self.columns and other in self.columns:
            self.columns[field] = self.columns.pop(other)

    def reading(self, field: Field, column: int) -> Self:
        """The same list, with that column as that field's."""
        other = copy(self)
        other.columns = self.columns | {field: column}
        return other

    def unheard(self) -> Self:
        """The same list, for a trial reading whose faults are not kept."""
        other = copy(self)
        other.findings = Findings()
        return other

    def where(self, row: Row, field: Field) -> SheetSpot:
        """The spot of one cell."""
        return self.spot.at(row.number, self.title(self.columns[field]) if field in self.columns else None)

    def note_column(self, column: int) -> None:
        """Remarks on a column if it was passed over, or read other than as it stands."""
        found, spot = self.meanings.get(column), self.spot.at(column=self.title(column))
        if found and column in self.columns.values():
            self._note_reading(found, spot)
        elif found and found.flaw:
            self.findings.note(_FLAWS[found.flaw], spot, found.words)
        else:
            self.findings.note("column", spot)

    def _note_reading(self, found: ColumnMeaning, spot: SheetSpot) -> None:
        if self._lexicon.is_told(spot.column or ""):
            self.findings.note("told", spot, found.field)
        has_unit = found.field in (*QUANTITIES, "litres_per_100km") and found.field != "daily_use"
        if has_unit and found.scale != 1:
            self.findings.note("converted", spot, found.field)

    def refuse_flawed(self, fields: Iterable[Field]) -> bool:
        """Makes a fault of each flawed column for these fields. False if no column is."""
        flawed = {c: found for c, found in self.meanings.items() if found.flaw and found.field in fields}
        for column, found in flawed.items():
            spot = self.spot.at(self.header.number, self.title(column))
            self.findings.fault(_FLAWS[found.flaw or "word"], spot, found.words)
        return bool(flawed)

    def lack(self, field: Field, code: FaultCode, value: str = "") -> None:
        """A needed column is missing: name the one that nearly was it, and ask."""
        if not self.refuse_flawed([field]):
            self.findings.fault(code, self.spot, value)
        self.ask_which(field)

    def ask_which(self, field: Field) -> None:
        """Asks which of the unknown columns holds that field."""
        if options := [self.title(column) for column in self._spare(field)][:MOST_OPTIONS]:
            self.findings.doubts.append(Doubt("which_column", self.spot, tuple(options), field))

    def ask_what(self) -> None:
        """Asks what each unknown column of figures holds."""
        spare = {field: self._spare(field) for field in _OFFERED}
        for column in sorted(set().union(*spare.values()))[:MOST_OPTIONS]:
            options = tuple(field for field in _OFFERED if column in spare[field])
            self.findings.doubts.append(
                Doubt("what_column", self.spot.at(column=self.title(column)), options)
            )

    def ask_about_lookalikes(self, fields: Iterable[Field]) -> None:
        """Asks whether a column such as “Capacidad del chasis” holds the unread field that it names."""
        for field in fields:
            if field in self.columns:
                continue
            for column in self._spare(field):
                title = self.title(column)
                if mentions(title, " ".join(FIELDS[field].keys)):
                    self.findings.doubts.append(
                        Doubt("what_column", self.spot.at(column=title), (field,), field)
                    )

    def is_told(self, column: int) -> bool:
        """Whether somebody has said what that column holds."""
        return self._lexicon.is_told(self.title(column))

    def labels(self, column: int) -> list[str]:
        """The filled cells of a column, as text."""
        return [written(row[column]) for row in self.section.rows if row[column] != ""]

    def _spare(self, field: Field) -> list[int]:
        """The unknown columns that could hold it."""
        fits: Callable[[Cell], bool] = is_figure
        if field in LABELS:
            fits = bool
        elif field in PLACE:
            fits = _is_degrees
        return [
            column
            for column, text in self.header.filled().items()
            if self.is_unknown(column) and not meaning_as(field, text, 0).flaw and self._mostly(column, fits)
        ]

    def is_unknown(self, column: int) -> bool:
        """Whether nothing is known of a column that would keep it from holding any field."""
        if column in self.columns.values() or self.is_told(column):
            return False
        found = self.meanings.get(column)
        return found is None or found.flaw == "word" or found.field in ("units", "stop")

    def _mostly(self, column: int, fits: Callable[[Cell], bool]) -> bool:
        cells = [row[column] for row in self.section.rows[:_SAMPLE_ROWS] if not says_nothing(row[column])]
        return 2 * sum(map(fits, cells)) > len(cells)


def _is_degrees(cell: Cell) -> bool:
    return bool(re.fullmatch(r"-?(1?\d)?\d([.,]\d{3,}|°.*)", written(cell)))


def _is_point(cell: Cell) -> bool:
    try:
        coordinates.point(cell)
    except BadCell as bad:
        return bad.code == "short_link" and "map" in written(cell)
    return True
