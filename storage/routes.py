"""The work in force, stop by stop, with what the facts say became of each stop."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import groupby

from storage.database import Database
from storage.deliveries import Delivery


@dataclass(frozen=True)
class Stop(Delivery):
    truck: str
    trip: int
    leaves_at: datetime  # its trip
    due_at: datetime  # as now expected
    planned_at: datetime
    collect: int | None  # the empties asked for
    lapsed_at: datetime | None
    doubted: bool  # unmarked, and a station has said that its truck has not come
    day_starts_at: datetime
    day_ends_at: datetime

    @property
    def link(self) -> tuple[int | None, int | None]:
        return self.id, None

    @property
    def is_due(self) -> bool:
        return self.arrived is None and not self.is_lost

    @property
    def is_lost(self) -> bool:
        """It has not been made, and as things stand it will not be."""
        return self.arrived is None and (self.lapsed_at is not None or not self.units)


@dataclass(frozen=True)
class Trip:
    id: int
    leaves_at: datetime
    home_at: datetime
    km: float
    load: int  # as first planned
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
    collect: int | None = None


@dataclass(frozen=True)
class NewTrip:
    leaves_at: datetime
    home_at: datetime
    km: float
    stops: tuple[NewStop, ...]


def _word(kind: str) -> str:
    is_about_it = f"{kind}.stop = s.id AND {kind}.kind = '{kind}'"
    return f"LEFT JOIN facts {kind} ON {is_about_it} AND {kind}.state = 'current'"


# One station's word casts doubt on a whole route, if its truck has given no sign of having gone out.
_DOUBTED = """delivered.id IS NULL AND received.id IS NULL AND coalesce((
    SELECT max(kind = 'missed' AND stop = s.id)
        OR (r.confirmed_at IS NULL AND max(kind = 'missed') AND NOT max(kind = 'received' AND units))
    FROM facts WHERE day = r.day AND truck = r.truck AND state = 'current'
), 0)"""
_STOPS = f"""
    SELECT s.id, r.day, r.truck, s.station, s.units, delivered.units, delivered.at, delivered.note,
        received.units, received.at, collected.units, coalesce(delivered.id, received.id),
        s.trip, t.leaves_at, s.due_at, s.planned_at, s.collect, s.lapsed_at,
        CASE WHEN {_DOUBTED} THEN 1 ELSE 0 END, p.leaves_at, p.ends_at
    FROM stops s JOIN trips t ON t.id = s.trip JOIN routes r ON r.id = t.route
    JOIN plans p ON (p.day, p.revision) = (r.day, r.revision)
    {_word("delivered")} {_word("received")} {_word("collected")}"""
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
    sql = f"{_STOPS} WHERE r.id = ? ORDER BY s.trip, s.id"
    stops = {trip: tuple(some) for trip, some in groupby(db.all(Stop, sql, id_), lambda stop: stop.trip)}
    heads = db.rows("SELECT id, leaves_at, home_at, km, load FROM trips WHERE route = ? ORDER BY id", id_)
    trips = tuple(Trip(trip, leaves, home, km, load, stops[trip]) for trip, leaves, home, km, load in heads)
    return Route(id_, day, revision, truck, confirmed_at, trips)


def stop(db: Database, stop_id: int) -> Stop | None:
    return db.one(Stop, f"{_STOPS} WHERE s.id = ?", stop_id)


def at_station(db: Database, station: str, since: datetime) -> list[Stop]:
    sql = f"{_STOPS} WHERE s.station = ? AND s.due_at >= ? ORDER BY s.due_at, s.id"
    return db.all(Stop, sql, station, since)


def of_days(db: Database, first: date, last: date) -> list[Stop]:
    sql = f"{_STOPS} WHERE r.day BETWEEN ? AND ? ORDER BY +s.id"  # without the +, it walks every stop ever
    return db.all(Stop, sql, first, last)


def trucks_due_before(db: Database, day: date, at: datetime) -> list[str]:
    """Those with a stop that was due by then, and of which nothing is known."""
    unmarked = "delivered.id IS NULL AND received.id IS NULL AND s.units AND s.lapsed_at IS NULL"
    sql = f"SELECT DISTINCT truck FROM ({_STOPS} WHERE r.day = ? AND s.due_at <= ? AND {unmarked})"
    return [truck for (truck,) in db.rows(sql, day, at)]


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
        load = sum(new_stop.units for new_stop in trip.stops)
        times = {"leaves_at": trip.leaves_at, "home_at": trip.home_at}
        trip_id = db.insert("trips", route=route, km=trip.km, load=load, **times)
        for new_stop in trip.stops:
            db.insert("stops", trip=trip_id, planned_at=new_stop.due_at, **vars(new_stop))


def confirm(db: Database, route_id: int, at: datetime) -> None:
    db.run("UPDATE routes SET confirmed_at = coalesce(confirmed_at, ?) WHERE id = ?", at, route_id)


def postpone(db: Database, trip: Trip, by: timedelta, has_left: bool) -> None:
    leaves_at = trip.leaves_at if has_left else trip.leaves_at + by
    db.run("UPDATE trips SET leaves_at = ?, home_at = ? WHERE id = ?", leaves_at, trip.home_at + by, trip.id)
    for waiting in (stop for stop in trip.stops if stop.is_due):
        db.run("UPDATE stops SET due_at = ? WHERE id = ?", waiting.due_at + by, waiting.id)


def stranded(db: Database, day: date) -> dict[str | None, int]:
    """By truck, the loads of trips that had left when a revision took all their stops away."""
    return dict(db.rows("SELECT truck, sum(units) FROM stranded WHERE day = ? GROUP BY truck", day))


def strand(db: Database, day: date, units: Mapping[str, int]) -> None:
    for truck, load in units.items():
        db.insert("stranded", day=day, truck=truck, units=load)


def refresh_lapsed(db: Database, first: date, now: datetime) -> None:
    """Lapse the stops of broken trucks and closed stations. Only one whose time is still ahead revives."""
    db.run(
        """UPDATE stops SET lapsed_at = CASE
               WHEN NOT in_service OR (SELECT closed FROM stations WHERE id = station)
                   THEN coalesce(lapsed_at, ?2)
               WHEN due_at <= ?2 THEN lapsed_at
           END
           FROM trips JOIN routes ON routes.id = route JOIN trucks ON trucks.id = truck
           WHERE trips.id = trip
           AND trip IN (SELECT t.id FROM routes r JOIN trips t ON t.route = r.id WHERE r.day >= ?1)""",
        first,
        now,
    )
