"""Finding the tables on a sheet: under titles, one below another, or side by side."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice, pairwise
from pathlib import PureWindowsPath
from typing import NamedTuple

from storage.road_tables import MOST_PLACES
from storage.sheets.findings import FaultCode, refusal
from storage.sheets.grid import Cell, Grid, Row, Size, key, words, written
from storage.sheets.headers import units
from storage.sheets.headers.recognition import meaning, mentions, names_depot
from storage.sheets.headers.units import Caption
from storage.sheets.headers.vocabulary import DAILY, KM, LABELS, MINUTES, Field, says
from storage.sheets.known import Lexicon
from storage.sheets.limits import (
    MOST_CELLS,
    MOST_LIST_CELLS,
    MOST_PAIRS,
    MOST_ROWS,
    MOST_SQUARE_ROWS,
    SPARE_ROWS,
)
from storage.sheets.values.dates import MONTHS
from storage.sheets.values.numerals import is_figure

TOP_ROWS = 30  # where headers are looked for
TRIAL_CELLS = 100_000  # a table still going after so many is taken to fill its sheet


@dataclass(frozen=True)
class Section:
    """The part of a sheet that one table takes up."""

    grid: Grid
    captions: list[Caption]  # the nearest first
    header: Row
    rows: list[Row]
    is_square: bool = False


class _Limit(NamedTuple):
    rows: int
    cells: int
    fault: FaultCode  # for too many rows


class Layout:
    """The tables of one grid. Rows are drawn as needed, so a table past its limit is not read to its end."""

    def __init__(self, grid: Grid, lexicon: Lexicon) -> None:
        self._grid, self._lexicon = grid, lexicon
        self._ahead: deque[Row] = deque()
        self.top = self._peek()
        self.passed_over: list[Row] = []  # above the first header, yet too like records to be titles

    def sections(self) -> Iterator[Section]:
        """Each table, from the top down."""
        if (start := self._first_header()) is None:
            return
        titles = [self._ahead.popleft() for _ in range(start)]
        self.passed_over = [row for row in titles if _is_like_a_record(row, self.top[start])]
        earlier: Section | None = None
        while self._ahead:
            header = self._ahead.popleft()
            is_square = heads_square(header, self._peek())
            captions = self._captions(titles, header, earlier)
            if not is_square:
                header = _with_dates(self._whole_header(titles, header), captions)
            rows, titles = self._body(header, is_square)
            if not is_square:
                captions += [Caption(row.first(), "footnote") for row in rows[-TOP_ROWS:] if row.is_lone()]
            earlier = Section(self._grid, captions, header, rows, is_square)
            yield from [earlier] if is_square else self._side_by_side(earlier)

    def likeliest_table(self) -> Section:
        """The first rows as a table, for asking about headers that are not known."""
        candidates = [row for row in self.top if not self._is_record(row)] or self.top
        header = max(candidates, key=self._likeness_to_a_header)
        return Section(self._grid, [], header, [row for row in self.top if row.number > header.number])

    def _likeness_to_a_header(self, row: Row) -> tuple[bool, int, int]:
        return not row.is_lone(), len(self.fields(row)), len(row.filled())

    def _is_record(self, row: Row) -> bool:
        """Whether it is data, though it may hold key words, as “1, La Ceiba, Tienda, Activo, 40” does.

        Any two signs settle it: it has figures, a row of words stands over it, its key words come again.
        """
        filled = row.filled()
        is_headed = any(_heads(above, row) for above in self.top if above.number < row.number)
        others = [other for other in self.top if other.cells != row.cells]
        recurring = []
        for column, text in filled.items():
            if found := self._lexicon.meaning(text):
                alike = (self._lexicon.meaning(written(other[column])) for other in others)
                recurring.append(any(meant is not None and meant.field == found.field for meant in alike))
        recurs = 2 * sum(recurring) > len(recurring)
        return _has_figures(row) + is_headed + recurs >= 2

    def fields(self, row: Row) -> set[Field]:
        """The fields that a row would name if it were a header."""
        return {found.field for text in row.filled().values() if (found := self._lexicon.meaning(text))}

    def _peek(self) -> list[Row]:
        self._ahead.extend(islice(self._grid.rows, max(0, TOP_ROWS - len(self._ahead))))
        return list(self._ahead)

    def _first_header(self) -> int | None:
        """A title may hold a few key words too, but better headers follow it before any figures do."""
        best, most = None, 1
        for n, row in enumerate(self.top):
            if best is None and heads_square(row, self.top[n + 1 :]):
                return n
            count = len(self.fields(row))
            if count > most and (best is None or not _has_figures(row)) and not self._is_record(row):
                best, most = n, count
            elif best is not None and _has_figures(row) and not _is_form(self.top[best]):
                break
        return best

    def _captions(self, titles: Sequence[Row], header: Row, earlier: Section | None) -> list[Caption]:
        """What may tell a table's unit or date, the nearest first."""
        captions = [Caption(" ".join(row.filled().values())) for row in reversed(titles)]
        if earlier is None:
            spot = self._grid.spot
            return [*captions, Caption(spot.sheet or ""), Caption(PureWindowsPath(spot.file).stem, "file")]
        goes_on = header.cells == earlier.header.cells
        for caption in earlier.captions:
            if caption.source == "footnote":
                continue
            is_still_its_own = goes_on or caption.source == "file"
            captions.append(caption if is_still_its_own else Caption(caption.text, "above"))
        return list(dict.fromkeys(captions))

    def _whole_header(self, titles: Sequence[Row], header: Row) -> Row:
        """Headers may take two rows, as “Existencia” over “Llenos” and “Vacíos”, or over its unit."""
        labels = self._label_columns(header)
        if labels and titles and not any(titles[-1][column] for column in (0, *labels)):
            header = _stacked(titles[-1], header, header.number)
        below = self._ahead[0] if self._ahead else None
        if below and labels and all(_qualifies(t, c in labels) for c, t in below.filled().items()):
            header = _stacked(header, self._ahead.popleft(), header.number)
        return header

    def _label_columns(self, header: Row) -> list[int]:
        found = {column: self._lexicon.meaning(text) for column, text in header.filled().items()}
        return [column for column, meant in found.items() if meant and meant.field in LABELS]

    def _body(self, header: Row, is_square: bool) -> tuple[list[Row], list[Row]]:
        """Its rows, and the titles of the table that follows."""
        limit = self._limit(header, is_square)
        if is_square and len(header.filled()) > MOST_PLACES + 2:
            raise refusal(limit.fault, self._grid.spot)
        rows: list[Row] = []
        cells = 0
        while self._ahead or self._peek():
            row = self._ahead.popleft()
            if self._starts_table(row, rows[-1] if rows else header, header):
                self._ahead.appendleft(row)
                own = len(rows)
                while own and rows[own - 1].is_lone() and not is_figure(rows[own - 1].first()):
                    own -= 1
                return rows[:own], rows[own:]
            rows.append(row)
            cells += len(row.cells) - row.cells.count("")
            self._require_room(Size(len(rows), cells), limit)
            if cells > TRIAL_CELLS and not is_square:
                self._require_room(self._grid.size, limit)
        return rows, []

    def _require_room(self, size: Size, limit: _Limit) -> None:
        if size.rows >= limit.rows:
            raise refusal(limit.fault, self._grid.spot)
        if size.cells > limit.cells:
            raise refusal("too_many_list_cells", self._grid.spot)

    def _limit(self, header: Row, is_square: bool) -> _Limit:
        fields = self.fields(header)
        if is_square:
            return _Limit(MOST_SQUARE_ROWS, MOST_CELLS, "too_many_places")
        if lists_pairs(fields):
            return _Limit(MOST_PAIRS + SPARE_ROWS, MOST_CELLS, "too_many_pairs")
        if fields & {"daily_use", "stock", "lat", "point"}:
            return _Limit(MOST_ROWS, MOST_LIST_CELLS, "too_many_stations")
        return _Limit(MOST_ROWS, MOST_LIST_CELLS, "too_many_rows")

    def _starts_table(self, row: Row, before: Row, header: Row) -> bool:
        """Whether a row below one table's header is the header of another."""
        is_apart = row.number > before.number + 1 or before.is_lone()
        if _is_corner(row[0]) and (is_apart or row[0]) and heads_square(row, self._peek()):
            return True
        is_repeated = row.cells == header.cells and not before.is_lone()
        if is_repeated or _has_figures(row):
            return False
        found = [self._lexicon.meaning(text) for text in row.filled().values() if len(text) > 1]
        fields = {meant.field for meant in found if meant}
        if len(fields) < 2 or fields.isdisjoint(LABELS):
            return False
        return is_apart or 2 * len(fields) > len(found)

    def _side_by_side(self, section: Section) -> Iterator[Section]:
        """Parted by an empty column, each with labels of its own."""
        header, cuts = section.header, [0]
        labels = self._label_columns(header)
        for column in labels:
            if column <= labels[0] + 1 or any(row[column - 1] != "" for row in (header, *section.rows)):
                continue
            left, right = _cut(header, cuts[-1], column), _cut(header, column, None)
            if len(self.fields(left)) > 1 and len(self.fields(right)) > 1:
                cuts.append(column)
        if len(cuts) == 1:
            yield section
            return
        for start, end in pairwise([*cuts, None]):
            rows = [part for row in section.rows if (part := _cut(row, start or 0, end)).filled()]
            yield replace(section, header=_cut(header, start or 0, end), rows=rows)


