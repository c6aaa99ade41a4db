"""Spreadsheets into the depot: what their reader needs to know, and storing what they bring."""

import json
from dataclasses import replace

from bot.depot import controls
from bot.depot.state import Depot
from bot.importing.changes import Changes, digest
from bot.importing.counts import STORED_AS
from storage import network, settings
from storage.ledger import journal
from storage.records import StationRow, TruckRow
from storage.sheets import Known, Told


def known(depot: Depot) -> Known:
    """Retired stations and trucks too, so that an old list does not bring them back as new."""
    stations, trucks = (
        network.stations(depot.db, retired_too=True),
        network.trucks(depot.db, retired_too=True),
    )
    return Known(
        stations=[
            StationRow(
                s.id,
                name=s.name,
                address=s.address,
                lat=s.lat,
                lon=s.lon,
                selling_weekdays=tuple(s.selling_weekdays or ()),
            )
            for s in stations
        ],
        trucks=[TruckRow(truck.id, truck.capacity) for truck in trucks],
        depot=depot.settings.depot,
        departure=depot.settings.departure,
        today=depot.today,
        columns=_remembered(depot),
        selling_days=depot.settings.selling_days,
    )


def _remembered(depot: Depot) -> dict[str, str]:
    return dict(json.loads(settings.note(depot.db, "columns") or "{}"))


def remember(depot: Depot, told: Told) -> None:
    """Keeps the answers about columns, for the next sheet with those headers."""
    if told.columns:
        settings.put_note(depot.db, "columns", json.dumps(_remembered(depot) | told.by_key()))


def apply(depot: Depot, changes: Changes, author: str) -> None:
    """Stores the changes. The caller holds the transaction."""
    for was, truck in changes.trucks:
        network.put_truck(depot.db, truck)
        if was and was.in_service != truck.in_service:
            controls.set_in_service(depot, author, truck, truck.in_service)
    for old, station in changes.stations:
        was_closed = old is not None and bool(old.closed)
        network.put_station(depot.db, replace(station, closed=was_closed))
        if station.closed != was_closed:  # a closure has a history, and ends the day's stops
            controls.set_closed(depot, author, station, station.closed)
    for count in changes.counts:
        kind = STORED_AS[count.kind]
        counted = kind(
            count.station, count.units, at=count.at, told_at=depot.now, author=author, replaces=count.replaces
        )
        journal.add(depot.db, counted)
    if changes.roads:
        network.put_roads(depot.db, "table", changes.roads, digest(changes.roads))
    for key, typed in changes.settings.items():
        controls.change_setting(depot, author, key, typed)
    if changes.roads or any(old and old.point != new.point for old, new in changes.stations):
        settings.put_note(depot.db, "invented_map", "")
    if changes:
        depot.log(author, "import", len(changes.stations), len(changes.trucks))
