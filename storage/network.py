"""Stations, trucks and the roads between them."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

import numpy as np

from planner.problem import Floats
from storage.database import Database, columns
from storage.people import Role
from storage.records import RoadTable

RoadSource = Literal["table", "osrm"]


@dataclass(frozen=True)
class StationRecord:
    id: str
    daily_use: float  # as imported
    name: str | None = None
    address: str | None = None
    lat: float | None = None
    lon: float | None = None
    capacity: int | None = None
    opens_minute: float | None = None
    closes_minute: float | None = None
    pinned_truck: str | None = None
    barred_trucks: list[str] = field(default_factory=list)
    fixed_use: float | None = None  # the dispatcher's figure, which overrides learning
    opening_stock: int = 0  # assumed until the first count
    closed: bool = False
    priority: bool = False
    breaks: list[list[float]] = field(default_factory=list)
    selling_weekdays: list[int] | None = None  # None: the depot's
    retired: bool = False  # and so closed
    phone: str | None = None

    @property
    def takes_only_orders(self) -> bool:
        """Whether it is a hospital, a school or the like, which gets what is ordered and no more."""
        return self.fixed_use == 0

    @property
    def point(self) -> tuple[float, float] | None:
        if self.lat is None or self.lon is None:
            return None
        return self.lat, self.lon


@dataclass(frozen=True)
class TruckRecord:
    id: str
    capacity: int
    in_service: bool = True
    litres_per_100km: float | None = None
    name: str | None = None
    retired: bool = False  # and so out of service
    phone: str | None = None  # its driver's
    driver: str | None = None  # as the list of trucks names them; whoever holds the post comes first


def stations(db: Database, *, retired_too: bool = False) -> list[StationRecord]:
    """The stations, closed ones included, in the order in which they were added."""
    sql = f"SELECT {columns(StationRecord)} FROM stations WHERE ? OR NOT retired ORDER BY rowid"
    return db.all(StationRecord, sql, retired_too)


def station_names(db: Database) -> dict[str, str]:
    """By id, as in `stations`; "" for one with no name. Read for every message, so slim."""
    return dict(db.rows("SELECT id, coalesce(name, '') FROM stations WHERE NOT retired ORDER BY rowid"))


def station(db: Database, station_id: str) -> StationRecord:
    """The station with that id, which must exist."""
    (found,) = db.all(
        StationRecord, f"SELECT {columns(StationRecord)} FROM stations WHERE id = ?", station_id
    )
    return found


def put_station(db: Database, station: StationRecord) -> None:
    """Adds a station, or replaces the one with its id."""
    db.upsert("stations", "id", **vars(station))


def set_closed(db: Database, station_id: str, closed: bool, at: datetime) -> None:
    """Closes or reopens a station, and keeps the history of its closures."""
    db.run("UPDATE stations SET closed = ? WHERE id = ?", closed, station_id)
    db.run("UPDATE closures SET until = ? WHERE station = ? AND until IS NULL", at, station_id)
    if closed:
        db.insert("closures", station=station_id, since=at)


def closures(db: Database, station_id: str, since: datetime) -> list[tuple[datetime, datetime | None]]:
    """When each closure that reaches past `since` began and ended. One that lasts has no end."""
    sql = "SELECT since, until FROM closures WHERE station = ?1 AND coalesce(until, ?2) >= ?2"
    return list(db.rows(sql, station_id, since))


def shift_opening_hours(db: Database, minutes: float) -> None:
    """Moves all hours and breaks, which are counted from the departure, when that moves."""
    db.run(
        "UPDATE stations SET opens_minute = opens_minute + ?1, closes_minute = closes_minute + ?1", minutes
    )
    for station_id, breaks in db.rows("SELECT id, breaks FROM stations WHERE breaks != '[]'"):
        shifted = [[minute + minutes for minute in span] for span in breaks]
        db.run("UPDATE stations SET breaks = ? WHERE id = ?", shifted, station_id)


def trucks(db: Database, *, retired_too: bool = False) -> list[TruckRecord]:
    """The trucks, those out of service included, in the order in which they were added."""
    sql = f"SELECT {columns(TruckRecord)} FROM trucks WHERE ? OR NOT retired ORDER BY rowid"
    return db.all(TruckRecord, sql, retired_too)


def truck(db: Database, truck_id: str) -> TruckRecord:
    """The truck with that id, which must exist."""
    (found,) = db.all(TruckRecord, f"SELECT {columns(TruckRecord)} FROM trucks WHERE id = ?", truck_id)
    return found


def put_truck(db: Database, truck: TruckRecord) -> None:
    """Adds a truck, or replaces the one with its id."""
    db.upsert("trucks", "id", **vars(truck))


def roads(db: Database, source: RoadSource) -> RoadTable | None:
    """The table of distances that was imported, or fetched from the road server."""
    return db.one(_road_table, "SELECT ids, km, minutes FROM roads WHERE source = ?", source)


def roads_basis(db: Database, source: RoadSource) -> str | None:
    """A digest of what that table was made from, to tell whether it is still current."""
    return db.one(str, "SELECT basis FROM roads WHERE source = ?", source)


def put_roads(db: Database, source: RoadSource, table: RoadTable, basis: str) -> None:
    """Stores a table of distances in place of the last one from that source."""
    km, minutes = (
        None if part is None else part.astype("<f8").tobytes() for part in (table.km, table.minutes)
    )
    db.upsert("roads", "source", source=source, basis=basis, ids=list(table.ids), km=km, minutes=minutes)


def forget_roads(db: Database, source: RoadSource) -> None:
    db.run("DELETE FROM roads WHERE source = ?", source)


def _road_table(ids: list[str], km: bytes, minutes: bytes | None) -> RoadTable:
    def square(blob: bytes) -> Floats:
        return np.frombuffer(blob, "<f8").reshape(len(ids), len(ids))

    return RoadTable(tuple(ids), square(km), square(minutes) if minutes else None)


def vacate_posts(db: Database, role: Role, subject: str) -> list[int]:
    """Ends the posts and invitations of a station or truck. Returns who held them."""
    db.run("DELETE FROM invitations WHERE role = ? AND subject = ?", role, subject)
    return db.all(int, "DELETE FROM posts WHERE role = ? AND subject = ? RETURNING person", role, subject)
