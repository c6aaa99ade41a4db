"""Solving the inputs, and joining the answer to the trips that are already under way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import repeat

from bot.books.empties import to_collect
from bot.books.progress import Progress
from bot.depot.calendar import MINUTE
from bot.planning.day_plan import DayPlan
from bot.planning.inputs import Inputs
from planner import Plan, solve
from planner.plan import Route, Stop, Trip
from planner.timing import trip_times
from storage.routes import NewStop, NewTrip
from storage.routes import Trip as StoredTrip


@dataclass(frozen=True)
class Draft:
    """A plan that has been made and not yet issued."""

    day: date
    leaves_at: datetime
    ends_at: datetime
    day_plan: DayPlan
    kept: dict[str, dict[int, int]]  # by truck, the units of each stop that stays, by id
    trips: dict[str, list[NewTrip]]  # what follows them
    stranded: dict[str, int]  # by truck, the loads of trips that left and do not stay
    needs: dict[str, int]  # that it set out to meet
    basis: tuple[int, int]


def make_draft(inputs: Inputs, progress: Callable[[float], None] | None = None) -> Draft:
    """Slow, and safe to run off the bot's own thread."""
    plan, underway = _solve(inputs, progress), inputs.underway
    trips = _new_trips(inputs, plan)
    tours: list[Sequence[NewTrip | StoredTrip]] = [*trips.values(), *(way.kept for way in underway.values())]
    return Draft(
        day=inputs.day,
        leaves_at=inputs.leaves_at,
        ends_at=max([inputs.ends_at, *(tour[-1].home_at for tour in tours if tour)]),
        day_plan=replace(
            inputs.day_plan,
            plan=_after_kept_trips(inputs, plan) if inputs.rest else plan,
            collect=None if inputs.empties is None else _collections(underway, trips),
            loaded={truck: [trip.load for trip in way.kept] for truck, way in underway.items()},
        ),
        kept={truck: {stop.id: stop.units for stop in way.stops} for truck, way in underway.items()},
        trips=trips,
        stranded={truck: way.stranded_units for truck, way in underway.items() if way.stranded_units},
        needs=inputs.needs,
        basis=inputs.basis,
    )


def _solve(inputs: Inputs, progress: Callable[[float], None] | None) -> Plan:
    settings, previous = inputs.settings, inputs.previous
    if previous and _still_answers(inputs, previous):
        return previous.plan
    return solve(
        inputs.problem,
        method=settings.method,
        policy="top-up" if inputs.rest else settings.policy,  # whom to visit was chosen in the morning
        seconds=settings.seconds,
        previous=_not_begun(inputs, previous.plan) if previous else None,
        progress=progress,
    )


def _still_answers(inputs: Inputs, previous: DayPlan) -> bool:
    """Searching the same problem again would only shuffle routes that the drivers already have."""
    same_way = (previous.plan.method, previous.plan.policy) == (
        inputs.settings.method,
        inputs.settings.policy,
    )
    return same_way and previous.problem.model_dump_json() == inputs.problem.model_dump_json()


def _not_begun(inputs: Inputs, plan: Plan) -> Plan:
    begun = {truck: len(way.kept) for truck, way in inputs.underway.items()}
    rest = (Route(truck=route.truck, trips=route.trips[begun.get(route.truck, 0) :]) for route in plan.routes)
    return plan.model_copy(update={"routes": tuple(route for route in rest if route.trips)})


def _new_trips(inputs: Inputs, plan: Plan) -> dict[str, list[NewTrip]]:
    def at(minute: float) -> datetime:
        return (inputs.leaves_at + minute * MINUTE).replace(microsecond=0)

    def new_trip(truck: str, trip: Trip, leaves: float, home: float, km: float) -> NewTrip:
        asked = repeat(None) if inputs.empties is None else to_collect(trip, capacities[truck], held)
        stops = tuple(NewStop(s.station, s.units, at(s.minute), n) for s, n in zip(trip, asked, strict=False))
        return NewTrip(at(leaves), at(home), km, stops)

    times, held = trip_times(inputs.problem, plan), dict(inputs.empties or {})
    capacities = {truck.id: truck.capacity for truck in inputs.problem.trucks}
    return {
        route.truck: [
            new_trip(route.truck, trip, *timed)
            for trip, timed in zip(route.trips, times[route.truck], strict=True)
        ]
        for route in plan.routes
    }


def _collections(underway: dict[str, Progress], trips: dict[str, list[NewTrip]]) -> dict[str, list[int]]:
    kept = {truck: [stop.collect or stop.expected for stop in way.stops] for truck, way in underway.items()}
    new = {truck: [s.collect or 0 for trip in tour for s in trip.stops] for truck, tour in trips.items()}
    return {truck: kept.get(truck, []) + new.get(truck, []) for truck in kept | new}


def _after_kept_trips(inputs: Inputs, plan: Plan) -> Plan:
    """The whole day's plan. A skipped stop stays, with no units, so the others keep their numbers."""
    trips: dict[str, list[Trip]] = {truck.id: [] for truck in inputs.day_plan.problem.trucks}
    km = plan.km
    for truck, way in inputs.underway.items():
        for trip in way.kept:
            minutes = [round((stop.due_at - inputs.leaves_at) / MINUTE, 2) for stop in trip.stops]
            timed = zip(trip.stops, minutes, strict=True)
            trips[truck].append(tuple(Stop(station=s.station, units=s.expected, minute=m) for s, m in timed))
            km += trip.km
    for route in plan.routes:
        trips[route.truck] += route.trips
    routes = tuple(Route(truck=truck, trips=tuple(tour)) for truck, tour in trips.items() if tour)
    units = sum(stop.units for route in routes for stop in route.stops())
    whole: dict[str, object] = {"routes": routes, "km": round(km, 2), "units": units, "cascade_km": None}
    if inputs.previous:
        whole |= {
            "policy": inputs.previous.plan.policy,
            "next_visit_days": inputs.previous.plan.next_visit_days,
        }
    return plan.model_copy(update=whole)
