"""OpenDocument sheets, which write a run of equal rows or cells once, with a count."""

import re
import zipfile
from collections.abc import Iterator
from itertools import groupby
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from storage.sheets.cells.packages import blocks, count_elements
from storage.sheets.cells.sheet import NumberedCells, Worksheet
from storage.sheets.findings import SheetSpot, refusal
from storage.sheets.grid import EXCEL_COLUMNS, UNCOMPUTED, Cell, Markup, Merge, Size, tidy
from storage.sheets.limits import MOST_CELLS, MOST_ELEMENTS

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
_ELEMENTS_PER_CELL = 2  # itself and its paragraph


def ods_sheets(archive: zipfile.ZipFile, spot: SheetSpot) -> Iterator[Worksheet]:
    """Its sheets, once the whole file is known to be within the limits."""
    sizes = _sizes(archive, spot)
    parts = _parts(archive.open("content.xml"))
    for number, ((title, is_hidden), of_sheet) in enumerate(groupby(parts, key=lambda part: part[0])):
        markup = Markup()  # filled in as the rows are drawn
        rows = _rows((element for _sheet, element in of_sheet), markup, SheetSpot(spot.file, title))
        yield Worksheet(title, is_hidden, rows, sizes.get(number, Size()), markup)


def _sizes(archive: zipfile.ZipFile, spot: SheetSpot) -> dict[int, Size]:
    """Of each sheet by its number, from the raw XML."""
    sizes: dict[int, Size] = {}
    number, elements = -1, 0
    for block in blocks(archive, "content.xml"):
        elements += count_elements(block)
        for turn, xml in enumerate(block.split(b"<table:table ")):
            if turn:
                number += 1
            rows, cells = sizes.get(number, Size())
            sizes[number] = Size(
                rows + xml.count(b"</table:table-row>"), cells + xml.count(b"office:value-type")
            )
    cells = sum(size.cells for size in sizes.values())
    if cells > MOST_CELLS:
        raise refusal("too_many_cells", spot)
    if any(size.cells > EXCEL_COLUMNS * size.rows for size in sizes.values()):
        raise refusal("too_many_columns", spot)
    if elements > _ELEMENTS_PER_CELL * cells + MOST_ELEMENTS:
        raise refusal("too_many_elements", spot, MOST_ELEMENTS)
    return sizes


def _parts(xml: IO[bytes]) -> Iterator[tuple[tuple[str, bool], Element]]:
    """Every column and row, after its sheet's title and whether that sheet is hidden."""
    hiding_styles = set()
    sheet = "", False
    for event, element in iterparse(xml, ("start", "end")):
        if event == "start":
            if element.tag == f"{_TABLE}table":
                sheet = element.get(f"{_TABLE}name", ""), element.get(f"{_TABLE}style-name") in hiding_styles
        elif element.tag in (f"{_TABLE}table-row", f"{_TABLE}table-column"):
            yield sheet, element
            element.clear()
        elif element.tag == f"{_STYLE}style" and any(c.get(f"{_TABLE}display") == "false" for c in element):
            hiding_styles.add(element.get(f"{_STYLE}name", ""))


def _rows(elements: Iterator[Element], markup: Markup, spot: SheetSpot) -> NumberedCells:
    number, column = 1, 0
    for element in elements:
        is_hidden = element.get(f"{_TABLE}visibility", "visible") != "visible"
        if element.tag == f"{_TABLE}table-column":
            repeats = _times(element, "columns-repeated")
            if is_hidden:
                markup.hidden_columns.append(range(column, column + repeats))
            column += repeats
            continue
        repeats = _times(element, "rows-repeated")
        if cells := _cells(element, number, markup, spot):
            for repeated in range(number, number + repeats):
                if is_hidden:
                    markup.hidden_rows.add(repeated)
                yield repeated, cells
        number += repeats


def _cells(row: Element, number: int, markup: Markup, spot: SheetSpot) -> list[Cell]:
    """Without the run of blanks that pads a row to the sheet's edge."""
    cells: list[Cell] = []
    column = 0
    for element in row:
        repeats = _times(element, "columns-repeated")
        cell = _cell(element)
        if cell != "" and element.tag != f"{_TABLE}covered-table-cell":  # a merge may cover an old value
            if column + repeats > EXCEL_COLUMNS:
                raise refusal("too_many_columns", spot)
            cells += [""] * (column - len(cells)) + [cell] * repeats
            height, width = _times(element, "rows-spanned"), _times(element, "columns-spanned")
            if height > 1 or width > 1:
                markup.merges.append(Merge(number, column, number + height - 1, column + width - 1))
        column += repeats
    return cells


def _times(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _cell(element: Element) -> Cell:
    shown = tidy(" ".join(_text(paragraph) for paragraph in element.findall(f"{_TEXT}p")))
    if clock := re.match(r"PT(\d+)H(\d+)M", element.get(f"{_OFFICE}time-value", "")):
        return f"{int(clock[1]):02}:{int(clock[2]):02}"
    value = element.get(f"{_OFFICE}value")
    if value is None and not element.findall(f"{_TEXT}p") and element.get(f"{_TABLE}formula"):
        return UNCOMPUTED
    if value is None or shown.startswith(("#", "Err:")):
        return shown
    if re.fullmatch(r"0\d+", shown) and float(shown) == float(value):
        return shown  # stored as 7, shown as 007
    return float(value)


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
