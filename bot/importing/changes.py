"""What a spreadsheet would change. An import never deletes, and keeps whatever the sheet does not give."""

import hashlib
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from bot.depot import names
from bot.depot.settings import Settings
from bot.depot.state import Depot
from bot.importing.counts import SheetCount, sort_counts
from bot.language import Refusal, _
from storage import network
from storage.network import StationRecord, TruckRecord
from storage.records import RoadTable, StationRow, TruckRow
from storage.sheets import Note, Sheets


@dataclass(frozen=True)
class Changes:
    """All that an import would store. Each pair is (as stored, as it would be)."""

    stations: list[tuple[StationRecord | None, StationRecord]]
    trucks: list[tuple[TruckRecord | None, TruckRecord]]
    counts: list[SheetCount]
    stale_counts: list[SheetCount]  # not to be stored
    roads: RoadTable | None
    settings: dict[str, str]  # as typed
    listed: dict[str, StationRecord]  # every station of the sheet, as it would be
    retired: list[StationRecord | TruckRecord]  # in the sheet, but left as they are
    before: Settings
    notes: tuple[Note, ...]

    def __bool__(self) -> bool:
        return bool(self.stations or self.trucks or self.counts or self.roads or self.settings)


def compare(depot: Depot, sheets: Sheets, sent_at: datetime) -> Changes:
    """What the sheets would change in the depot. Nothing is stored."""
    old_stations = {station.id: station for station in network.stations(depot.db, retired_too=True)}
    old_trucks = {truck.id: truck for truck in network.trucks(depot.db, retired_too=True)}
    sheets, retired = _without_retired(sheets, old_stations, old_trucks)
    stations = [(old := old_stations.get(row.id), _station(old, row)) for row in sheets.stations]
    trucks = [(was := old_trucks.get(row.id), _truck(was, row)) for row in sheets.trucks]
    is_new = sheets.roads and digest(sheets.roads) != network.roads_basis(depot.db, "table")
    return Changes(
        [(old, new) for old, new in stations if old != new],
        [(was, truck) for was, truck in trucks if was != truck],
        *sort_counts(depot, sheets.stations, sent_at),
        sheets.roads if is_new else None,
        _settings(depot, sheets),
        {new.id: new for _old, new in stations},
        retired,
        depot.settings,
        sheets.notes,
    )


def _without_retired(
    sheets: Sheets, stations: dict[str, StationRecord], trucks: dict[str, TruckRecord]
) -> tuple[Sheets, list[StationRecord | TruckRecord]]:
    gone = {row.id: old for row in sheets.stations if (old := stations.get(row.id)) and old.retired}
    scrapped = {row.id: was for row in sheets.trucks if (was := trucks.get(row.id)) and was.retired}
    kept = replace(
        sheets,
        stations=tuple(row for row in sheets.stations if row.id not in gone),
        trucks=tuple(row for row in sheets.trucks if row.id not in scrapped),
    )
    return kept, [*gone.values(), *scrapped.values()]


def _given(row: StationRow | TruckRow, stored: StationRecord | TruckRecord) -> dict[str, Any]:
    return {
        name: _stored_form(value)
        for name, value in vars(row).items()
        if value is not None and hasattr(stored, name)
    }


def _stored_form(value: object) -> object:
    return [_stored_form(part) for part in value] if isinstance(value, tuple) else value


def _truck(old: TruckRecord | None, row: TruckRow) -> TruckRecord:
    old = old or TruckRecord(row.id, capacity=0)
    return replace(old, **_given(row, old))


def _station(old: StationRecord | None, row: StationRow) -> StationRecord:
    old = old or StationRecord(row.id, daily_use=0)
    new = replace(old, **_given(row, old))
    if new.selling_weekdays == []:
        new = replace(new, selling_weekdays=None)
    if new.opens_minute == 0 and (old.opens_minute or 0) < 0:  # both are “open when the trucks leave”
        new = replace(new, opens_minute=old.opens_minute)
    opens, closes = new.opens_minute, new.closes_minute
    if opens is not None and closes is not None and closes < opens:
        raise Refusal(
            _("{station} would close before it opens. Give both of its hours.", station=names.label(new))
        )
    if new.pinned_truck in new.barred_trucks:
        raise Refusal(
            _(
                "{station} would have truck {truck} both pinned and barred. Give both columns.",
                station=names.label(new),
                truck=new.pinned_truck,
            )
        )
    return new


def _settings(depot: Depot, sheets: Sheets) -> dict[str, str]:
    typed = {}
    if sheets.depot and sheets.depot != depot.settings.depot:
        typed["depot"] = ",".join(map(str, sheets.depot))
    if sheets.cover_days not in (None, depot.settings.cover_days):
        typed["cover_days"] = f"{sheets.cover_days:g}"
    return typed


def digest(table: RoadTable) -> str:
    """The same for equal tables, so that one sent again is seen to change nothing."""
    minutes = b"" if table.minutes is None else table.minutes.tobytes()
    return hashlib.sha256(repr(table.ids).encode() + table.km.tobytes() + minutes).hexdigest()
