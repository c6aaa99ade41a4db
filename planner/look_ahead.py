"""Whom to visit today, and what a unit left today saves on later days."""

import math
from collections.abc import Sequence

import numpy as np

from planner.problem import Problem, Station
from planner.roads import DEPOT, Roads

ARRIVAL_DAYS = 0.3  # how far into its selling day a station typically sees the truck
SAFETY = 1.3  # standard deviations of use that a skipped station can absorb
HAUL_WORTH = 1.0
VISIT_WORTH = 1.0
EXTRA_DAYS = 0.3
FLEET_USE = 0.7  # the share of the fleet's hours that later days may count on; the rest goes on detours
HORIZON_DAYS = 7


def safe_stock(problem: Problem, roads: Roads, number: int, days: int, age_days: float) -> float:
    """Enough to last until the truck that leaves in `days` arrives, even if sales run high."""
    station = problem.stations[number]
    soonest = max(station.opens_minute or 0, float(roads.minutes(DEPOT, number + 1)))
    days_unserved = days + min(1, max(ARRIVAL_DAYS, soonest / (60 * problem.selling_hours)))
    doubt_days = SAFETY * station.use_variation * math.sqrt(days_unserved + age_days)
    return station.daily_use * (days_unserved + doubt_days)


def must_deliver(problem: Problem, roads: Roads) -> list[int]:
    """Nothing for a station that can wait; for the others, enough to be left alone at the next departure."""
    units = []
    for number, station in enumerate(problem.stations):
        safe = safe_stock(problem, roads, number, problem.next_departure_days, station.count_age_days)
        wanted = math.ceil(safe + station.daily_use * (1 + EXTRA_DAYS)) - station.stock
        units.append(min(wanted, problem.room(station)) if station.stock < safe else 0)
    return units


def days_to_next_visit(problem: Problem, roads: Roads, number: int) -> int:
    """When a station that is skipped today, and sells as usual, will have to be served."""
    station = problem.stations[number]
    spare_days = (station.stock - safe_stock(problem, roads, number, 1, 0)) / station.daily_use
    return max(problem.next_departure_days, math.floor(min(spare_days, 365)) + 1)


def worth_km(problem: Problem, roads: Roads) -> list[float]:
    """By station, the km that each unit left today spares later: its haul, and its part of a visit."""
    largest = max(truck.capacity for truck in problem.trucks)
    worth = []
    for number, station in enumerate(problem.stations):
        both_ways = roads.km[number + 1] + roads.km[:, number + 1]
        detour_km = float(np.sort(both_ways)[1:4].mean()) / 2
        haul_km = float(both_ways[DEPOT]) / largest
        usual_drop = station.daily_use * _cycle_days(problem, roads, number) if station.daily_use else 0
        worth.append(HAUL_WORTH * haul_km + VISIT_WORTH * detour_km / max(1, usual_drop) if usual_drop else 0)
    return worth


def brought_forward(problem: Problem, roads: Roads, owed: Sequence[int]) -> set[int]:
    """The stations to serve today because the fleet could not serve them all when they fall due."""
    if problem.shift_minutes is None:
        return set()
    fleet_minutes = FLEET_USE * len(problem.trucks) * problem.shift_minutes
    mean_capacity = sum(truck.capacity for truck in problem.trucks) / len(problem.trucks)
    minutes_due = [0.0] * HORIZON_DAYS  # by departure, the next one first
    waiting = []
    for number, station in enumerate(problem.stations):
        if not station.daily_use:
            continue
        cycle = _cycle_days(problem, roads, number)
        first = cycle if owed[number] else days_to_next_visit(problem, roads, number)
        trip = roads.minutes(DEPOT, number + 1) + roads.minutes(number + 1, DEPOT) + problem.reload_minutes
        minutes = problem.stop_minutes + float(trip) * station.daily_use * cycle / mean_capacity
        for day in range(max(0, first - problem.next_departure_days), HORIZON_DAYS, cycle):
            minutes_due[day] += minutes
        if not owed[number] and problem.room(station):
            waiting.append((station.days_of_cover(), number, minutes))
    overflow = max(np.cumsum(np.array(minutes_due) - fleet_minutes))
    forward = set()
    for _, number, minutes in sorted(waiting):
        if overflow > 0:
            forward.add(number)
            overflow -= minutes
    return forward


def _cycle_days(problem: Problem, roads: Roads, number: int) -> int:
    """Days between visits, if each fills the station."""
    station: Station = problem.stations[number]
    full = station.capacity or problem.target(station.daily_use)
    spare_days = (full - safe_stock(problem, roads, number, 1, 0)) / station.daily_use
    return max(1, math.floor(min(spare_days, 365)) + 1)
