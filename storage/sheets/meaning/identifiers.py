"""Which column holds a list's ids, when several could: “No.”, “Carro” and “Chapa”."""

from collections.abc import Callable, Sequence

from storage.sheets.findings import Doubt
from storage.sheets.headers.recognition import is_serial, mentions
from storage.sheets.headers.vocabulary import PLATE
from storage.sheets.tables.summaries import says_total
from storage.sheets.tables.table import Table

LONGEST_NUMBER = 5  # “12” or “C-104”, where “Hino 300” is a model


def choose_id(table: Table, rivals: Sequence[int], is_stored: Callable[[str], bool]) -> None:
    """Picks among those columns, the likeliest of which is first. A mere guess is said, and asked about."""
    stored = {column: sum(map(is_stored, set(table.labels(column)))) for column in rivals}
    if table.is_told(rivals[0]):
        table.columns["id"] = rivals[0]
        return
    if any(stored.values()):  # but row numbers match any ids that run from 1
        table.columns["id"] = max(
            rivals, key=lambda c: (stored[c] > 0 and not _counts_rows(table, c), stored[c])
        )
        return

    usable = [column for column in rivals if _tells_rows_apart(table, column)] or list(rivals)
    convincing = [column for column in usable if _is_convincing(table, column)]
    if convincing:
        chosen, *others = convincing
    else:
        chosen = usable[0]
        others = [column for column in usable[1:] if not _counts_rows(table, column)]
        if mentions(table.title(chosen), PLATE):
            others += _unknown_numbers_before(table, chosen)
    table.columns["id"] = chosen
    if others:
        table.findings.note("chosen_id", table.spot.at(column=table.title(chosen)), table.title(others[0]))
        options = tuple(table.title(column) for column in (chosen, *others))
        table.findings.doubts.append(Doubt("which_column", table.spot, options, "id"))


def _is_convincing(table: Table, column: int) -> bool:
    """A plate or a row number serves only for want of a column like this."""
    if table.meanings[column].field == "id":
        return not mentions(table.title(column), PLATE) and not _counts_rows(table, column)
    return all(map(_is_short_number, _records(table, column)))


def _unknown_numbers_before(table: Table, plate: int) -> list[int]:
    """Such as “Unidad” or “Equipo”, which may be what people call the trucks by."""
    return [
        column
        for column in range(plate)
        if table.is_unknown(column)
        and _tells_rows_apart(table, column)
        and all(map(_is_short_number, _records(table, column)))
    ]


def _records(table: Table, column: int) -> list[str]:
    return [label for label in table.labels(column) if not says_total(label)]


def _tells_rows_apart(table: Table, column: int) -> bool:
    labels = table.labels(column)
    return bool(labels) and len(set(labels)) == len(labels)


def _counts_rows(table: Table, column: int) -> bool:
    labels = _records(table, column)
    return is_serial(table.title(column)) and labels == [str(n + 1) for n in range(len(labels))]


def _is_short_number(label: str) -> bool:
    return len(label) <= LONGEST_NUMBER and any(map(str.isdigit, label))
