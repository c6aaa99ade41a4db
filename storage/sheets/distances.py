"""Tables of road distances and times: square, or one row for each pair."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import PureWindowsPath
from typing import Literal

import numpy as np

from planner.problem import Floats
from storage.records import DEPOT_ID, RoadTable
from storage.road_tables import MOST_PLACES
from storage.sheets.findings import BadCell, Findings, Spot, refusal
from storage.sheets.grid import Cell, Grid, Row, column_letters, words, written
from storage.sheets.headers import DEPOT, KM, MINUTES, mentions, names_depot
from storage.sheets.numerals import Notation, decimal_mark, says_nothing
from storage.sheets.tables import Table, is_footnote, says_total

MOST_PAIRS = 250_000

Measure = Literal["km", "minutes"]

_NO_ROAD = {"x", "inf", "infinity", "∞", "no road", "sin camino", "sin ruta"}
_OTHER_UNITS = "m metros metres meters millas miles segundos seconds horas hours"


@dataclass(frozen=True)
class Square:
    grid: Grid
    header: Row
    edge: int  # the column that names the rows
    rows: list[Row]
    measure: Measure

    def labels(self) -> dict[int, str]:
        return {column: label for column, label in self.header.filled().items() if column > self.edge}


def heads_square(header: Row, below: Sequence[Row]) -> bool:
    """The same ids run along the top and down the side."""
    if not below:
        return False
    edge = min(below[0].filled())
    top = {_loosely(label) for column, label in header.filled().items() if column > edge}
    side = {_loosely(written(row[edge])) for row in below}
    return len(top & side) >= 2 and 2 * len(top & side) > min(len(top), len(side))


def _loosely(label: str) -> str:
    return DEPOT if names_depot(label) else label


def square(grid: Grid, titles: Sequence[Row], header: Row, rows: Iterable[Row]) -> Square:
    body = list(islice(rows, 2 * MOST_PLACES))
    if len(body) == 2 * MOST_PLACES or len(header.filled()) > MOST_PLACES + 2:
        raise refusal("too_many_places", grid.spot)
    edge = min(body[0].filled())
    captions = [written(header[edge]), *(" ".join(row.filled().values()) for row in reversed(titles))]
    names = [grid.spot.sheet or "", PureWindowsPath(grid.spot.file).stem]
    return Square(grid, header, edge, body, _measure([*captions, *names], grid.spot))


def _measure(captions: Sequence[str], spot: Spot) -> Measure:
    """Nothing but a caption tells minutes from km. The one nearest to the figures decides."""
    for caption in captions:
        if mentions(caption, _OTHER_UNITS) and not mentions(caption, "km min minutes minutos"):
            raise refusal("other_unit", spot, caption)
        if mentions(caption, KM) != mentions(caption, MINUTES):
            return "km" if mentions(caption, KM) else "minutes"
    return "km"


def prepare_pairs(table: Table, rows: Iterable[Row]) -> None:
    table.choose_columns(("from", "to", "km", "minutes"))
    table.take_rows(rows, "from", MOST_PAIRS)


class Atlas:
    """The distances of all the files."""

    def __init__(self, stations: Collection[str], depot_ids: Collection[str], findings: Findings) -> None:
        self._stations, self._depot_ids, self._findings = stations, depot_ids, findings
        self._numbers: dict[str, int] = {}
        self._unknown: set[str] = set()
        self._tables: dict[Measure, Floats] = {}
        self._spots: dict[Measure, Spot] = {}

    def read_pairs(self, table: Table) -> None:
        ends = [list(self._ends(table, row)) for row in table.rows]
        for measure in ("km", "minutes"):
            if measure in table.columns:
                figures = _Figures([table.cell(row, measure) for row in table.rows])
                for row, (start, end) in zip(table.rows, ends, strict=True):
                    figure = table.parsed(row, measure, figures.__getitem__)
                    if start is not None and end is not None and figure is not None:
                        self._enter(measure, start, [end], [figure], table.where(row, measure))

    def _ends(self, table: Table, row: Row) -> Iterator[int | None]:
        for field in ("from", "to"):
            label = table.id(row, field)
            yield self._number(label, table.where(row, field)) if label else None

    def read_square(self, table: Square) -> None:
        table = self._without_totals(table)
        spot, labels = table.grid.spot, table.labels()
        ends = self._along([(label, spot.at(table.header.number, label)) for label in labels.values()])
        starts = self._along([(written(row[table.edge]), spot.at(row.number)) for row in table.rows])
        columns = {column: end for column, end in zip(labels, ends, strict=True) if end is not None}
        figures = _Figures([row[column] for row in table.rows for column in columns])
        for row, start in zip(table.rows, starts, strict=True):
            if any(row.cells[len(table.header.cells) :]):
                self._findings.fault("extra_cells", spot.at(row.number))
            elif start is not None:
                line = [self._figure(figures, row, column, labels[column], spot) for column in columns]
                self._enter(table.measure, start, list(columns.values()), line, spot.at(row.number))

    def _without_totals(self, table: Square) -> Square:
        rows, cells = [], list(table.header.cells)
        for row in table.rows:
            if row.first() not in self._stations and (says_total(row.first()) or is_footnote(row)):
                self._findings.note("row", table.grid.spot.at(row.number), row.first())
            else:
                rows.append(row)
        for column in range(table.edge + 1, len(cells)):
            label = written(cells[column])
            if says_total(label) or (not label and any(row[column] for row in rows)):
                self._findings.note("column", table.grid.spot.at(column=label or column_letters(column)))
                cells[column] = ""
        return replace(table, header=Row(table.header.number, cells), rows=rows)

    def _figure(self, figures: "_Figures", row: Row, column: int, label: str, spot: Spot) -> float:
        try:
            return figures[row[column]]
        except BadCell as bad:
            self._findings.fault(bad.code, spot.at(row.number, label), written(row[column]))
            return math.nan

    def _along(self, edge: Sequence[tuple[str, Spot]]) -> list[int | None]:
        numbers = [self._number(label, spot) for label, spot in edge]
        first: dict[int, Spot] = {}
        for number, (label, spot) in zip(numbers, edge, strict=True):
            if number is not None and first.setdefault(number, spot) is not spot:
                self._findings.fault("duplicate_id", spot, label, first[number])
        return numbers

    def _number(self, label: str, spot: Spot) -> int | None:
        if label not in self._stations:
            if not self._is_depot(label):
                if label not in self._unknown:
                    self._findings.fault("unknown_place" if label else "empty", spot, label)
                self._unknown.add(label)
                return None
            label = DEPOT_ID
        if self._numbers.setdefault(label, len(self._numbers)) >= MOST_PLACES:
            raise refusal("too_many_places", spot.at())
        return self._numbers[label]

    def _is_depot(self, label: str) -> bool:
        return bool(label) and (
            label in self._depot_ids or names_depot(label) or words(label) in (["0"], ["d"])
        )

    def _enter(self, measure: Measure, start: int, ends: list[int], line: list[float], spot: Spot) -> None:
        self._spots.setdefault(measure, spot.at())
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
        if "km" not in self._spots:
            if "minutes" in self._spots:
                self._findings.fault("minutes_alone", self._spots["minutes"])
            return None
        ids = tuple(sorted(self._numbers))  # so that the order of a file's rows changes nothing
        order = [self._numbers[place] for place in ids]
        tables = {measure: self._both_ways(measure)[np.ix_(order, order)] for measure in self._spots}
        return RoadTable(ids, tables["km"], tables.get("minutes"))

    def _both_ways(self, measure: Measure) -> Floats:
        table = self._table(measure)
        np.fill_diagonal(table, 0)
        one_way = np.isnan(table) & np.isfinite(table.T)
        if one_way.any():
            self._findings.note("mirrored", self._spots[measure])
        return np.where(one_way, table.T, table)


class _Figures(dict[Cell, float]):
    """Cells as distances, each spelling parsed once: a large table repeats them many times over."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self._mark = decimal_mark(cells)

    def __missing__(self, cell: Cell) -> float:
        if says_nothing(cell):
            figure = math.nan
        elif written(cell).casefold() in _NO_ROAD:
            figure = math.inf
        else:  # with nothing to go by, 1,234 is a short drive and not one of a thousand km
            figure = Notation(self._mark, "," if "," in written(cell) else ".").amount(cell)
        self[cell] = figure
        return figure
