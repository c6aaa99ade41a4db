"""Solving a brief, and joining the answer to the trips that are already under way."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, datetime

from bot.day.brief import MINUTE, Brief
from bot.pdf.paperwork import Paperwork
from planner import Plan, solve
from planner.plan import Route, Stop, Trip
from planner.timing import trip_times
from storage.routes import NewStop, NewTrip


@dataclass(frozen=True)
class Proposal:
    """A plan that has been made and not yet issued."""

    day: date
    leaves_at: datetime
    ends_at: datetime
    paperwork: Paperwork
    kept: dict[str, list[int]]  # stop ids, by truck
    trips: dict[str, list[NewTrip]]  # what follows them
    basis: tuple[int, int]


def propose(brief: Brief, progress: Callable[[float], None] | None = None) -> Proposal:
    """Slow, and safe to run off the bot's own thread."""
    kept = {truck: [stop.id for stop in way.stops] for truck, way in brief.underway.items() if way.kept}
    plan = _solve(brief, progress)
    trips = _new_trips(brief, plan)
    ends_at = max([brief.ends_at, *(tour[-1].home_at for tour in trips.values())])
    paperwork = replace(brief.paperwork, plan=_after_kept_trips(brief, plan) if kept else plan)
    return Proposal(brief.day, brief.leaves_at, ends_at, paperwork, kept, trips, brief.basis)


def _solve(brief: Brief, progress: Callable[[float], None] | None) -> Plan:
    settings, previous = brief.settings, brief.previous
    if previous and _still_answers(brief, previous):
        return previous.plan
    return solve(
        brief.remaining,
        method=settings.method,
        policy=settings.policy,
        seconds=settings.seconds,
        previous=_not_begun(brief, previous.plan) if previous else None,
        progress=progress,
    )


def _still_answers(brief: Brief, previous: Paperwork) -> bool:
    """Searching the same problem again would only shuffle routes that the drivers already have."""
    same_way = (previous.plan.method, previous.plan.policy) == (brief.settings.method, brief.settings.policy)
    return same_way and previous.problem.model_dump_json() == brief.remaining.model_dump_json()


def _not_begun(brief: Brief, plan: Plan) -> Plan:
    begun = {truck: len(way.kept) for truck, way in brief.underway.items()}
    rest = (Route(truck=route.truck, trips=route.trips[begun.get(route.truck, 0) :]) for route in plan.routes)
    return plan.model_copy(update={"routes": tuple(route for route in rest if route.trips)})


def _new_trips(brief: Brief, plan: Plan) -> dict[str, list[NewTrip]]:
    def at(minute: float) -> datetime:
        return (brief.leaves_at + minute * MINUTE).replace(microsecond=0)

    def new_trip(trip: Trip, leaves: float, home: float, km: float) -> NewTrip:
        stops = tuple(NewStop(stop.station, stop.units, at(stop.minute)) for stop in trip)
        return NewTrip(at(leaves), at(home), km, stops)

    times = trip_times(brief.remaining, plan)
    return {
        route.truck: [
            new_trip(trip, *timed) for trip, timed in zip(route.trips, times[route.truck], strict=True)
        ]
        for route in plan.routes
    }


def _after_kept_trips(brief: Brief, plan: Plan) -> Plan:
    """The whole day's plan. A skipped stop stays, with no units, so the others keep their numbers."""
    trips: dict[str, list[Trip]] = {truck.id: [] for truck in brief.paperwork.problem.trucks}
    km = plan.km
    for truck, way in brief.underway.items():
        for trip in way.kept:
            minutes = [round((stop.due_at - brief.leaves_at) / MINUTE, 1) for stop in trip.stops]
            timed = zip(trip.stops, minutes, strict=True)
            trips[truck].append(tuple(Stop(station=s.station, units=s.expected, minute=m) for s, m in timed))
            km += trip.km
    for route in plan.routes:
        trips[route.truck] += route.trips
    routes = tuple(Route(truck=truck, trips=tuple(tour)) for truck, tour in trips.items() if tour)
    units = sum(stop.units for route in routes for stop in route.stops())
    return plan.model_copy(update={"routes": routes, "km": round(km, 2), "units": units, "cascade_km": None})
