"""Quantities as people write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from planner.problem import MOST_UNITS
from storage.sheets.findings import BadCell
from storage.sheets.grid import Cell

_NOTHING = {"", "-", "–", "—", "null", "none", "nan", "na", "n/a", "n/d", "s/d", "\\n"}
_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # 1.234 is a little over one, or over a thousand
_FIGURE = re.compile(r"[+−-]?\d[\d., ]*")
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}(?P<gap>[{other} '’])\d{{3}}((?P=gap)\d{{3}})*)([{mark}]\d*)?(e[+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


def says_nothing(cell: Cell) -> bool:
    """Whether it is blank, or a stand-in such as a dash or “n/a”."""
    return isinstance(cell, str) and cell.casefold() in _NOTHING


def is_figure(cell: Cell) -> bool:
    """Whether it looks like a number, in any notation."""
    return isinstance(cell, float) or bool(_FIGURE.fullmatch(cell))


def plain(text: str) -> str:
    """The text in lower case, with ordinary digits and minus signs."""
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").casefold()


def _reading(text: str, mark: str) -> float | None:
    if not _NUMBER[mark].fullmatch(text):
        return None
    try:
        return float(re.sub(rf"[^\de+\-{mark}]", "", text).replace(mark, "."))
    except ValueError:
        return None


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that the cells prove, being numbers with it and not with the other one."""
    proven = set()
    for text in {plain(cell) for cell in set(cells) if isinstance(cell, str) and not cell.isdigit()}:
        if len(marks := [mark for mark in ".," if _reading(text, mark) is not None]) == 1:
            proven.add(marks[0])
    return proven.pop() if len(proven) == 1 else None


@dataclass(frozen=True)
class Notation:
    """How one column writes its numbers, as far as can be told."""

    own_mark: str | None = None  # the decimal mark proven by the column itself
    file_mark: str | None = None  # the one suggested by the rest of the table

    def amount(self, cell: Cell) -> float:
        """A number that is not negative."""
        number = cell if isinstance(cell, float) else self._parse(plain(cell))
        if math.isnan(number):
            raise BadCell("not_number")
        if not 0 <= number <= MOST_UNITS:
            raise BadCell("too_small" if number < 0 else "too_large")
        return number

    def units(self, cell: Cell) -> int:
        """A whole number of cylinders."""
        if isinstance(cell, str) and not self.own_mark and (doubt := _DOUBTFUL.fullmatch(plain(cell))):
            # Nobody holds 1.2 cylinders, so 1.200 is a thousand and more, unless the file says otherwise.
            if self.file_mark == doubt[1] or (not self.file_mark and re.search(r"\d\d.000", cell)):
                raise BadCell("ambiguous_number")
            cell = doubt[0].replace(doubt[1], "")
        number = self.amount(cell)
        if abs(number - round(number)) > 1e-6:
            raise BadCell("not_whole")
        return round(number)

    def capacity(self, cell: Cell) -> int:
        """A whole number above 0."""
        if units := self.units(cell):
            return units
        raise BadCell("too_small")

    def _parse(self, text: str) -> float:
        readings = {mark: number for mark in ".," if (number := _reading(text, mark)) is not None}
        if not readings:
            raise BadCell("not_number")
        if len(set(readings.values())) == 1:
            return readings.popitem()[1]
        if mark := self.own_mark or self.file_mark:
            return readings[mark]
        raise BadCell("ambiguous_number")
