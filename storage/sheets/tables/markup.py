"""Merged and hidden cells, which make a table look other than its cells say."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence

from storage.sheets.findings import Findings
from storage.sheets.grid import Merge, Row, column_letters, written
from storage.sheets.tables.layout import Section


def unmerged(
    section: Section, read: Collection[int], counts: Collection[int], findings: Findings
) -> list[Row]:
    """The table's rows as they look, with a remark on each merge in the columns that are `read`.

    A cell merged downwards holds for each of its rows. But in a column of `counts` it may be their total,
    so there it is read for none.
    """
    rows = list(section.rows)
    numbers = [row.number for row in rows]
    for merge in section.grid.markup.merges:
        first, end = bisect_left(numbers, merge.top), bisect_right(numbers, merge.bottom)
        if first == end or numbers[first] != merge.top or merge.left not in read:
            continue
        value = rows[first][merge.left]
        if value == "" or is_banner(rows[first], [merge]):
            continue
        spot = section.grid.spot.at(merge.top, _title(section, merge.left))
        if any(merge.left < column <= merge.right for column in read):
            findings.note("merged_across", spot, written(value))
        if end - first == 1:
            continue
        if merge.left in counts:
            findings.note("merged_count", spot, f"{merge.top}-{merge.bottom}")
            value = ""
        else:
            findings.note("merged_down", spot, f"{merge.top}-{merge.bottom}")
        for index in range(first, end):
            cells = [*rows[index].cells, *[""] * (merge.left + 1 - len(rows[index].cells))]
            cells[merge.left] = value
            rows[index] = Row(rows[index].number, cells)
    return rows


def is_banner(row: Row, merges: Sequence[Merge]) -> bool:
    """Whether it is one cell merged across the table, such as “Zona norte” over a group of rows."""
    return row.is_lone() and any(merge.top == row.number and merge.right > merge.left for merge in merges)


def note_hidden(section: Section, rows: Sequence[Row], read: Collection[int], findings: Findings) -> None:
    """Remarks on the hidden rows and columns that were read. A filter hides good rows, so none is dropped."""
    markup, spot = section.grid.markup, section.grid.spot
    for row in rows:
        if row.number in markup.hidden_rows:
            label = " ".join(list(row.filled().values())[:2])
            findings.note("hidden_rows", spot.at(row.number), label)
    for column in sorted(read):
        if markup.hides(column):
            findings.note("hidden_columns", spot.at(column=_title(section, column)))


def _title(section: Section, column: int) -> str:
    return written(section.header[column]) or column_letters(column)
