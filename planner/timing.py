"""When each trip of a plan leaves the depot and gets back, for those who follow the day."""

from typing import NamedTuple

from planner.plan import Plan
from planner.problem import Problem
from planner.roads import Roads
from planner.tours import timetable, tour_km, tours_of


class TripTimes(NamedTuple):
    """When a trip leaves and is back, and its length."""

    leaves_minute: float
    home_minute: float
    km: float


def trip_times(problem: Problem, plan: Plan) -> dict[str, list[TripTimes]]:
    """By truck."""
    roads = Roads.of(problem)
    times: dict[str, list[TripTimes]] = {}
    for truck, tour in zip(problem.trucks, tours_of(problem, plan), strict=True):
        leaves = truck.ready_minute
        for count, trip in enumerate(tour, 1):
            _starts, home = timetable(problem, roads, truck, tour[:count])
            times.setdefault(truck.id, []).append(TripTimes(leaves, home, tour_km(roads, [trip])))
            leaves = home + problem.reload_minutes
    return times
