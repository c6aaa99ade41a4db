"""How far along a truck is, and so what a new plan must leave alone."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

from bot.books.legs import has_left
from bot.depot.state import Depot
from storage import routes
from storage.ledger import journal
from storage.ledger.statements import Returned
from storage.routes import IssuedRoute, IssuedStop, Trip

WELL_OVERDUE = timedelta(minutes=90)


@dataclass(frozen=True)
class Progress:
    kept: tuple[Trip, ...] = ()  # the trips begun, at the times now expected
    next_leaves_at: datetime | None = None  # for the first trip not begun, if there is one
    stranded_units: int = 0  # the loads of trips that left, and of whose stops none stands
    not_begun: tuple[Trip, ...] = ()

    @property
    def stops(self) -> list[IssuedStop]:
        return [stop for trip in self.kept for stop in trip.stops]


def of_fleet(depot: Depot, day: date) -> dict[str, Progress]:
    reload = timedelta(minutes=depot.settings.reload_minutes)
    return {
        truck: _progress(route, depot.now, reload) for truck, route in routes.of_day(depot.db, day).items()
    }


def if_stopped(depot: Depot, route: IssuedRoute) -> Progress:
    """The truck's progress if it made no more of its stops from now on."""

    def lapsed(stop: IssuedStop) -> IssuedStop:
        return replace(stop, lapsed_at=depot.now) if stop.is_due else stop

    trips = tuple(replace(trip, stops=tuple(map(lapsed, trip.stops))) for trip in route.trips)
    reload = timedelta(minutes=depot.settings.reload_minutes)
    return replace(_progress(replace(route, trips=trips), depot.now, reload), next_leaves_at=None)


def _progress(route: IssuedRoute, now: datetime, reload: timedelta) -> Progress:
    """A driver who marks nothing is taken to follow the timetable."""
    last_marked = max((stop.trip for stop in route.stops if stop.confirmed_at), default=0)
    begun: list[Trip] = []
    for trip in route.trips:
        leaves_at = max(trip.leaves_at, begun[-1].home_at + reload) if begun else trip.leaves_at
        if leaves_at > now and trip.id > last_marked:
            return Progress(_standing(begun), leaves_at, _stranded(begun, now), route.trips[len(begun) :])
        late = _lateness(trip, now) if trip.id == last_marked else leaves_at - trip.leaves_at
        begun.append(_delayed(trip, leaves_at, max(late, timedelta())))
    return Progress(_standing(begun), None, _stranded(begun, now))


def _lateness(trip: Trip, now: datetime) -> timedelta:
    """Judged by the last stop marked, and by the next if the driver is marking and has not reached it."""
    last = max(
        (stop for stop in trip.stops if stop.confirmed_at), key=lambda stop: (stop.confirmed_at, stop.id)
    )
    ahead = next((stop for stop in trip.stops if stop.is_due), None)
    late = (last.confirmed_at or now) - last.due_at
    if ahead is None:
        return late
    # A delay that the driver has told of is in the next stop's time already.
    late -= (ahead.due_at - ahead.planned_at) - (last.due_at - last.planned_at)
    if last.delivered_at:
        return max(late, now - ahead.due_at)
    return late


def _delayed(trip: Trip, leaves_at: datetime, late: timedelta) -> Trip:
    stops = tuple(replace(stop, due_at=stop.due_at + late) if stop.is_due else stop for stop in trip.stops)
    return replace(trip, leaves_at=leaves_at, home_at=trip.home_at + late, stops=stops)


def _standing(trips: list[Trip]) -> tuple[Trip, ...]:
    """A lapsed stop before a standing one stays, with no units, so that the driver's numbers hold."""
    last = max((stop.id for trip in trips for stop in trip.stops if not stop.is_lost), default=0)
    trimmed = (
        replace(
            trip, stops=tuple(replace(s, units=0) if s.is_lost else s for s in trip.stops if s.id <= last)
        )
        for trip in trips
    )
    return tuple(trip for trip in trimmed if trip.stops)


def _stranded(trips: list[Trip], now: datetime) -> int:
    standing = {trip.id for trip in _standing(trips)}
    return sum(trip.load for trip in trips if trip.id not in standing and has_left(trip, now))


def delay(depot: Depot, route: IssuedRoute, late: timedelta) -> list[tuple[IssuedStop, IssuedStop]]:
    """The driver is that far behind the plan, in all. Returns the stops that move, before and after."""
    if (ahead := next((stop for stop in route.stops if stop.is_due), None)) is None:
        return []
    by = ahead.planned_at + late - ahead.due_at
    for trip in route.trips:
        if any(stop.is_due for stop in trip.stops):
            routes.postpone(depot.db, trip, by, has_left(trip, depot.now))
    return [(stop, replace(stop, due_at=stop.due_at + by)) for stop in route.stops if stop.is_due]


def overdue(depot: Depot, route: IssuedRoute) -> IssuedStop | None:
    """The next stop of a truck that is well behind, and has not been heard of for as long."""
    closes = journal.of_days(depot.db, Returned, route.day, route.day)
    back_at = max((close.at for close in closes if close.truck == route.truck), default=None)
    awaited = (stop for stop in route.stops if stop.is_due and (back_at is None or back_at < stop.leaves_at))
    ahead = next(awaited, None)
    if ahead is None:
        return None
    heard_at = max([ahead.due_at, *(stop.confirmed_at for stop in route.stops if stop.confirmed_at)])
    return ahead if heard_at + WELL_OVERDUE <= depot.now else None
