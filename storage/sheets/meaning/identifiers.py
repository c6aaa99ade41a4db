"""Which column holds a list's ids, when several could: “No.”, “Carro” and “Chapa”."""

from collections.abc import Callable, Sequence

from storage.sheets.findings import Doubt
from storage.sheets.headers.recognition import is_serial, mentions
from storage.sheets.headers.vocabulary import PLATE
from storage.sheets.tables.summaries import says_total
from storage.sheets.tables.table import Table

LONGEST_FLEET_NUMBER = 5  # “12” or “C-104”, where “Hino 300” is a model


def choose_id(table: Table, rivals: Sequence[int], is_stored: Callable[[str], bool]) -> None:
    """Picks among those columns, the likeliest of which is first. A mere guess is said, and asked about."""
    chosen, is_sure = _best(table, rivals, is_stored)
    table.columns["id"] = chosen
    others = [c for c in rivals if c != chosen and _tells_rows_apart(table, c) and not _counts_rows(table, c)]
    if others and not is_sure:
        table.findings.note("chosen_id", table.spot.at(column=table.title(chosen)), table.title(others[0]))
        options = tuple(table.title(column) for column in (chosen, *others))
        table.findings.doubts.append(Doubt("which_column", table.spot, options, "id"))


def _best(table: Table, rivals: Sequence[int], is_stored: Callable[[str], bool]) -> tuple[int, bool]:
    """The column, and whether it is more than a guess."""
    if len(rivals) == 1 or table.is_told(rivals[0]):
        return rivals[0], True
    stored = {column: sum(map(is_stored, set(table.labels(column)))) for column in rivals}
    if any(stored.values()):  # but row numbers match any ids that run from 1
        return max(rivals, key=lambda c: (stored[c] > 0 and not _counts_rows(table, c), stored[c])), True

    usable = [column for column in rivals if _tells_rows_apart(table, column)] or rivals
    for column in usable:
        field, title = table.meanings[column].field, table.title(column)
        if field == "id" and not mentions(title, PLATE) and not _counts_rows(table, column):
            return column, True
        if field == "truck" and all(map(_is_fleet_number, _records(table, column))):
            return column, True
    return usable[0], False


def _records(table: Table, column: int) -> list[str]:
    return [label for label in table.labels(column) if not says_total(label)]


def _tells_rows_apart(table: Table, column: int) -> bool:
    labels = table.labels(column)
    return bool(labels) and len(set(labels)) == len(labels)


def _counts_rows(table: Table, column: int) -> bool:
    labels = _records(table, column)
    return is_serial(table.title(column)) and labels == [str(n + 1) for n in range(len(labels))]


def _is_fleet_number(label: str) -> bool:
    return len(label) <= LONGEST_FLEET_NUMBER and any(map(str.isdigit, label))
