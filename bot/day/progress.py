"""How far along a truck is, and so what a new plan must leave alone."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from storage.routes import Route, Stop, Trip


@dataclass(frozen=True)
class Progress:
    kept: tuple[Trip, ...]  # the trips begun, less the stops that can no longer be made
    late: timedelta
    home_at: datetime | None  # from the last of them
    loaded_units: int  # what has left the depot, delivered or not

    @property
    def stops(self) -> list[Stop]:
        return [stop for trip in self.kept for stop in trip.stops]


def progress(route: Route, now: datetime) -> Progress:
    late = _lateness(route, now)
    begun: tuple[Trip, ...] = ()
    for count, trip in enumerate(route.trips, 1):
        if trip.leaves_at + late <= now or any(stop.confirmed_at for stop in trip.stops):
            begun = route.trips[:count]
    trimmed = (replace(trip, stops=tuple(filter(_stands, trip.stops))) for trip in begun)
    kept = tuple(trip for trip in trimmed if trip.stops)
    loaded = sum(stop.units for trip in begun for stop in trip.stops)
    return Progress(kept, late, kept[-1].home_at + late if kept else None, loaded)


def _stands(stop: Stop) -> bool:
    return stop.arrived is not None or not stop.lapsed


def _lateness(route: Route, now: datetime) -> timedelta:
    """Judged by the last stop marked. A driver who marks nothing is taken to be on time."""
    stops = route.stops
    marked = [number for number, stop in enumerate(stops) if stop.confirmed_at]
    if not marked or now < stops[0].day_starts_at:
        return timedelta()
    last, *ahead = stops[marked[-1] :]
    late = (last.confirmed_at or now) - last.due_at
    still_marking = ahead and last.delivered_at and ahead[0].trip == last.trip
    return max(late, now - ahead[0].due_at) if still_marking else late
