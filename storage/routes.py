"""The work in force, stop by stop, with what the books say became of each stop."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from storage import deliveries
from storage.database import Database
from storage.deliveries import Delivery
from storage.deliveries import IssuedStop as IssuedStop


@dataclass(frozen=True)
class Trip:
    id: int
    leaves_at: datetime
    home_at: datetime
    km: float
    load: int  # as first planned
    stops: tuple[IssuedStop, ...]


@dataclass(frozen=True)
class IssuedRoute:
    id: int
    day: date
    revision: int  # the one in which it last changed
    truck: str
    confirmed_at: datetime | None
    trips: tuple[Trip, ...]

    @property
    def stops(self) -> list[IssuedStop]:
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


_ROUTES = "SELECT id, day, revision, truck, confirmed_at FROM routes"


def of_day(db: Database, day: date) -> dict[str, IssuedRoute]:
    """That day's routes by truck, in the fleet's order."""
    heads = db.rows(
        f"{_ROUTES} WHERE day = ? ORDER BY (SELECT rowid FROM trucks WHERE trucks.id = truck)", day
    )
    stops = of_days(db, day, day) if heads else []
    return {
        truck: IssuedRoute(route_id, day, revision, truck, confirmed_at, trips_of(db, route_id, stops))
        for route_id, day, revision, truck, confirmed_at in heads
    }


def of_truck(db: Database, day: date, truck: str) -> IssuedRoute | None:
    """That truck's route that day, if it has one."""
    return _whole(db, db.rows(f"{_ROUTES} WHERE day = ? AND truck = ?", day, truck))


def by_id(db: Database, route_id: int) -> IssuedRoute | None:
    """That route, unless a revision has replaced it."""
    return _whole(db, db.rows(f"{_ROUTES} WHERE id = ?", route_id))


def _whole(db: Database, heads: Sequence[tuple[int, date, int, str, datetime | None]]) -> IssuedRoute | None:
    if not heads:
        return None
    route_id, day, revision, truck, confirmed_at = heads[0]
    stops = _stops_among(deliveries.of_truck(db, day, truck))
    return IssuedRoute(route_id, day, revision, truck, confirmed_at, trips_of(db, route_id, stops))


def trips_of(db: Database, route_id: int, stops: Sequence[IssuedStop]) -> tuple[Trip, ...]:
    """A route's trips, each with those of the `stops` that are its own."""
    sql = "SELECT id, leaves_at, home_at, km, load FROM trips WHERE route = ? ORDER BY id"
    return tuple(
        Trip(trip, leaves_at, home_at, km, load, tuple(stop for stop in stops if stop.trip == trip))
        for trip, leaves_at, home_at, km, load in db.rows(sql, route_id)
    )


def ids(db: Database, first: date, last: date) -> dict[tuple[date, str], int]:
    """The routes of those days, by day and truck."""
    sql = "SELECT day, truck, id FROM routes WHERE day BETWEEN ? AND ?"
    return {(day, truck): route_id for day, truck, route_id in db.rows(sql, first, last)}


def at_station(db: Database, station: str, since: datetime) -> list[IssuedStop]:
    """A station's stops that are due from then on, the earliest first."""
    found = deliveries.at_station(db, station, since.date() - timedelta(days=2))
    return [stop for stop in found if isinstance(stop, IssuedStop) and stop.due_at >= since]


def of_days(db: Database, first: date, last: date) -> list[IssuedStop]:
    """Every truck's, in the order in which they were planned."""
    return _stops_among(deliveries.of_days(db, first, last))


def _stops_among(found: Iterable[Delivery]) -> list[IssuedStop]:
    return sorted((stop for stop in found if isinstance(stop, IssuedStop)), key=lambda stop: stop.id)


def trucks_due_before(db: Database, day: date, at: datetime) -> list[str]:
    """Those with a stop that was due by then, and that no word names. The books may yet match one to it."""
    sql = """SELECT DISTINCT r.truck
        FROM stops s JOIN trips t ON t.id = s.trip JOIN routes r ON r.id = t.route
        WHERE r.day = ? AND s.due_at <= ? AND s.units AND s.lapsed_at IS NULL AND NOT EXISTS (
            SELECT 1 FROM statements WHERE state = 'current' AND station = s.station AND day = r.day
            AND stop = s.id AND +kind IN ('delivered', 'skipped', 'received')
        )"""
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
    """Notes when the driver first confirmed the route."""
    db.run("UPDATE routes SET confirmed_at = coalesce(confirmed_at, ?) WHERE id = ?", at, route_id)


def postpone(db: Database, trip: Trip, by: timedelta, has_left: bool) -> None:
    """Moves a trip's remaining times later."""
    leaves_at = trip.leaves_at if has_left else trip.leaves_at + by
    db.run("UPDATE trips SET leaves_at = ?, home_at = ? WHERE id = ?", leaves_at, trip.home_at + by, trip.id)
    for waiting in (stop for stop in trip.stops if stop.is_due):
        db.run("UPDATE stops SET due_at = ? WHERE id = ?", waiting.due_at + by, waiting.id)


def stranded_trips(db: Database, first: date, last: date) -> list[tuple[date, str, Trip]]:
    """The trips that had left when a revision took all their stops away, with their day and truck.

    Each has no stops, and the time at which it lost them.
    """
    sql = (
        "SELECT day, truck, at, units FROM stranded WHERE day BETWEEN ? AND ? AND truck IS NOT NULL AND units"
    )
    return [(day, truck, Trip(0, at, at, 0, load, ())) for day, truck, at, load in db.rows(sql, first, last)]


def strand(db: Database, day: date, units: Mapping[str, int]) -> None:
    """Notes, by truck, the loads of trips that left and have now lost all their stops."""
    revised_at = db.value("SELECT issued_at FROM plans WHERE day = ? ORDER BY revision DESC LIMIT 1", day)
    for truck, load in units.items():
        db.insert("stranded", day=day, truck=truck, units=load, at=revised_at)


def refresh_lapsed(db: Database, first: date, now: datetime) -> None:
    """Lapse the stops of broken trucks and closed stations.

    One revives if its time is still ahead, or if it had been marked by then, since a mark may be taken back.
    """
    db.run(
        """UPDATE stops SET lapsed_at = CASE
               WHEN NOT in_service OR (SELECT closed FROM stations WHERE id = station)
                   THEN coalesce(lapsed_at, ?2)
               WHEN lapsed_at IS NOT NULL AND due_at <= ?2 AND NOT EXISTS (
                   SELECT 1 FROM statements word
                   WHERE word.state = 'current' AND word.station = stops.station AND word.day = routes.day
                   AND +word.kind IN ('delivered', 'skipped', 'received') AND word.told_at <= stops.lapsed_at
                   AND coalesce(word.stop = stops.id, word.truck = routes.truck, word.extra IS NULL)
               ) THEN lapsed_at
           END
           FROM trips JOIN routes ON routes.id = route JOIN trucks ON trucks.id = truck
           WHERE trips.id = trip
           AND trip IN (SELECT t.id FROM routes r JOIN trips t ON t.route = r.id WHERE r.day >= ?1)""",
        first,
        now,
    )
