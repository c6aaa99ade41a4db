"""Between tours, which may no longer suit the day, and the search's routes, which keep within its limits."""

from collections import Counter
from collections.abc import Sequence

from planner.problem import Problem, Truck, or_endless
from planner.roads import DEPOT, Roads
from planner.search.job import Routes
from planner.search.model import SearchModel
from planner.tours import Drop, Tour, litres_burnt, timetable


def routes_of(model: SearchModel, tours: Sequence[Tour]) -> Routes:
    """Today's tours, and none on later days. A station that is no customer is written as the depot."""
    customers = {station: customer for customer, station in enumerate(model.stations.tolist())}
    routes: Routes = [[(DEPOT, 0)] for _ in model.shifts]
    for route, tour in zip(routes, tours, strict=False):
        for trip in tour:
            route += [*((customers.get(drop.station, DEPOT), drop.units) for drop in trip), (DEPOT, 0)]
    return routes


def tours_by_day(model: SearchModel, routes: Routes) -> list[list[Tour]]:
    """By day, a tour for each of the week's trucks."""
    days: list[list[Tour]] = [[] for _ in model.days]
    for day, route in zip(model.shifts.day, routes, strict=True):
        tour: Tour = []
        for customer, units in route[:-1]:
            if customer == DEPOT:
                tour.append([])
            else:
                tour[-1].append(Drop(int(model.stations[customer]), units))
        days[day].append(tour)
    return days


def starts_from(problem: Problem, roads: Roads, model: SearchModel, tours: Sequence[Tour]) -> list[Routes]:
    """The tours cut to what each station may take and, if the depot is short, to what it is owed."""
    limits = [model.requirements.most_that_day[:, 0]]
    if model.days[0].unit_km:
        limits.append(model.requirements.owed[:, 0])
    starts = []
    for units in limits:
        room = Counter(dict(zip(model.stations.tolist(), units.tolist(), strict=True)))
        starts.append(routes_of(model, _within_limits(problem, roads, _cut(problem, roads, tours, room))))
    return starts


def _cut(problem: Problem, roads: Roads, tours: Sequence[Tour], room: Counter[int]) -> list[Tour]:
    """A station's earliest stops keep their units."""
    tours = [[list(trip) for trip in tour] for tour in tours]
    timed = [
        (minute, trip, index)
        for truck, tour in zip(problem.trucks, tours, strict=True)
        for trip, minutes in zip(tour, timetable(problem, roads, truck, tour)[0], strict=True)
        for index, minute in enumerate(minutes)
    ]
    stock = room.total() if problem.depot_stock is None else problem.depot_stock
    for _, trip, index in sorted(timed, key=lambda stop: stop[0]):
        station = trip[index].station
        trip[index] = Drop(station, max(0, min(trip[index].units, room[station], stock)))
        room[station] -= trip[index].units
        stock -= trip[index].units
    kept = ([[drop for drop in trip if drop.units] for trip in tour] for tour in tours)
    return [[trip for trip in tour if trip] for tour in kept]


def _within_limits(problem: Problem, roads: Roads, tours: list[Tour]) -> list[Tour]:
    for truck, tour in zip(problem.trucks, tours, strict=True):
        while not _is_allowed(problem, roads, truck, tour):
            _drop_last_stop(tour)
    while litres_burnt(problem, roads, tours) > or_endless(problem.fuel_litres) + 1e-6:
        _drop_last_stop(max(tours, key=lambda tour: sum(map(len, tour))))
    return tours


def _drop_last_stop(tour: Tour) -> None:
    tour[-1].pop()
    if not tour[-1]:
        tour.pop()


def _is_allowed(problem: Problem, roads: Roads, truck: Truck, tour: Tour) -> bool:
    starts, home = timetable(problem, roads, truck, tour)
    if tour and home > or_endless(problem.shift_minutes) + 1e-6:
        return False
    for trip, minutes in zip(tour, starts, strict=True):
        if sum(drop.units for drop in trip) > truck.capacity:
            return False
        for drop, minute in zip(trip, minutes, strict=True):
            station = problem.stations[drop.station]
            if minute > or_endless(station.closes_minute) + 1e-6 or not station.admits(truck.id):
                return False
    return True
