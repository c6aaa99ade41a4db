"""Why a need is not met."""

from collections.abc import Sequence

from planner.plan import Reason
from planner.problem import Problem, or_endless
from planner.roads import DEPOT, Roads


def reason_unserved(
    problem: Problem, roads: Roads, number: int, units_out: int, free_minutes: Sequence[float]
) -> Reason:
    """`free_minutes` says when each truck could leave on one more trip."""
    if obstacle := out_of_reach(problem, roads, number):
        return obstacle
    if units_out >= or_endless(problem.depot_stock):
        return "depot_stock"
    if obstacle := _obstacle(problem, roads, number, free_minutes):
        return obstacle
    if problem.depot_stock is not None:
        return "depot_stock"  # a truck has the time, but what is left is other stations' share
    return "shift" if problem.shift_minutes else "hours"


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
    latest_start = shift - problem.stop_minutes - roads.minutes(number + 1, DEPOT)
    if arrival > latest_start:
        return "shift"
    if max(arrival, station.opens_minute or 0) > min(latest_start, or_endless(station.closes_minute)):
        return "hours"
    return None
