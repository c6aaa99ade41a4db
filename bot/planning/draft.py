"""Solving the inputs, and joining the answer to the trips that are already under way."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import repeat

from bot.books.empties import to_collect
from bot.books.progress import Progress
from bot.depot.calendar import MINUTE
from bot.planning.day_plan import DayPlan
from bot.planning.inputs import Inputs
from bot.planning.kept import Basis, same_demands
from bot.planning.remainder import litres_begun
from planner import Plan, edits, solve
from planner.plan import Route, Stop, Trip
from planner.spots import Position
from planner.timing import trip_times
from storage.choices import Choices
from storage.routes import NewStop, NewTrip
from storage.routes import Trip as StoredTrip

_THE_MORNINGS = ("policy", "next_visit_days", "coming", "short_day")  # a replan looks at the day alone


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
    needs: dict[str, int] | None  # that it set out to meet; None if it is not meant to follow new counts
    urgent: dict[str, int]
    consumptions: dict[str, float]  # by truck, also of those that it takes off the road
    choices: Choices
    basis: Basis


def make_draft(
    inputs: Inputs, progress: Callable[[float], None] | None = None, improve: bool = False
) -> Draft:
    """Slow, and safe to run off the bot's own thread. `improve` searches even if nothing has changed."""
    return assemble(inputs, _solve(inputs, progress, improve))


def assemble(inputs: Inputs, plan: Plan) -> Draft:
    """`plan` answers `inputs.problem`."""
    underway, trips = inputs.underway, _new_trips(inputs, plan)
    tours: list[Sequence[NewTrip | StoredTrip]] = [*trips.values(), *(way.kept for way in underway.values())]
    fleet = (*(inputs.previous.problem.trucks if inputs.previous else ()), *inputs.day_plan.problem.trucks)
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
        needs=inputs.needs if inputs.follows_counts else None,
        urgent=inputs.urgent,
        consumptions={t.id: t.litres_per_100km for t in fleet if t.litres_per_100km},
        choices=inputs.choices,
        basis=inputs.basis,
    )


def answers(inputs: Inputs, seen: DayPlan) -> bool:
    """Whether that plan is for these demands, and keeps their limits."""
    plan = seen.plan
    is_meant = plan.method == inputs.settings.method or edits.is_edited(plan) or plan.search_failure
    if not (is_meant and plan.policy == inputs.settings.policy):
        return False
    return same_demands(seen.problem, inputs.problem, plan.policy) and edits.keeps_limits(
        inputs.problem, plan
    )


def _could_be_bettered(inputs: Inputs, seen: DayPlan) -> bool:
    """The search failed, a route has no driver, or a replan may serve those whom an edit left short."""
    plan = seen.plan
    was, now = ({t.id for t in problem.trucks if t.has_driver} for problem in (seen.problem, inputs.problem))
    lacks_driver = was != now and any(route.truck not in now for route in plan.routes)
    return bool(
        plan.search_failure or lacks_driver or (inputs.previous and edits.is_edited(plan) and plan.unserved)
    )


def _solve(inputs: Inputs, progress: Callable[[float], None] | None, improve: bool) -> Plan:
    """Searching the same problem again would only shuffle the routes that people have seen."""
    settings, seen = inputs.settings, inputs.seen
    holding = seen if seen and answers(inputs, seen) else None
    if holding and not improve and not _could_be_bettered(inputs, holding):
        return holding.plan
    plan = solve(
        inputs.problem,
        method=settings.method,
        policy="top-up" if inputs.rest else settings.policy,  # whom to visit was chosen in the morning
        seconds=settings.seconds,
        previous=not_begun(inputs, seen.plan) if seen else None,
        progress=progress,
    )
    if plan.method == "cascade":  # the search sees to this itself
        plan = edits.on_rested_trucks(inputs.problem, plan)
    plan = _in_chosen_order(inputs, plan)
    return holding.plan if holding and improve and _is_no_better(plan, holding.plan) else plan


def _is_no_better(plan: Plan, old: Plan) -> bool:
    return plan.delivered() == old.delivered() and (plan.litres or plan.km) >= (old.litres or old.km)


def _in_chosen_order(inputs: Inputs, plan: Plan) -> Plan:
    """The search knows a station's truck but not its place in the route. That is put back where it can be."""
    for station, chosen in inputs.choices.positions.items():
        truck = inputs.choices.moves[station]
        position = Position(*chosen).later(-inputs.trips_begun(truck))
        stops = (stop for route in plan.routes if route.truck == truck for stop in route.stops())
        if position.trip >= 0 and any(stop.station == station for stop in stops):
            with suppress(edits.Breach):
                plan = edits.moved(inputs.problem, plan, station, truck, position)
    return plan


def not_begun(inputs: Inputs, plan: Plan) -> Plan:
    """The part of a whole day's plan that answers `inputs.problem`."""
    if not inputs.rest:
        return plan
    rest = (Route(truck=r.truck, trips=r.trips[inputs.trips_begun(r.truck) :]) for r in plan.routes)
    return plan.model_copy(
        update={"routes": tuple(route for route in rest if route.trips), "policy": "top-up"}
    )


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
    problem = inputs.day_plan.problem
    burnt = (plan.litres or 0) + litres_begun(problem, inputs.underway)
    whole["litres"] = round(burnt, 2) if problem.knows_litres else None
    if inputs.previous:
        whole |= {name: getattr(inputs.previous.plan, name) for name in _THE_MORNINGS}
    return plan.model_copy(update=whole)
