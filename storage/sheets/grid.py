"""Rows of cells, whatever kind of file they came from."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from storage.sheets.findings import SheetSpot, refusal
from storage.sheets.limits import MOST_CELLS

EXCEL_ROWS, EXCEL_COLUMNS = 2**20, 2**14

Cell = str | float  # a float was stored as a number, so it has no decimal mark to doubt; blank is ""
UNCOMPUTED = "\x00formula"  # a formula that was saved without its result; no tidied text is like it

_ACCENTS = re.compile("[\u0300-\u036f]")
_ESCAPED = re.compile("_x00([01][0-9A-F]|5F)_")  # how a workbook writes a line break or an underscore
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f\u200b\u200e\u200f\u202a-\u202e\ufeff]")


@dataclass(frozen=True, slots=True)
class Row:
    """A row that has something in it, numbered as a spreadsheet shows it."""

    number: int
    cells: Sequence[Cell]

    def __getitem__(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def filled(self) -> dict[int, str]:
        """The text of each cell that is not blank, by its column."""
        return {column: written(cell) for column, cell in enumerate(self.cells) if cell != ""}

    def first(self) -> str:
        """Its first filled cell, to be quoted."""
        return next(written(cell) for cell in self.cells if cell != "").replace(UNCOMPUTED, "=…")

    def is_lone(self) -> bool:
        """Whether just one cell is filled, as in a title or a note."""
        return len(self.cells) - self.cells.count("") == 1


class Size(NamedTuple):
    """What a sheet holds, as far as that is known before reading it."""

    rows: int = 0
    cells: int = 0


class Merge(NamedTuple):
    """Cells that show as one. Only the top left one holds the value."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Markup:
    """What makes a sheet look other than its cells say."""

    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)

    def hides(self, column: int) -> bool:
        """Whether that column is hidden."""
        return any(column in hidden for hidden in self.hidden_columns)


@dataclass(frozen=True)
class Grid:
    """One sheet, a text file, or the pins of a map."""

    spot: SheetSpot
    rows: Iterator[Row]  # lazy, so that a list past the limit is refused without reading it all
    separator: str | None = None  # None in a workbook
    size: Size = field(default_factory=Size)
    markup: Markup = field(default_factory=Markup)
    is_map: bool = False


def filled_rows(numbered: Iterable[tuple[int, Sequence[Cell]]], spot: SheetSpot) -> Iterator[Row]:
    """The rows that are not blank, up to the limit of cells."""
    seen = 0
    for number, cells in numbered:
        seen += max(len(cells), 1)
        if seen > MOST_CELLS:
            raise refusal("too_many_cells", spot)
        if cells.count("") < len(cells):
            yield Row(number, cells)


def tidy(text: str) -> str:
    """The text on one line, with single spaces and nothing invisible."""
    if "_x00" in text:
        text = _ESCAPED.sub(lambda escape: chr(int(escape[1], 16)), text)
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def written(cell: Cell) -> str:
    """A cell as text. A workbook stores the id 7 as 7.0."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def folded(text: str) -> str:
    """The text in lower case, without accents."""
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text.casefold()))


def words(text: str) -> list[str]:
    """Its words, folded."""
    return re.findall(r"[^\W_]+", folded(text))


def key(text: str) -> str:
    """The same for all the ways of writing one name or header."""
    return " ".join(words(text)) or text


def id_key(text: str) -> str:
    """The same for all the ways of writing one id: 007 and 7, or B-123 and B 123."""
    return re.sub(r"(?<!\d)0+(?=\d)|(?<=\D) | (?=\D)", "", key(text))


def column_letters(column: int) -> str:
    """A for 0, AA for 26."""
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)
