"""The planners' working form of a plan, by index, and its way into a timed `Plan`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from planner.plan import Method, Plan, Policy, Route, Stop, Unserved
from planner.problem import Problem, Truck
from planner.reasons import Spent, reason_unserved
from planner.roads import DEPOT, Roads


class Drop(NamedTuple):
    """A stop that has no time yet."""

    station: int  # index into `problem.stations`
    units: int
    stage: int | None = None


Tour = list[list[Drop]]  # one truck's trips


def timetable(problem: Problem, roads: Roads, truck: Truck, tour: Tour) -> tuple[list[list[float]], float]:
    """The minute at which each drop starts, and the minute at which the truck is home."""
    clock, starts = truck.ready_minute, list[list[float]]()
    for trip in tour:
        clock += problem.reload_minutes if starts else 0
        starts.append([])
        here = DEPOT
        for drop in trip:
            arrival = clock + float(roads.minutes(here, drop.station + 1))
            starts[-1].append(problem.stations[drop.station].unloading_minute(arrival))
            clock, here = starts[-1][-1] + problem.minutes_to_unload(drop.units), drop.station + 1
        clock += float(roads.minutes(here, DEPOT))
    return starts, clock


def tour_km(roads: Roads, tour: Tour) -> float:
    """Of all its trips, the ways home included."""
    return sum(roads.trip_km([drop.station + 1 for drop in trip]) for trip in tour)


def units_by_station(tours: Sequence[Tour]) -> Counter[int]:
    """What the tours deliver, by index."""
    units: Counter[int] = Counter()
    for drop in (drop for tour in tours for trip in tour for drop in trip):
        units[drop.station] += drop.units
    return units


def litres_burnt(problem: Problem, roads: Roads, tours: Sequence[Tour]) -> float:
    """A truck of unknown consumption counts for nothing."""
    return sum(
        tour_km(roads, tour) * (truck.litres_per_100km or 0) / 100
        for truck, tour in zip(problem.trucks, tours, strict=True)
    )


def tours_of(problem: Problem, plan: Plan) -> list[Tour]:
    """One tour per truck of the problem, in its order. Trucks and stations it lacks are left out."""
    index = {station.id: number for number, station in enumerate(problem.stations)}
    trips = {route.truck: route.trips for route in plan.routes}
    return [
        [
            [Drop(index[stop.station], stop.units, stop.stage) for stop in trip if stop.station in index]
            for trip in trips.get(truck.id, ())
        ]
        for truck in problem.trucks
    ]


def build_plan(
    problem: Problem,
    roads: Roads,
    tours: Sequence[Tour],
    needs: Sequence[int],
    method: Method,
    policy: Policy,
) -> Plan:
    """Time one tour per truck, and give a reason for whatever part of `needs` they leave."""
    return Plan(
        method=method,
        policy=policy,
        km=round(sum(tour_km(roads, tour) for tour in tours), 2),
        litres=round(litres_burnt(problem, roads, tours), 2) if problem.knows_litres else None,
        units=sum(drop.units for tour in tours for trip in tour for drop in trip),
        routes=tuple(
            _route(problem, roads, truck, tour)
            for truck, tour in zip(problem.trucks, tours, strict=True)
            if tour
        ),
        unserved=tuple(_unserved(problem, roads, tours, needs)),
    )


def _unserved(
    problem: Problem, roads: Roads, tours: Sequence[Tour], needs: Sequence[int]
) -> Iterator[Unserved]:
    delivered = units_by_station(tours)
    shorts = {
        number: need - delivered[number] for number, need in enumerate(needs) if need > delivered[number]
    }
    if not shorts:
        return
    free_minutes = [
        timetable(problem, roads, truck, tour)[1] + (problem.reload_minutes if tour else 0)
        for truck, tour in zip(problem.trucks, tours, strict=True)
    ]
    spent = Spent(delivered.total(), litres_burnt(problem, roads, tours), free_minutes)
    for number, short in shorts.items():
        reason = reason_unserved(problem, roads, number, spent)
        yield Unserved(station=problem.stations[number].id, units=short, reason=reason)


def _route(problem: Problem, roads: Roads, truck: Truck, tour: Tour) -> Route:
    def stop(drop: Drop, minute: float) -> Stop:
        station = problem.stations[drop.station].id
        return Stop(station=station, units=drop.units, minute=round(minute, 1), stage=drop.stage)

    starts, _home = timetable(problem, roads, truck, tour)
    trips = (tuple(map(stop, trip, minutes)) for trip, minutes in zip(tour, starts, strict=True))
    return Route(truck=truck.id, trips=tuple(trips))
