"""OpenDocument sheets, which write a run of equal rows or cells once, with a count."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from storage.sheets.findings import Spot, refusal
from storage.sheets.grid import MOST_CELLS, Cell, tidy

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)

Rows = Iterator[tuple[int, list[Cell]]]


def ods_sheets(xml: IO[bytes], spot: Spot) -> Iterator[tuple[str, Rows]]:
    for title, elements in groupby(_row_elements(xml), key=lambda pair: pair[0]):
        yield title, _rows((row for _title, row in elements), Spot(spot.file, title))


def _row_elements(xml: IO[bytes]) -> Iterator[tuple[str, Element]]:
    title = ""
    for event, element in iterparse(xml, ("start", "end")):
        if (event, element.tag) == ("start", f"{_TABLE}table"):
            title = element.get(f"{_TABLE}name", "")
        elif (event, element.tag) == ("end", f"{_TABLE}table-row"):
            yield title, element
            element.clear()


def _rows(elements: Iterator[Element], spot: Spot) -> Rows:
    number = 1
    for element in elements:
        repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
        if cells := _cells(element, spot):
            yield from ((number + step, cells) for step in range(repeats))
        number += repeats


def _cells(row: Element, spot: Spot) -> list[Cell]:
    """Without the run of blanks that pads a row to the sheet's edge."""
    cells: list[Cell] = []
    column = 0
    for element in row:
        repeats = int(element.get(f"{_TABLE}number-columns-repeated", 1))
        if (cell := _cell(element)) != "":
            if column + repeats > MOST_CELLS:
                raise refusal("too_many_cells", spot)
            cells += [""] * (column - len(cells)) + [cell] * repeats
        column += repeats
    return cells


def _cell(element: Element) -> Cell:
    shown = tidy(" ".join(_text(paragraph) for paragraph in element.findall(f"{_TEXT}p")))
    if clock := re.match(r"PT(\d+)H(\d+)M", element.get(f"{_OFFICE}time-value", "")):
        return f"{int(clock[1]):02}:{int(clock[2]):02}"
    value = element.get(f"{_OFFICE}value")
    if value is None or shown.startswith(("#", "Err:")):
        return shown
    return shown if re.fullmatch(r"0\d+", shown) and float(shown) == float(value) else float(value)


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
