"""Names each rule that a plan breaks. No plan is stored or sent without passing."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from planner.plan import Plan, Route
from planner.problem import Problem, Truck, or_endless
from planner.roads import Roads
from planner.tours import Tour, litres_burnt, timetable, tour_km, tours_of

TOLERANCE_MINUTES = 0.25  # plans round their minutes, and solvers their seconds
TOLERANCE_LITRES = 0.005


class Fault(NamedTuple):
    """A rule that a plan breaks."""

    rule: str
    subject: str = ""  # the truck or station


def check(problem: Problem, plan: Plan, cascade: Plan | None = None) -> list[Fault]:
    """The rules broken, if any. Giving the cascade's plan turns on the urgency rule."""
    return [*faults(problem, Roads.of(problem), plan, cascade), *_small_pieces(problem, plan)]


def faults(problem: Problem, roads: Roads, plan: Plan, cascade: Plan | None = None) -> list[Fault]:
    """The broken rules that hold a plan back."""
    if misnamed := list(_name_faults(problem, plan)):
        return misnamed
    tours = tours_of(problem, plan)
    routes = {route.truck: route for route in plan.routes}
    found = list(_quantity_faults(problem, plan))
    for truck, tour in zip(problem.trucks, tours, strict=True):
        if tour:
            found += _route_faults(problem, roads, truck, tour, routes[truck.id])
    if abs(sum(tour_km(roads, tour) for tour in tours) - plan.km) > 0.05:
        found.append(Fault("total_km"))
    found += _fuel_faults(problem, plan, litres_burnt(problem, roads, tours))
    if cascade:
        found += _urgency_faults(problem, plan, cascade)
    return found


def first_minutes(plan: Plan) -> dict[str, float]:
    """By station, when its first delivery starts."""
    stops = sorted((stop for route in plan.routes for stop in route.stops()), key=lambda stop: -stop.minute)
    return {stop.station: stop.minute for stop in stops}


def deadlines(problem: Problem, cascade: Plan) -> dict[str, float]:
    """The urgency rule: by which minute each station about to run dry gets its first delivery."""
    slack, by_cascade = problem.urgent_slack_minutes, first_minutes(cascade)
    if slack is None:
        return {}
    return {
        station.id: max(60 * problem.selling_hours * station.days_of_cover(), by_cascade[station.id] + slack)
        for station in problem.stations
        if station.stock < station.daily_use and station.id in by_cascade
    }


def _name_faults(problem: Problem, plan: Plan) -> Iterator[Fault]:
    trucks = {truck.id for truck in problem.trucks}
    for truck, routes in Counter(route.truck for route in plan.routes).items():
        if truck not in trucks:
            yield Fault("unknown_truck", truck)
        if routes > 1:
            yield Fault("two_routes", truck)
    named = {*plan.delivered(), *(entry.station for entry in plan.unserved)}
    for station in sorted(named - {station.id for station in problem.stations}):
        yield Fault("unknown_station", station)


def _route_faults(problem: Problem, roads: Roads, truck: Truck, tour: Tour, route: Route) -> Iterator[Fault]:
    starts, home = timetable(problem, roads, truck, tour)
    if problem.shift_minutes is not None and home > problem.shift_minutes + TOLERANCE_MINUTES:
        yield Fault("shift", truck.id)
    for trip, stops, minutes in zip(tour, route.trips, starts, strict=True):
        if not 0 < sum(drop.units for drop in trip) <= truck.capacity:
            yield Fault("load", truck.id)
        for drop, stop, minute in zip(trip, stops, minutes, strict=True):
            station = problem.stations[drop.station]
            holds = {
                "units": drop.units > 0,
                "minute": abs(stop.minute - minute) <= TOLERANCE_MINUTES,
                "hours": station.closes_minute is None or minute <= station.closes_minute + TOLERANCE_MINUTES,
                "wrong_truck": station.admits(truck.id),
            }
            yield from (Fault(rule, station.id) for rule, held in holds.items() if not held)


def _fuel_faults(problem: Problem, plan: Plan, litres: float) -> Iterator[Fault]:
    if litres > or_endless(problem.fuel_litres) + TOLERANCE_LITRES:
        yield Fault("fuel")
    if plan.litres is not None and problem.knows_litres and abs(litres - plan.litres) > 0.05:
        yield Fault("total_litres")


def _quantity_faults(problem: Problem, plan: Plan) -> Iterator[Fault]:
    delivered, unserved = plan.delivered(), Counter[str]()
    for entry in plan.unserved:
        unserved[entry.station] += entry.units
    if delivered.total() != plan.units:
        yield Fault("total_units")
    if problem.depot_stock is not None and delivered.total() > problem.depot_stock:
        yield Fault("depot_stock")
    for station in problem.stations:
        exact = plan.policy == "top-up" or station.fixed_units is not None
        most = problem.need(station) if exact else problem.room(station)
        if delivered[station.id] > most:
            yield Fault("overfilled", station.id)
        elif exact and delivered[station.id] + unserved[station.id] != most:
            yield Fault("need", station.id)


def _small_pieces(problem: Problem, plan: Plan) -> Iterator[Fault]:
    """A delivery that the search cut too fine. That holds no plan back, so `faults` leaves it out."""
    pieces: dict[str, list[int]] = {station.id: [] for station in problem.stations}
    for stop in (stop for route in plan.routes for stop in route.stops() if plan.method == "search"):
        pieces.setdefault(stop.station, []).append(stop.units)
    for station in problem.stations:
        if len(pieces[station.id]) > 1:
            largest = max((truck.capacity for truck in problem.trucks if station.admits(truck.id)), default=1)
            if min(pieces[station.id]) < min(problem.least_drop, (largest + 1) // 2):
                yield Fault("least_drop", station.id)


def _urgency_faults(problem: Problem, plan: Plan, cascade: Plan) -> Iterator[Fault]:
    first = first_minutes(plan)
    rationed = problem.depot_stock is not None or problem.fuel_litres is not None
    shut = {s.id for s in problem.stations if plan.policy == "look-ahead" and not s.sells_on(0)}
    for station, deadline in deadlines(problem, cascade).items():
        if station not in first and (rationed or station in shut):
            continue  # its fair share may be nothing, or its turn another day
        if station not in first or first[station] > deadline + TOLERANCE_MINUTES:
            yield Fault("urgency", station)
