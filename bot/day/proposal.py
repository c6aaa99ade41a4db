"""Solving a brief, and joining the answer to the trips that are already under way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from bot.day.brief import Brief
from bot.depot.calendar import MINUTE
from bot.pdf.paperwork import Paperwork
from planner import Plan, solve
from planner.plan import Route, Stop, Trip
from planner.timing import trip_times
from storage.routes import NewStop, NewTrip
from storage.routes import Trip as StoredTrip


@dataclass(frozen=True)
class Proposal:
    """A plan that has been made and not yet issued."""

    day: date
    leaves_at: datetime
    ends_at: datetime
    paperwork: Paperwork
    kept: dict[str, dict[int, int]]  # by truck, the units of each stop that stays, by id
    trips: dict[str, list[NewTrip]]  # what follows them
    stranded_units: int
    needs: dict[str, int]  # that it set out to meet
    basis: tuple[int, int]


def propose(brief: Brief, progress: Callable[[float], None] | None = None) -> Proposal:
    """Slow, and safe to run off the bot's own thread."""
    plan, underway = _solve(brief, progress), brief.underway
    trips = _new_trips(brief, plan)
    tours: list[Sequence[NewTrip | StoredTrip]] = [*trips.values(), *(way.kept for way in underway.values())]
    return Proposal(
        day=brief.day,
        leaves_at=brief.leaves_at,
        ends_at=max([brief.ends_at, *(tour[-1].home_at for tour in tours if tour)]),
        paperwork=replace(brief.paperwork, plan=_after_kept_trips(brief, plan) if brief.rest else plan),
        kept={truck: {stop.id: stop.units for stop in way.stops} for truck, way in underway.items()},
        trips=trips,
        stranded_units=sum(way.stranded_units for way in underway.values()),
        needs=brief.needs,
        basis=brief.basis,
    )


def _solve(brief: Brief, progress: Callable[[float], None] | None) -> Plan:
    settings, previous = brief.settings, brief.previous
    if previous and _still_answers(brief, previous):
        return previous.plan
    return solve(
        brief.problem,
        method=settings.method,
        policy="top-up" if brief.rest else settings.policy,  # whom to visit was chosen in the morning
        seconds=settings.seconds,
        previous=_not_begun(brief, previous.plan) if previous else None,
        progress=progress,
    )


def _still_answers(brief: Brief, previous: Paperwork) -> bool:
    """Searching the same problem again would only shuffle routes that the drivers already have."""
    same_way = (previous.plan.method, previous.plan.policy) == (brief.settings.method, brief.settings.policy)
    return same_way and previous.problem.model_dump_json() == brief.problem.model_dump_json()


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

    times = trip_times(brief.problem, plan)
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
            minutes = [round((stop.due_at - brief.leaves_at) / MINUTE, 2) for stop in trip.stops]
            timed = zip(trip.stops, minutes, strict=True)
            trips[truck].append(tuple(Stop(station=s.station, units=s.expected, minute=m) for s, m in timed))
            km += trip.km
    for route in plan.routes:
        trips[route.truck] += route.trips
    routes = tuple(Route(truck=truck, trips=tuple(tour)) for truck, tour in trips.items() if tour)
    units = sum(stop.units for route in routes for stop in route.stops())
    whole: dict[str, object] = {"routes": routes, "km": round(km, 2), "units": units, "cascade_km": None}
    if brief.previous:
        whole |= {
            "policy": brief.previous.plan.policy,
            "next_visit_days": brief.previous.plan.next_visit_days,
        }
    return plan.model_copy(update=whole)
