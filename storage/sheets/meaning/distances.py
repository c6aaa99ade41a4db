"""Tables of road distances and times: square, or one row for each pair."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from planner.problem import Floats
from storage.records import DEPOT_ID, RoadTable
from storage.road_tables import MOST_PLACES
from storage.sheets.findings import BadCell, Findings, SheetSpot, refusal
from storage.sheets.grid import UNCOMPUTED, Cell, Row, column_letters, key, words, written
from storage.sheets.headers import units
from storage.sheets.headers.recognition import meaning, names_depot, suggests_depot
from storage.sheets.headers.vocabulary import ColumnMeaning
from storage.sheets.meaning.directory import Directory
from storage.sheets.tables import markup
from storage.sheets.tables.layout import Section
from storage.sheets.tables.summaries import is_footnote, says_total, summarises
from storage.sheets.tables.table import Table
from storage.sheets.values.numerals import Notation, decimal_mark, says_nothing

Measure = Literal["km", "minutes"]

LONG_KM = 500  # if half the distances are longer, they are likelier metres

_NO_ROAD = {"x", "inf", "infinity", "∞", "no road", "sin camino", "sin ruta"}
_DURATION = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?")


class Atlas:
    """The distances of all the files."""

    def __init__(self, stations: Directory, depot_ids: Collection[str], findings: Findings) -> None:
        self._stations, self._depot_ids, self._findings = stations, depot_ids, findings
        self._numbers: dict[str, int] = {}  # by id
        self._labels: dict[str, int | None] = {}
        self._depot_label: str | None = None  # what the tables call it
        self._tables: dict[Measure, Floats] = {}
        self._spots: dict[Measure, SheetSpot] = {}

    def read_pairs(self, table: Table) -> None:
        """Adds a list with a row for each pair of places."""
        table.choose_columns(("from", "to", "km", "minutes"))
        if "km" not in table.columns and ("km" in table.fields or "minutes" not in table.columns):
            table.lack("km", "no_km_column")
            return
        table.take_rows("from")
        _refuse_unit_column(table)
        table.note_columns()
        ends = [(self._end(table, row, "from"), self._end(table, row, "to")) for row in table.rows]
        for measure in ("km", "minutes"):
            if measure in table.columns:
                cells = [table.cell(row, measure) for row in table.rows]
                figures = _Figures(cells, table.meanings[table.columns[measure]])
                for row, (start, end) in zip(table.rows, ends, strict=True):
                    figure = table.parsed(row, measure, figures.__getitem__)
                    if start is not None and end is not None and figure is not None:
                        self._enter(measure, start, [end], [figure], table.where(row, measure))

    def _end(self, table: Table, row: Row, field: Literal["from", "to"]) -> int | None:
        if (label := table.text(row, field)) in self._labels:
            return self._labels[label]
        return self._number(label, table.where(row, field))

    def read_square(self, table: Section) -> None:
        """Adds a table with the places along its top and down its side."""
        spot, edge = table.grid.spot, min(table.rows[0].filled())
        columns_read = table.header.filled()
        table = replace(table, rows=markup.unmerged(table, columns_read, (), self._findings))
        markup.note_hidden(table, table.rows, columns_read, self._findings)
        unit = units.of_square([units.Caption(written(table.header[edge])), *table.captions])
        if unit.flaw:
            raise refusal("other_unit", spot, unit.words)
        if unit.scale != 1:
            self._findings.note("converted", spot.at(column=unit.words), unit.field)
        table = self._without_totals(table, edge)
        labels = {column: label for column, label in table.header.filled().items() if column > edge}
        ends = self._along([(label, spot.at(table.header.number, label)) for label in labels.values()])
        starts = self._along([(written(row[edge]), spot.at(row.number)) for row in table.rows])
        columns = {column: end for column, end in zip(labels, ends, strict=True) if end is not None}
        rows = [(row, start) for row, start in zip(table.rows, starts, strict=True) if start is not None]
        lines = self._lines(table, [row for row, _start in rows], {c: labels[c] for c in columns}, unit)
        _clear_filler(lines, [start for _row, start in rows], list(columns.values()))
        measure: Measure = "km" if unit.field == "km" else "minutes"
        for (row, start), line in zip(rows, lines, strict=True):
            self._enter(measure, start, list(columns.values()), line.tolist(), spot.at(row.number))

    def _lines(
        self, table: Section, rows: Sequence[Row], labels: dict[int, str], unit: ColumnMeaning
    ) -> Floats:
        figures = _Figures([row[column] for row in rows for column in labels], unit)
        lines, spot = np.full((len(rows), len(labels)), np.nan), table.grid.spot
        for row, line in zip(rows, lines, strict=True):
            if any(row.cells[len(table.header.cells) :]):
                self._findings.fault("extra_cells", spot.at(row.number))
            else:
                line[:] = [self._figure(figures, row, column, labels[column], spot) for column in labels]
        return lines

    def _without_totals(self, table: Section, edge: int) -> Section:
        rows: list[Row] = []
        cells = list(table.header.cells)
        for row in table.rows:
            looks_like_total = says_total(row.first()) or is_footnote(row)
            is_named_total = looks_like_total and not self._stations.find(row.first())
            is_last_and_unlabelled = row is table.rows[-1] and row[edge] == ""
            if is_named_total or (is_last_and_unlabelled and summarises(row, rows, range(len(cells)))):
                self._findings.note("row", table.grid.spot.at(row.number), row.first())
            else:
                rows.append(row)
        for column in range(edge + 1, len(cells)):
            label = written(cells[column])
            meant = meaning(label) if column == edge + 1 else None
            holds_names = meant is not None and meant.field == "name"
            lacks_header = not label and any(row[column] for row in rows)
            if says_total(label) or holds_names or lacks_header:
                self._findings.note("column", table.grid.spot.at(column=label or column_letters(column)))
                cells[column] = ""
        return replace(table, header=Row(table.header.number, cells), rows=rows)

    def _figure(self, figures: "_Figures", row: Row, column: int, label: str, spot: SheetSpot) -> float:
        try:
            return figures[row[column]]
        except BadCell as bad:
            self._findings.fault(bad.code, spot.at(row.number, label), written(row[column]))
            return math.nan

    def _along(self, edge: Sequence[tuple[str, SheetSpot]]) -> list[int | None]:
        numbers = [self._number(label, spot) for label, spot in edge]
        first: dict[int, SheetSpot] = {}
        for number, (label, spot) in zip(numbers, edge, strict=True):
            if number is not None and first.setdefault(number, spot) is not spot:
                self._findings.fault("duplicate_id", spot, label, first[number])
        return numbers

    def _number(self, label: str, spot: SheetSpot) -> int | None:
        """The number of the place that a label names, or None if it is at fault."""
        if label in self._labels:
            return self._labels[label]
        found = self._places_called(label, spot)
        number = None
        if not label:
            self._findings.fault("empty", spot)
        elif len(found) != 1:
            self._findings.fault("shared_name" if found else "unknown_place", spot, label)
        else:
            number = self._numbers.setdefault(found[0], len(self._numbers))
            if number >= MOST_PLACES:
                raise refusal("too_many_places", spot.at())
        self._labels[label] = number
        return number

    def _places_called(self, label: str, spot: SheetSpot) -> list[str]:
        if not label:
            return []
        if label in self._stations:
            return [label]
        if label in self._depot_ids or names_depot(label) or words(label) in (["0"], ["d"]):
            self._depot_label = self._depot_label or label
            return [DEPOT_ID]
        if found := self._stations.find(label):
            return found
        if suggests_depot(label) and key(self._depot_label or label) == key(label):
            if self._depot_label is None:
                self._findings.note("taken_for_depot", spot.at(), label)
            self._depot_label = label
            return [DEPOT_ID]
        return []

    def _enter(
        self, measure: Measure, start: int, ends: list[int], line: list[float], spot: SheetSpot
    ) -> None:
        if measure not in self._spots:
            self._spots[measure] = spot.at()
        known = self._table(measure)[start]
        for end, figure in zip(ends, line, strict=True):
            if math.isnan(known[end]):
                known[end] = figure
            elif not math.isnan(figure) and figure != known[end]:
                self._findings.fault("two_distances", spot, written(figure))
                return

    def _table(self, measure: Measure) -> Floats:
        """Grown to hold every place that has been named so far."""
        table = self._tables.get(measure, np.empty((0, 0)))
        if more := len(self._numbers) - len(table):
            table = self._tables[measure] = np.pad(table, (0, more), constant_values=np.nan)
        return table

    def road_table(self) -> RoadTable | None:
        """All that was read, or None if there were no km."""
        if "km" not in self._spots:
            if "minutes" in self._spots:
                self._findings.fault("minutes_alone", self._spots["minutes"])
            return None
        ids = tuple(sorted(self._numbers))  # so that the order of a file's rows changes nothing
        order = [self._numbers[place] for place in ids]
        tables = {measure: self._both_ways(measure)[np.ix_(order, order)] for measure in self._spots}
        known_km = tables["km"][np.isfinite(tables["km"]) & (tables["km"] > 0)]
        if known_km.size and np.median(known_km) > LONG_KM:
            self._findings.note("long_distances", self._spots["km"], str(round(np.median(known_km))))
        return RoadTable(ids, tables["km"], tables.get("minutes"))

    def _both_ways(self, measure: Measure) -> Floats:
        table = self._table(measure)
        np.fill_diagonal(table, 0)
        one_way = np.isnan(table) & np.isfinite(table.T)
        if one_way.any():
            self._findings.note("mirrored", self._spots[measure])
        return np.where(one_way, table.T, table)


def _refuse_unit_column(table: Table) -> None:
    """A column of its own may give each row's unit, which must not pass for km."""
    for column in table.header.filled().keys() - table.columns.values():
        said = {key(label) for label in table.labels(column)}
        if said and all(units.is_unit_of("km", word) for word in said):
            for word in sorted(said):
                if units.measured("km", [word], [], "").scale != 1:
                    table.findings.fault("other_unit", table.spot.at(column=table.title(column)), word)


