"""Rows of cells, whatever kind of file they came from."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from storage.sheets.findings import Spot, refusal

MOST_BYTES = 20 * 2**20
MOST_UNPACKED_BYTES = 5 * MOST_BYTES
MOST_CELLS = 5_000_000
MOST_STATIONS = MOST_TRUCKS = 10_000
MOST_PAIRS = 250_000
SPARE_ROWS = 500  # for the totals, notes and repeated headers that a full list may have besides
MOST_ROWS = MOST_STATIONS + SPARE_ROWS

Cell = str | float  # a float was stored as a number, so it has no decimal mark to doubt; blank is ""
UNCOMPUTED = "\x00formula"  # a formula that was saved without its result; no tidied text is like it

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
    length: int = 0  # its filled rows, if that is known without reading them
    is_map: bool = False  # made from the pins of a map file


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


def folded(text: str) -> str:
    """In lower case, without accents."""
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text.casefold()))


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(text))


def key(text: str) -> str:
    """The same for all the ways of writing one name or header."""
    return " ".join(words(text)) or text


def id_key(text: str) -> str:
    """Excel drops the zeros of 007, and people the dash of B-123."""
    return re.sub(r"(?<!\d)0+(?=\d)|(?<=\D) | (?=\D)", "", key(text))


def column_letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)
