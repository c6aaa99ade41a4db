"""File to cells, whatever the kind of file. That is told by its content, never by its name."""

from collections.abc import Iterable

from storage.sheets.cells.delimited import read_delimited
from storage.sheets.cells.maps import read_map
from storage.sheets.cells.workbooks import is_workbook, read_workbook
from storage.sheets.findings import Findings, SheetSpot, refusal
from storage.sheets.grid import Grid
from storage.sheets.limits import MOST_BYTES


def read_grids(name: str, content: bytes, findings: Findings) -> Iterable[Grid]:
    """A grid for each sheet. A file past a limit of size is refused before its cells are read."""
    if len(content) > MOST_BYTES:
        raise refusal("too_big", SheetSpot(name))
    if pins := read_map(name, content, findings):
        return [pins]
    if is_workbook(content):
        return read_workbook(name, content, findings)
    return [read_delimited(name, content)]