def _clear_filler(lines: Floats, starts: Sequence[int], ends: Sequence[int]) -> None:
    """The unused half of a table is often filled with 0 or X. That is no distance, nor a closed road."""
    order = [*starts, *ends] if set(ends[:1]) <= set(starts) else [*ends, *starts]  # a row may be left out
    turn = {place: n for n, place in enumerate(dict.fromkeys(order))}
    sides = np.sign(np.subtract.outer([turn[start] for start in starts], [turn[end] for end in ends]))
    is_figure = np.isfinite(lines) & (lines > 0)
    for side in (1, -1):
        half = sides == side
        is_one_way = half.sum() == 1 and np.isinf(lines[half]).all() and not np.isinf(lines[sides == 0]).any()
        if is_figure[sides == -side].any() and not is_figure[half].any() and not is_one_way:
            lines[half] = np.nan


class _Figures(dict[Cell, float]):
    """Cells as km or minutes, each spelling parsed once: a large table repeats them many times over."""

    def __init__(self, cells: Sequence[Cell], unit: ColumnMeaning) -> None:
        self._mark, self._unit = decimal_mark(cells), unit

    def __missing__(self, cell: Cell) -> float:
        self[cell] = self._parse(cell)
        return self[cell]

    def _parse(self, cell: Cell) -> float:
        text, scale = written(cell), self._unit.scale
        if cell == UNCOMPUTED:
            raise BadCell("uncomputed")
        if says_nothing(cell):
            return math.nan
        if text.casefold() in _NO_ROAD:
            return math.inf
        if (clock := _DURATION.fullmatch(text)) and self._is_clock(clock):
            return 60 * int(clock[1]) + int(clock[2]) + int(clock[3] or 0) / 60
        # With nothing to go by, 1,234 is a short drive: a few km, or over a thousand metres.
        written_mark, other_mark = (",", ".") if "," in text else (".", ",")
        decimal_mark = written_mark if scale >= 1 else other_mark
        figure = Notation(self._mark, decimal_mark).amount(cell)
        return figure if scale == 1 else round(scale * figure, 6)

    def _is_clock(self, clock: re.Match[str]) -> bool:
        """Whether 12:30 is hours and minutes. Under “minutos” it may be minutes and seconds."""
        if self._unit.field != "minutes":
            return False
        has_seconds = bool(clock[3])
        is_in_hours = self._unit.scale > 1
        return has_seconds or is_in_hours or not self._unit.words
