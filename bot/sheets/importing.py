"""Spreadsheets into the depot: what would change, and changing it."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from bot.depot import controls, names
from bot.depot.state import Depot
from bot.language import Refusal, Text, _, joined, lines, ngettext
from bot.sheets.files import read_files, remarks
from storage import facts, network, settings
from storage.facts import Fact
from storage.network import Station, Truck
from storage.records import RoadTable, StationRow
from storage.sheets import Known, Sheets

SAME_COUNT_WITHIN = timedelta(hours=12)
MOST_SHOWN = 15

_FIELDS = {
    "name": _("name"),
    "address": _("address"),
    "daily_use": _("daily use"),
    "lat": _("latitude"),
    "lon": _("longitude"),
    "capacity": _("capacity"),
    "opens_minute": _("opening"),
    "closes_minute": _("closing"),
    "pinned_truck": _("pinned truck"),
    "barred_trucks": _("barred trucks"),
}


@dataclass(frozen=True)
class Changes:
    """Each pair is (as stored, as it would be). An import never deletes."""

    stations: list[tuple[Station | None, Station]]
    trucks: list[tuple[Truck | None, Truck]]
    counts: dict[str, int]
    roads: RoadTable | None
    settings: dict[str, str]
    remarks: Text | None

    def __bool__(self) -> bool:
        return bool(self.stations or self.trucks or self.counts or self.roads or self.settings)


def known(depot: Depot) -> Known:
    return Known(
        stations=frozenset(station.id for station in network.stations(depot.db)),
        trucks=frozenset(truck.id for truck in network.trucks(depot.db)),
        depot=depot.settings.depot,
        departure=depot.settings.departure,
    )


def load(depot: Depot, files: Sequence[tuple[str, bytes]], author: str) -> Changes:
    """All or nothing."""
    sheets = read_files(files, known(depot))
    with depot.db.transaction():
        changes = compare(depot, sheets)
        apply(depot, changes, author, depot.now)
    return changes


def compare(depot: Depot, sheets: Sheets) -> Changes:
    old_stations = {station.id: station for station in network.stations(depot.db)}
    old_trucks = {truck.id: truck for truck in network.trucks(depot.db)}
    stations = [(old := old_stations.get(row.id), _merged(old, row)) for row in sheets.stations]
    trucks = [
        (was := old_trucks.get(row.id), Truck(row.id, row.capacity, was.in_service if was else True))
        for row in sheets.trucks
    ]
    is_new = sheets.roads and _digest(sheets.roads) != network.roads_basis(depot.db, "table")
    return Changes(
        [(old, new) for old, new in stations if old != new],
        [(was, truck) for was, truck in trucks if was != truck],
        _fresh_counts(depot, sheets.stations),
        sheets.roads if is_new else None,
        _settings(depot, sheets),
        remarks(sheets),
    )


def _merged(old: Station | None, row: StationRow) -> Station:
    said = {field: value for field in _FIELDS if (value := getattr(row, field)) is not None}
    if row.barred_trucks is not None:
        said["barred_trucks"] = list(row.barred_trucks)
    new = replace(old or Station(row.id, daily_use=0), **said)
    if (
        new.opens_minute is not None
        and new.closes_minute is not None
        and new.closes_minute < new.opens_minute
    ):
        raise Refusal(
            _("{station} would close before it opens. Give both of its hours.", station=names.label(new))
        )
    return new


def _fresh_counts(depot: Depot, rows: Sequence[StationRow]) -> dict[str, int]:
    """A stock column that was imported before must not pass for today's counts.

    It is a new round of counting if a figure differs; then the figures that happen to be the
    same are new too, unless the last round was so recent that this only corrects it.
    """
    stocks = {row.id: row.stock for row in rows if row.stock is not None}
    last = {station: report for station in stocks if (report := facts.last_imported(depot.db, station))}
    same = {station: report for station, report in last.items() if report.units == stocks[station]}
    if len(same) < len(last):
        same = {
            station: report for station, report in same.items() if depot.now - report.at < SAME_COUNT_WITHIN
        }
    return {station: stock for station, stock in stocks.items() if station not in same}


def _settings(depot: Depot, sheets: Sheets) -> dict[str, str]:
    typed = {}
    if sheets.depot and sheets.depot != depot.settings.depot:
        typed["depot"] = ",".join(map(str, sheets.depot))
    if sheets.cover_days not in (None, depot.settings.cover_days):
        typed["cover_days"] = f"{sheets.cover_days:g}"
    return typed


def _digest(table: RoadTable) -> str:
    minutes = b"" if table.minutes is None else table.minutes.tobytes()
    return hashlib.sha256(repr(table.ids).encode() + table.km.tobytes() + minutes).hexdigest()


def apply(depot: Depot, changes: Changes, author: str, counted_at: datetime) -> None:
    for _was, truck in changes.trucks:
        network.put_truck(depot.db, truck)
    for _old, station in changes.stations:
        network.put_station(depot.db, station)
    for station_id, stock in changes.counts.items():
        facts.add(depot.db, Fact("count", station_id, stock, counted_at, author))
    if changes.roads:
        network.put_roads(depot.db, "table", changes.roads, _digest(changes.roads))
    for key, typed in changes.settings.items():
        controls.change_setting(depot, author, key, typed)
    if changes.roads or any(old and old.point != new.point for old, new in changes.stations):
        settings.put_note(depot.db, "invented_map", "")
    if changes:
        depot.log(author, "import", len(changes.stations), len(changes.trucks))


def describe(changes: Changes) -> Text:
    if not changes:
        return lines(_("Nothing changes: all of this is stored already."), changes.remarks)
    added = [names.short_label(new) for old, new in changes.stations if old is None]
    edited = [_edit(old, new) for old, new in changes.stations if old is not None]
    placeless = [names.short_label(new) for _old, new in changes.stations if not new.point]
    trucks = [
        f"{truck.id} ({f'{was.capacity} → ' if was else ''}{truck.capacity})" for was, truck in changes.trucks
    ]
    return lines(
        _some(ngettext("{n} new station", "{n} new stations", len(added)), added),
        ngettext("{n} station changed:", "{n} stations changed:", len(edited)) if edited else None,
        names.listing(edited, MOST_SHOWN, "\n") if edited else None,
        _some(ngettext("{n} truck, new or changed", "{n} trucks, new or changed", len(trucks)), trucks),
        ngettext("{n} stock count", "{n} stock counts", len(changes.counts)) if changes.counts else None,
        _("Road distances between {n} places", n=len(changes.roads.ids)) if changes.roads else None,
        *(f"{key} → {typed}" for key, typed in changes.settings.items()),
        _some(_("With no place yet"), placeless),
        changes.remarks,
    )


def _some(heading: Text, items: Sequence[str]) -> Text | None:
    return joined(": ", [heading, names.listing(items, MOST_SHOWN)]) if items else None


def _edit(old: Station, new: Station) -> Text:
    def shown(value: object) -> str:
        if value in (None, []):
            return "–"
        return f"{value:.8g}" if isinstance(value, float) else names.clip(str(value).strip("[]"))

    edits = [
        joined(" ", [word, shown(getattr(old, field)), "→", shown(getattr(new, field))])
        for field, word in _FIELDS.items()
        if getattr(old, field) != getattr(new, field)
    ]
    return joined("", ["• ", names.label(old), ": ", joined("; ", edits)])
