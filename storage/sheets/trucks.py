"""Lists of trucks, and the trucks that a station's row names."""

import re
from collections.abc import Collection, Iterable

from storage.records import TruckRow
from storage.sheets.findings import Spot, refusal
from storage.sheets.grid import Row, words
from storage.sheets.headers import Field
from storage.sheets.numerals import Notation
from storage.sheets.tables import Table

MOST_TRUCKS = 10_000

_SEPARATORS = (";", "[,|/]| y | and ", " ")
_NONE = (["ninguno"], ["no"], ["cualquiera"], ["any"])


class Fleet:
    """The trucks of all the files."""

    def __init__(self) -> None:
        self.rows: list[TruckRow] = []
        self.spots: dict[str, Spot] = {}  # faulty rows too, so that naming one is no second fault

    def read(self, table: Table, rows: Iterable[Row]) -> None:
        table.choose_columns(("id", "truck", "name", "capacity"))
        for other in ("truck", "name"):
            table.stand_in("id", other)
            table.columns.pop(other, None)
        if "id" not in table.columns:
            raise refusal("no_id_column", table.spot)
        if "capacity" not in table.columns:
            raise refusal("no_capacity_column", table.spot)
        table.take_rows(rows, "id", MOST_TRUCKS)
        for row in table.rows:
            self._add(table, row)

    def _add(self, table: Table, row: Row) -> None:
        truck, capacity = table.id(row), table.number(row, "capacity", Notation.capacity)
        if not table.says(row, "capacity"):
            table.fault("empty", row, "capacity")
        if truck in self.spots:
            table.fault("duplicate_id", row, "id", self.spots[truck])
        elif truck:
            self.spots[truck] = table.where(row, "id")
            if capacity:
                self.rows.append(TruckRow(truck, capacity))


def truck_rules(table: Table, row: Row, trucks: Collection[str]) -> tuple[str | None, tuple[str, ...] | None]:
    """The pinned truck and the barred ones. A blank list bars none, while no column says nothing."""
    pinned = _named(table, row, "pinned_truck", trucks)
    barred = tuple(dict.fromkeys(_split(_named(table, row, "barred_trucks", trucks), trucks, _SEPARATORS)))
    if pinned and pinned not in trucks:
        table.fault("unknown_truck", row, "pinned_truck")
    for truck in barred:
        if truck not in trucks:
            table.findings.fault("unknown_truck", table.where(row, "barred_trucks"), truck)
    if pinned in barred:
        table.fault("pinned_and_barred", row, "pinned_truck")
    return pinned or None, barred if "barred_trucks" in table.columns else None


def _named(table: Table, row: Row, field: Field, trucks: Collection[str]) -> str:
    text = table.text(row, field)
    return text if text in trucks or (table.says(row, field) and words(text) not in _NONE) else ""


def _split(text: str, trucks: Collection[str], separators: tuple[str, ...]) -> list[str]:
    """No further than needed, for an id may hold a space or a comma."""
    if text in trucks or not separators:
        return [text] if text else []
    parts = re.split(separators[0], text)
    return [truck for part in parts for truck in _split(part.strip(), trucks, separators[1:])]
