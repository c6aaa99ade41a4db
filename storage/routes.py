"""The work in force, stop by stop, and what became of each stop."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import groupby

from storage.database import Database, columns


@dataclass(frozen=True)
class Stop:
    id: int
    day: date
    truck: str
    trip: int
    station: str
    units: int  # as planned
    due_at: datetime
    lapsed_at: datetime | None
    delivered: int | None
    delivered_at: datetime | None
    note: str | None
    received: int | None
    received_at: datetime | None
    day_starts_at: datetime
    day_ends_at: datetime

    @property
    def arrived(self) -> int | None:
        """The confirmed units. In a dispute the lower figure stands: too much gas beats none."""
        return min((units for units in (self.delivered, self.received) if units is not None), default=None)

    @property
    def expected(self) -> int:
        return self.units if self.arrived is None else self.arrived

    @property
    def on_record(self) -> int:
        """What the station's word is held against: the driver's, or else the plan."""
        return self.units if self.delivered is None else self.delivered

    @property
    def is_due(self) -> bool:
        return self.arrived is None and not self.is_lost

    @property
    def is_lost(self) -> bool:
        """It has not been made, and as things stand it will not be."""
        return self.arrived is None and (self.lapsed_at is not None or not self.units)

    @property
    def confirmed_at(self) -> datetime | None:
        return min(filter(None, (self.delivered_at, self.received_at)), default=None)

    @property
    def disputed(self) -> bool:
        return None not in (self.delivered, self.received) and self.delivered != self.received


@dataclass(frozen=True)
class Trip:
    id: int
    leaves_at: datetime
    home_at: datetime
    km: float
    stops: tuple[Stop, ...]


@dataclass(frozen=True)
class Route:
    id: int
    day: date
    revision: int  # the one in which it last changed
    truck: str
    confirmed_at: datetime | None
    trips: tuple[Trip, ...]

    @property
    def stops(self) -> list[Stop]:
        """Stop number `n` is at index `n - 1`."""
        return [stop for trip in self.trips for stop in trip.stops]


@dataclass(frozen=True)
class NewStop:
    station: str
    units: int
    due_at: datetime


@dataclass(frozen=True)
class NewTrip:
    leaves_at: datetime
    home_at: datetime
    km: float
    stops: tuple[NewStop, ...]


_STOPS = f"""
    SELECT {columns(Stop)} FROM (
        SELECT stops.*, routes.day, truck, plans.leaves_at AS day_starts_at, plans.ends_at AS day_ends_at
        FROM stops JOIN trips ON trips.id = trip JOIN routes ON routes.id = route
        JOIN plans USING (day, revision)
    )"""
_ROUTES = "SELECT id, day, revision, truck, confirmed_at FROM routes"


def of_day(db: Database, day: date) -> dict[str, Route]:
    """By truck, in the fleet's order."""
    heads = db.rows(
        f"{_ROUTES} WHERE day = ? ORDER BY (SELECT rowid FROM trucks WHERE trucks.id = truck)", day
    )
    return {route.truck: route for route in (_whole(db, *head) for head in heads)}


def of_truck(db: Database, day: date, truck: str) -> Route | None:
    return db.one(lambda *head: _whole(db, *head), f"{_ROUTES} WHERE day = ? AND truck = ?", day, truck)


def by_id(db: Database, route_id: int) -> Route | None:
    return db.one(lambda *head: _whole(db, *head), f"{_ROUTES} WHERE id = ?", route_id)


def _whole(
    db: Database, id_: int, day: date, revision: int, truck: str, confirmed_at: datetime | None
) -> Route:
    sql = f"{_STOPS} WHERE trip IN (SELECT id FROM trips WHERE route = ?) ORDER BY trip, id"
    stops = {trip: tuple(some) for trip, some in groupby(db.all(Stop, sql, id_), lambda stop: stop.trip)}
    heads = db.rows("SELECT id, leaves_at, home_at, km FROM trips WHERE route = ? ORDER BY id", id_)
    trips = tuple(Trip(trip, leaves, home, km, stops[trip]) for trip, leaves, home, km in heads)
    return Route(id_, day, revision, truck, confirmed_at, trips)


def stop(db: Database, stop_id: int) -> Stop | None:
    return db.one(Stop, f"{_STOPS} WHERE id = ?", stop_id)


def at_station(db: Database, station: str, since: datetime) -> list[Stop]:
    return db.all(Stop, f"{_STOPS} WHERE station = ? AND due_at >= ? ORDER BY due_at, id", station, since)


def confirmed(db: Database) -> list[Stop]:
    return db.all(Stop, f"{_STOPS} WHERE coalesce(delivered, received) IS NOT NULL")


def rewrite(
    db: Database, day: date, revision: int, truck: str, kept: Mapping[int, int], trips: Sequence[NewTrip]
) -> None:
    """Give a truck a new route: the `kept` stops (units by id) with their outcomes, and then `trips`."""
    old = db.value("SELECT id FROM routes WHERE day = ? AND truck = ?", day, truck)
    if kept or trips:
        route = db.insert("routes", day=day, revision=revision, truck=truck)
        _move_stops(db, old, route, kept)
        for stop_id, units in kept.items():
            db.run("UPDATE stops SET units = ? WHERE id = ?", units, stop_id)
        _add_trips(db, route, trips)
    db.run("DELETE FROM routes WHERE id = ?", old)


def _move_stops(db: Database, old: int | None, new: int, kept: Collection[int]) -> None:
    wanted = "SELECT value FROM json_each(?2)"
    holding = f"SELECT trip FROM stops WHERE id IN ({wanted})"
    db.run(f"UPDATE trips SET route = ?1 WHERE route = ?3 AND id IN ({holding})", new, list(kept), old)
    moved = "SELECT id FROM trips WHERE route = ?1"
    db.run(f"DELETE FROM stops WHERE trip IN ({moved}) AND id NOT IN ({wanted})", new, list(kept))


def _add_trips(db: Database, route: int, trips: Iterable[NewTrip]) -> None:
    for trip in trips:
        trip_id = db.insert("trips", route=route, leaves_at=trip.leaves_at, home_at=trip.home_at, km=trip.km)
        for new_stop in trip.stops:
            db.insert("stops", trip=trip_id, **vars(new_stop))


def confirm(db: Database, route_id: int, at: datetime) -> None:
    db.run("UPDATE routes SET confirmed_at = coalesce(confirmed_at, ?) WHERE id = ?", at, route_id)


def mark_delivered(
    db: Database, stop_id: int, units: int | None, at: datetime | None, note: str | None
) -> None:
    db.run(
        "UPDATE stops SET delivered = ?, delivered_at = ?, note = ? WHERE id = ?", units, at, note, stop_id
    )


def mark_received(db: Database, stop_id: int, units: int, at: datetime) -> None:
    db.run("UPDATE stops SET received = ?, received_at = ? WHERE id = ?", units, at, stop_id)


def refresh_lapsed(db: Database, first: date, now: datetime) -> None:
    """Lapse the stops of broken trucks and closed stations. Only one whose time is still ahead revives."""
    db.run(
        """UPDATE stops SET lapsed_at = CASE
               WHEN NOT in_service OR (SELECT closed FROM stations WHERE id = station)
                   THEN coalesce(lapsed_at, ?2)
               WHEN due_at <= ?2 THEN lapsed_at
           END
           FROM trips JOIN routes ON routes.id = route JOIN trucks ON trucks.id = truck
           WHERE trips.id = trip AND day >= ?1""",
        first,
        now,
    )
