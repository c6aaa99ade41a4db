"""The rows of a table that are no records: totals, averages and notes."""

import re
import statistics
from collections.abc import Collection, Sequence
from functools import lru_cache

from storage.sheets.findings import BadCell
from storage.sheets.grid import UNCOMPUTED, Cell, Row, words, written
from storage.sheets.values.numerals import Notation, decimal_mark, is_figure

_TOTAL = re.compile(r"((sub|gran|grand|suma) ?)?(total|totals|totales|suma|sum|promedio|average)( general)?")
# These may also begin a name, as in Media Luna or Máximo Gómez.
_STATISTICS = {
    "media",
    "mediana",
    "promedios",
    "sumas",
    "subtotales",
    "maximo",
    "minimo",
    "mean",
    "avg",
    "median",
}
_STATISTICS |= {"max", "min", "maximum", "minimum", "totale", "summe", "gesamt"}
_AREAS = {"zona", "municipio", "provincia", "consejo", "distrito", "region", "area", "zone", "district"}
_FOOTNOTE = re.compile(r".*: .*|[#*].*|(\S+ ){4}.*")


@lru_cache(maxsize=4096)
def says_total(label: str, *, exactly: bool = True) -> bool:
    """Whether a label is the word for a total or the like; or, if not `exactly`, begins with one."""
    said = " ".join(words(label))
    if said in _STATISTICS or _TOTAL.fullmatch(said):
        return True
    return not exactly and bool(_TOTAL.fullmatch(said.partition(" ")[0]))


def names_an_area(label: str) -> bool:
    """Whether a label begins as that of a group of stations does, such as “Zona Norte”."""
    return not _AREAS.isdisjoint(words(label)[:1])


def is_footnote(row: Row) -> bool:
    """Whether it is a sentence that stands alone."""
    return row.is_lone() and bool(_FOOTNOTE.fullmatch(row.first()))


def summarises(row: Row, records: Sequence[Row], counted: Collection[int]) -> bool:
    """Whether a row with no label only sums up those records, as by totals, averages or formulas."""
    if UNCOMPUTED in row.cells and all(cell in ("", UNCOMPUTED) or is_figure(cell) for cell in row.cells):
        return True
    columns = [column for column, cell in enumerate(row.cells) if cell != "" and is_figure(cell)]
    found = {column: _statistics_shown(row, records, column) for column in columns}
    if any("sum" in found[column] for column in columns if column in counted):
        return True
    return bool(columns) and all(found.values())


def sums_shown(row: Row, records: Sequence[Row], counted: Collection[int]) -> int:
    """How many of those columns have their total in the row. It is 0 if any has some other figure."""
    columns = [column for column in counted if is_figure(row[column])]
    if all("sum" in _statistics_shown(row, records, column) for column in columns):
        return len(columns)
    return 0


def _statistics_shown(row: Row, records: Sequence[Row], column: int) -> set[str]:
    """Those of the column that the row's figure equals, to the decimals that it is written with."""
    cells = [record[column] for record in records if is_figure(record[column])]
    notation = Notation(decimal_mark([*cells, row[column]]), ".")
    try:
        figures = [notation.amount(cell) for cell in cells]
        shown = notation.amount(row[column])
    except BadCell:
        return set()
    if len(figures) < 2 or not any(figures):
        return set()
    candidates = {
        "sum": sum(figures),
        "mean": statistics.fmean(figures),
        "median": statistics.median(figures),
        "least": min(figures),
        "most": max(figures),
        "count": len(figures),
    }
    return {name for name, figure in candidates.items() if abs(figure - shown) <= _rounding(shown)}


def _rounding(shown: Cell) -> float:
    decimals = len(written(shown).partition(".")[2])
    return float(0.5 / 10**decimals + 1e-9)
