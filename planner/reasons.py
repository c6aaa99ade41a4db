"""Why a need is not met."""

from collections.abc import Sequence
from typing import NamedTuple

from planner.plan import Reason
from planner.problem import Problem, or_endless
from planner.roads import DEPOT, Roads


class Spent(NamedTuple):
    """What a plan has used up."""

    units: int
    litres: float
    free_minutes: Sequence[float]  # when each truck could leave on one more trip


def reason_unserved(problem: Problem, roads: Roads, number: int, spent: Spent) -> Reason:
    """What keeps the plan from bringing that station more."""
    if obstacle := out_of_reach(problem, roads, number):
        return obstacle
    if spent.units >= or_endless(problem.depot_stock):
        return "depot_stock"
    if spent.litres + _least_litres(problem, roads, number) > or_endless(problem.fuel_litres):
        return "fuel"
    if obstacle := _obstacle(problem, roads, number, spent.free_minutes):
        return obstacle
    if problem.depot_stock is not None:
        return "depot_stock"  # a truck has the time, but what is left is other stations' share
    if problem.fuel_litres is not None:
        return "fuel"  # only a thirstier truck has the time
    return "shift" if problem.shift_minutes else "hours"


def _least_litres(problem: Problem, roads: Roads, number: int) -> float:
    admitted = (truck for truck in problem.trucks if problem.stations[number].admits(truck.id))
    return min(truck.litres_per_100km or 0 for truck in admitted) * roads.trip_km([number + 1]) / 100


def out_of_reach(problem: Problem, roads: Roads, number: int) -> Reason | None:
    """What would keep the station from being served even if the trucks had nothing else to do."""
    return _obstacle(problem, roads, number, [truck.ready_minute for truck in problem.trucks])


def _obstacle(problem: Problem, roads: Roads, number: int, free_minutes: Sequence[float]) -> Reason | None:
    """The hours are to blame only where the shift alone would have left time for the trip."""
    station, shift = problem.stations[number], or_endless(problem.shift_minutes)
    free = [
        minute for truck, minute in zip(problem.trucks, free_minutes, strict=True) if station.admits(truck.id)
    ]
    if not free:
        return "no_truck"
    arrival = min(free) + roads.minutes(DEPOT, number + 1)
    latest_start = shift - problem.minutes_to_unload(1) - roads.minutes(number + 1, DEPOT)
    if arrival > latest_start:
        return "shift"
    if station.unloading_minute(arrival) > min(latest_start, or_endless(station.closes_minute)):
        return "hours"
    return None
