"""Lists of trucks, and the trucks that a station's row names."""

import re
from collections.abc import Collection, Iterable
from functools import partial

from storage.records import TruckRow
from storage.sheets.findings import SheetSpot
from storage.sheets.grid import Row, words
from storage.sheets.headers.vocabulary import Field
from storage.sheets.limits import MOST_TRUCKS
from storage.sheets.meaning.contacts import PhoneColumns
from storage.sheets.meaning.directory import find_truck
from storage.sheets.meaning.identifiers import choose_id
from storage.sheets.tables.table import Table
from storage.sheets.values.flags import is_active
from storage.sheets.values.numerals import Notation

LITRES_PER_100KM = (2, 200)  # outside these, the figure is in another unit

_SEPARATORS = (";", "[,|/]| y | and ", " ")
_NONE = (["ninguno"], ["no"], ["cualquiera"], ["any"])


class TruckLists:
    """The trucks of all the files."""

    def __init__(self, stored: Iterable[TruckRow]) -> None:
        self.stored = {truck.id for truck in stored}
        self.rows: list[TruckRow] = []
        self.spots: dict[str, SheetSpot] = {}  # faulty rows too, so that naming one is no second fault

    def read(self, table: Table) -> None:
        """Adds the trucks of one list."""
        table.choose_columns(("capacity", "litres_per_100km", "id"))
        rivals = [*table.rivals("id"), *table.rivals("truck")]
        is_named = any(map(self._is_stored, (name for c in table.rivals("name") for name in table.labels(c))))
        if is_named or not rivals:
            rivals += table.rivals("name")
        if not rivals:
            table.lack("id", "no_id_column")
            return
        choose_id(table, rivals, self._is_stored)
        table.take_rows("id")
        table.try_column("active", is_active)
        phones = PhoneColumns(table, of_drivers=True)
        if drivers := table.rivals("driver"):
            table.columns["driver"] = drivers[0]
        has_only_ids = table.columns.keys() == {"id"}
        if names := [column for column in table.rivals("name") if column != table.columns["id"]]:
            table.columns["name"] = names[0]

        ids = self._ids(table)
        are_stored = self.stored.issuperset(filter(None, ids))
        if "capacity" not in table.columns and (has_only_ids or not are_stored):
            if are_stored and table.fields & {"daily_use", "litres_per_100km"}:
                table.findings.fault("no_fuel_unit", table.spot)
            else:
                table.lack("capacity", "no_capacity_column")
            self.spots |= {truck: table.spot for truck in ids if truck}
            return
        for truck, row in zip(ids, table.rows, strict=True):
            self._add(table, row, truck, phones.numbers(row))
        table.ask_about_lookalikes(["capacity"])
        table.note_columns()
        if len(self.rows) > MOST_TRUCKS:
            table.findings.fault("too_many_trucks", table.spot)

    def _is_stored(self, label: str) -> bool:
        return find_truck(label, self.stored) is not None

    def _ids(self, table: Table) -> list[str | None]:
        typed = [table.id(row) for row in table.rows]
        unlisted = self.stored.difference(typed)
        ids: list[str | None] = []
        for truck in typed:
            if truck is not None and truck not in self.stored:
                truck = find_truck(truck, unlisted) or truck
            ids.append(truck)
        return ids

    def _add(self, table: Table, row: Row, truck: str | None, phone: str | None) -> None:
        capacity = table.number(row, "capacity", Notation.capacity)
        litres = table.amount(row, "litres_per_100km")
        in_service = table.parsed(row, "active", partial(is_active, asks_if_closed=table.scale("active") < 0))
        if not table.says(row, "capacity") and truck not in self.stored:
            table.fault("empty", row, "capacity")
        if litres is not None and not LITRES_PER_100KM[0] <= litres <= LITRES_PER_100KM[1]:
            table.fault("odd_consumption", row, "litres_per_100km")
        if truck in self.spots:
            table.fault("duplicate_id", row, "id", self.spots[truck])
        elif truck:
            self.spots[truck] = table.where(row, "id")
            name = table.text(row, "name") or None
            driver = table.text(row, "driver") if table.says(row, "driver") else None
            self.rows.append(TruckRow(truck, capacity, litres, in_service, name, phone, driver))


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
    if "barred_trucks" not in table.columns:
        return pinned or None, None
    return pinned or None, barred


def _named(table: Table, row: Row, field: Field, trucks: Collection[str]) -> str:
    """The trucks that a cell names, as text. It is empty if the cell says “ninguno” or nothing."""
    text = table.text(row, field)
    says_none = not table.says(row, field) or words(text) in _NONE
    if says_none and text not in trucks:
        return ""
    if field == "pinned_truck":
        return find_truck(text, trucks) or text
    return text


def _split(text: str, trucks: Collection[str], separators: tuple[str, ...]) -> list[str]:
    """The trucks in a list. It is split no further than needed, for an id may hold a space or a comma."""
    if not text:
        return []
    if text in trucks:
        return [text]
    if not separators:
        return [find_truck(text, trucks) or text]
    if separators == (" ",) and not set(text.split()).issubset(trucks) and (one := find_truck(text, trucks)):
        return [one]
    parts = re.split(separators[0], text)
    return [truck for part in parts for truck in _split(part.strip(), trucks, separators[1:])]