def lists_pairs(fields: set[Field]) -> bool:
    """Whether a list with these fields has a row for each pair of places."""
    return {"from", "to"} <= fields and "daily_use" not in fields


def heads_square(header: Row, below: Sequence[Row]) -> bool:
    """The same ids run along the top and down the side."""
    if not below:
        return False
    edge = min(below[0].filled())
    top = {_loosely(label) for column, label in header.filled().items() if column > edge}
    side = {_loosely(written(row[edge])) for row in below}
    return len(top & side) >= 2 and 2 * len(top & side) > min(len(top), len(side))


def _loosely(label: str) -> str:
    return "depot" if names_depot(label) else key(label)


@lru_cache(maxsize=4096)
def _is_corner(cell: Cell) -> bool:
    return cell == "" or (isinstance(cell, str) and mentions(cell, f"{KM} {MINUTES} metros horas destino to"))


def _has_figures(row: Row) -> bool:
    return any(map(is_figure, reversed(row.cells)))


def _heads(above: Row, row: Row) -> bool:
    """Whether it is words over the row's first cell and nearly all the rest."""
    columns = row.filled().keys()
    covered = columns & above.filled().keys()
    return min(columns) in covered and 4 * len(covered) >= 3 * len(columns) and not _has_figures(above)


def _is_like_a_record(row: Row, header: Row) -> bool:
    if row.is_lone() or _is_form(row) or row[min(header.filled())] == "":
        return False
    return 2 * len(row.filled()) > len(header.filled()) and _has_figures(row)


