"""A plan made by hand, timed and measured as the planner's own are, with each limit that it breaks."""

from collections.abc import Iterable, Iterator
from typing import Literal

from pydantic import BaseModel

from planner.checker import TOLERANCE_LITRES, TOLERANCE_MINUTES
from planner.plan import Plan, Route
from planner.problem import Problem, Truck, optional, or_endless
from planner.roads import Roads
from planner.tours import Drop, Tour, build_plan, timetable, tours_of

Rule = Literal["load", "shift", "hours", "wrong_truck", "capacity", "depot_stock", "fuel"]


class BrokenLimit(BaseModel, frozen=True):
    """A limit that a plan made by hand goes past, and where."""

    rule: Rule
    truck: str | None = optional()
    trip: int | None = optional()
    station: str | None = optional()
    found: float | None = optional()  # units, minutes or litres, as the rule has it
    limit: float | None = optional()


class Score(BaseModel, frozen=True):
    """The measures by which two plans are compared."""

    km: float
    units: int
    litres: float | None = optional()
    trucks: int
    trips: int
    stops: int
    last_home_minute: float
    short_units: int  # of the stations' needs
    extra_units: int  # beyond them, which breaks no limit while it fits
    urgent_unserved: tuple[str, ...]  # stations with under a day's use that get nothing
    broken: tuple[BrokenLimit, ...]
    routes: tuple[Route, ...]


def timed(problem: Problem, stops: Iterable[tuple[str, int, str, int]]) -> Plan:
    """From (truck, trip, station, units), in driving order."""
    index = {station.id: number for number, station in enumerate(problem.stations)}
    trips: dict[str, dict[int, list[Drop]]] = {truck.id: {} for truck in problem.trucks}
    for truck, trip, station, units in stops:
        trips[truck].setdefault(trip, []).append(Drop(index[station], units))
    tours = [list(own.values()) for own in trips.values()]
    return build_plan(problem, Roads.of(problem), tours, needs=[], method="cascade", policy="top-up")


def score(problem: Problem, plan: Plan) -> Score:
    """Of any plan, so that both sides of a comparison are measured alike."""
    roads, delivered = Roads.of(problem), plan.delivered()
    tours = [
        (truck, tour) for truck, tour in zip(problem.trucks, tours_of(problem, plan), strict=True) if tour
    ]
    surplus = [delivered[station.id] - problem.need(station) for station in problem.stations]
    urgent = (station for station in problem.stations if station.stock < station.daily_use)
    on_routes = (breach for truck, tour in tours for breach in _route_breaches(problem, roads, truck, tour))
    return Score(
        km=plan.km,
        units=plan.units,
        litres=plan.litres,
        trucks=len(tours),
        trips=sum(len(tour) for _truck, tour in tours),
        stops=sum(len(trip) for _truck, tour in tours for trip in tour),
        last_home_minute=round(max((timetable(problem, roads, *pair)[1] for pair in tours), default=0), 1),
        short_units=-sum(units for units in surplus if units < 0),
        extra_units=sum(units for units in surplus if units > 0),
        urgent_unserved=tuple(s.id for s in urgent if problem.need(s) and not delivered[s.id]),
        broken=(*_total_breaches(problem, plan), *on_routes),
        routes=plan.routes,
    )


def _total_breaches(problem: Problem, plan: Plan) -> Iterator[BrokenLimit]:
    if plan.units > or_endless(problem.depot_stock):
        yield BrokenLimit(rule="depot_stock", found=plan.units, limit=problem.depot_stock)
    if (plan.litres or 0) > or_endless(problem.fuel_litres) + TOLERANCE_LITRES:
        yield BrokenLimit(rule="fuel", found=plan.litres, limit=problem.fuel_litres)
    delivered = plan.delivered()
    for station in problem.stations:
        if station.capacity is None:
            continue
        if delivered[station.id] > max(problem.room(station), station.capacity - station.stock):
            held = station.stock + delivered[station.id]
            yield BrokenLimit(rule="capacity", station=station.id, found=held, limit=station.capacity)


def _route_breaches(problem: Problem, roads: Roads, truck: Truck, tour: Tour) -> Iterator[BrokenLimit]:
    starts, home = timetable(problem, roads, truck, tour)
    for number, (trip, minutes) in enumerate(zip(tour, starts, strict=True), 1):
        if (load := sum(drop.units for drop in trip)) > truck.capacity:
            yield BrokenLimit(rule="load", truck=truck.id, trip=number, found=load, limit=truck.capacity)
        for drop, minute in zip(trip, minutes, strict=True):
            station = problem.stations[drop.station]
            if not station.admits(truck.id):
                yield BrokenLimit(rule="wrong_truck", truck=truck.id, trip=number, station=station.id)
            if minute > or_endless(station.closes_minute) + TOLERANCE_MINUTES:
                found, limit = round(minute, 1), station.closes_minute
                yield BrokenLimit(
                    rule="hours", truck=truck.id, trip=number, station=station.id, found=found, limit=limit
                )
    if home > or_endless(problem.shift_minutes) + TOLERANCE_MINUTES:
        yield BrokenLimit(rule="shift", truck=truck.id, found=round(home, 1), limit=problem.shift_minutes)
