"""Whether a list is of stations or of trucks. Both have ids and capacities, and a wrong guess overwrites."""

from collections.abc import Iterator
from typing import Literal

from storage.sheets.findings import BadCell
from storage.sheets.grid import written
from storage.sheets.headers import units
from storage.sheets.headers.recognition import is_serial, mentions
from storage.sheets.headers.vocabulary import PLACE, PLATE, STATION, TRUCK, Field
from storage.sheets.known import Known
from storage.sheets.meaning.directory import Directory, find_truck
from storage.sheets.meaning.hours import HOURS
from storage.sheets.tables.layout import lists_pairs
from storage.sheets.tables.table import Table
from storage.sheets.values.numerals import Notation

Kind = Literal["stations", "trucks", "pairs"]

_OF_STATIONS: tuple[Field, ...] = (*PLACE, "stock", "empties", "cover_days", "pinned_truck", "barred_trucks")
_LIKELY_OF_STATIONS: tuple[Field, ...] = ("address", "priority", *HOURS)
_TRUCK_WORDS = "marca modelo make model chofer conductor driver combustible fuel diesel"
_SHOP = "closed cerrado abierto"
_SAME_TRUCK = 1.5  # a capacity changed by more than this factor may not be that truck's


def kinds_of(table: Table, known: Known, stored: Directory) -> set[Kind]:
    """What a list may be of: nothing if it is no table of ours, and both if the evidence is mixed."""
    fields = table.fields
    if lists_pairs(fields):
        return {"pairs"}
    labels = [column for field in ("id", "name", "station", "truck") for column in table.rivals(field)]
    subjects = {_subject(table.title(column)) for column in labels if not is_serial(table.title(column))}
    describes_them = not fields.isdisjoint([*_OF_STATIONS, "daily_use", "capacity"])
    if {"truck", "station", "units"} <= fields and not describes_them:
        return set()  # a plan
    if subjects == {"trucks"}:
        return {"trucks"}
    if "stations" in subjects or not fields.isdisjoint(_OF_STATIONS):
        return {"stations"}
    if not fields & {
        "name",
        "capacity",
        "daily_use",
        "litres_per_100km",
        "active",
        "phone",
        *_LIKELY_OF_STATIONS,
    }:
        return set()
    votes = set(_votes(table, stored))
    if "trucks" in subjects and ("capacity" in fields or "daily_use" not in fields):
        votes.add("trucks")
    return votes or _by_ids(table, labels, known, stored)


def _votes(table: Table, stored: Directory) -> Iterator[Kind]:
    """What each piece of weaker evidence says: the title, the capacity's header, the other columns."""
    fields = table.fields
    titles = [caption.text for caption in table.section.captions if caption.source in ("title", "file")]
    titled = next(filter(None, map(_subject, titles)), None)
    if titled:
        yield titled
    for column, found in table.meanings.items():
        if found.field == "capacity" and (subject := _subject(table.title(column))):
            yield subject

    sells = any(not mentions(table.title(c), "consumo consumption") for c in table.rivals("daily_use"))
    names = [written(row[column]) for column in table.rivals("name")[:1] for row in table.section.rows]
    has_stations_names = 2 * sum(bool(stored.named(name)) for name in names) > len(names)
    if sells or has_stations_names:
        yield "stations"

    headers = " ".join(table.header.filled().values())
    is_equipment = not fields.isdisjoint(["capacity", "phone"]) and mentions(headers, _TRUCK_WORDS)
    tells_service = any(mentions(table.title(c), "service servicio") for c in table.rivals("active"))
    if "litres_per_100km" in fields or is_equipment or tells_service:
        yield "trucks"
    elif not fields.isdisjoint(_LIKELY_OF_STATIONS) and titled != "trucks":
        yield "stations"


def _by_ids(table: Table, labels: list[int], known: Known, stored: Directory) -> set[Kind]:
    """With nothing else to go by, capacities alone are of trucks, and the rest of stations."""
    trucks = {truck.id: truck.capacity for truck in known.trucks}
    ids = {written(row[column]) for column in labels[:1] for row in table.section.rows if row[column] != ""}
    are_stations, are_trucks = all(map(stored.find, ids)), all(find_truck(i, trucks) for i in ids)
    fields = table.fields
    if "daily_use" in fields:
        is_bare = all(table.meanings[column].rank == 1 for column in table.rivals("daily_use"))
        if is_bare and ids & trucks.keys() and _may_burn_fuel(table, labels[0], trucks, are_stations):
            return {"stations", "trucks"}
        return {"stations"}
    if "capacity" not in fields:
        if "active" in fields and are_trucks and not mentions(table.title(table.rivals("active")[0]), _SHOP):
            return {"stations", "trucks"} if are_stations else {"trucks"}
        return {"stations"}
    if labels and trucks and are_stations and not _resembles_fleet(table, labels[0], trucks):
        return {"stations", "trucks"}
    return {"trucks"}


def _may_burn_fuel(table: Table, label: int, trucks: dict[str, int | None], are_stations: bool) -> bool:
    """A bare “Consumo” beside the ids of trucks. Any names in the list are not those of stations."""
    if mentions(" ".join(table.header.filled().values()), _TRUCK_WORDS):
        return True
    is_foreign = not are_stations or "name" in table.fields
    return "capacity" in table.fields and (is_foreign or _resembles_fleet(table, label, trucks))


def _resembles_fleet(table: Table, label: int, trucks: dict[str, int | None]) -> bool:
    alike = []
    for row in table.section.rows:
        for column in table.rivals("capacity")[:1]:
            if was := trucks.get(written(row[label])):
                try:
                    alike.append(1 / _SAME_TRUCK <= Notation().units(row[column]) / was <= _SAME_TRUCK)
                except BadCell:
                    continue
    return 2 * sum(alike) > len(alike)


def _subject(text: str) -> Kind | None:
    said = " ".join(units.terms(text))
    of_stations, of_trucks = mentions(said, STATION), mentions(said, f"{TRUCK} {PLATE}")
    if of_stations == of_trucks:
        return None
    return "stations" if of_stations else "trucks"