def _is_form(row: Row) -> bool:
    """As in “Nombre: | Lista | Código: | 12”."""
    return row.first().endswith(":")


def _qualifies(text: str, is_label: bool) -> bool:
    """Whether it can be the second line of a header."""
    said = units.terms(text)
    if not said:  # a rule of dashes
        return True
    if is_label or is_figure(text):
        return False
    is_unit = all(units.is_unit(word) or says([word], f"{DAILY} en por u") for word in said)
    return is_unit or text.startswith("(") or meaning(text) is not None


def _stacked(upper: Row, lower: Row, number: int) -> Row:
    """Two rows of headers as one. `number` is that of the row which was found first."""
    cells: list[Cell] = []
    above = ""
    for column in range(max(len(upper.cells), len(lower.cells))):
        if upper[column] != "":  # a merged cell leaves blanks to its right
            above = written(upper[column])
        below = written(lower[column])
        both = f"{above} {below}".strip()
        if not below.strip("-:"):
            cells.append(upper[column])
        elif meaning(both) or (number == upper.number and not meaning(below)):
            cells.append(both)
        else:
            cells.append(below)
    return Row(number, cells)


def _with_dates(header: Row, captions: Sequence[Caption]) -> Row:
    """Under a title that names a month, headers such as 18, 19 and 20 are its days."""
    months = [word for c in captions if c.source == "title" for word in words(c.text) if word in MONTHS]
    days = {column: text for column, text in header.filled().items() if text.isdecimal() and int(text) <= 31}
    if len({MONTHS[month] for month in months}) != 1 or len(days) < 2:
        return header
    cells = [
        f"{days[column]} {months[0]}" if column in days else cell for column, cell in enumerate(header.cells)
    ]
    return Row(header.number, cells)


def _cut(row: Row, start: int, end: int | None) -> Row:
    return Row(row.number, [*[""] * start, *row.cells[start:end]])
