"""Rough costs in km, by which the policies and the search put a price on things that are not km."""

import numpy as np

from planner.problem import Floats, Problem
from planner.roads import DEPOT, Roads

DETOUR_SHARE = 0.7  # what a visit adds to a trip, over the distance to the three nearest places


def km_rates(problem: Problem) -> Floats:
    """What a km of each of the week's trucks counts for: its consumption over the mean, if all are known."""
    consumptions = np.array([truck.litres_per_100km or 0 for truck in problem.weeks_trucks], dtype=float)
    if len(consumptions) and consumptions.all():
        return np.asarray(consumptions / consumptions.mean())
    return np.ones(len(consumptions))


def haul_km(problem: Problem, roads: Roads) -> Floats:
    """By station: a unit's share of the cheapest full trip there and back."""
    rate = min(km_rates(problem) / [truck.capacity for truck in problem.weeks_trucks], default=0)
    return np.asarray((roads.km[DEPOT, 1:] + roads.km[1:, DEPOT]) * rate)


def visit_km(problem: Problem, roads: Roads) -> list[float]:
    """By station: what a stop there typically adds to a trip."""
    rate = km_rates(problem).min(initial=1)
    visits = []
    for place in range(1, len(roads.km)):
        nearest_km = np.sort(roads.km[place] + roads.km[:, place])[1:4] / 2
        visits.append(float(rate * DETOUR_SHARE * nearest_km.mean()) + problem.stop_km)
    return visits


def any_trip_km(problem: Problem, roads: Roads) -> float:
    """More than a trip to any one station costs."""
    km = roads.km[DEPOT].max() + roads.km[:, DEPOT].max()
    return float(km * km_rates(problem).max(initial=1)) + problem.stop_km + 1
