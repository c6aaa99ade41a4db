"""Rows of cells, whatever kind of file they came from."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from storage.sheets.findings import Spot, refusal

MOST_BYTES = 20 * 2**20
MOST_CELLS = 5_000_000

Cell = str | float  # a float was stored as a number, so it has no decimal mark to doubt; blank is ""

_ACCENTS = re.compile("[\u0300-\u036f]")
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\u200e\u200f\u202a-\u202e\ufeff]")


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    cells: Sequence[Cell]

    def __getitem__(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def filled(self) -> dict[int, str]:
        return {column: written(cell) for column, cell in enumerate(self.cells) if cell != ""}

    def first(self) -> str:
        return next(written(cell) for cell in self.cells if cell != "")


@dataclass(frozen=True)
class Grid:
    spot: Spot
    rows: Iterator[Row]  # lazy, so that a list past the limit is refused without reading it all
    separator: str | None = None  # None in a workbook


def filled_rows(numbered: Iterable[tuple[int, Sequence[Cell]]], spot: Spot) -> Iterator[Row]:
    seen = 0
    for number, cells in numbered:
        if (seen := seen + max(len(cells), 1)) > MOST_CELLS:
            raise refusal("too_many_cells", spot)
        if cells.count("") < len(cells):
            yield Row(number, cells)


def tidy(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def written(cell: Cell) -> str:
    """A workbook stores the id 7 as 7.0."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def words(text: str) -> list[str]:
    """In lower case, without accents or punctuation."""
    return re.findall(r"[^\W_]+", _ACCENTS.sub("", unicodedata.normalize("NFKD", text.casefold())))


def column_letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)
