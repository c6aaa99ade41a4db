"""A plan's trips along the depot's streets, for whoever draws them."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from bot.planning.day_plan import DayPlan
from planner.problem import Floats
from planner.roads import DEPOT
from storage.streets.joins import Join
from storage.streets.lines import Street
from storage.streets.network import OFF_MAP_KM, Box, Point
from storage.streets.street_map import StreetMap

_Leg = tuple[int, int]  # places: 0 is the depot


@dataclass(frozen=True)
class StreetLines:
    """Every line is rows of lat and lon. Whoever shows them must credit OpenStreetMap."""

    trips: dict[str, list[list[Floats]]]  # by truck, each trip's legs: from the depot, between stops, home
    far: list[str]  # the stations that are far from any road
    cut_off: list[str]  # those across water from their road, or on one that no truck can reach
    street_map: StreetMap

    def streets(self, box: Box, most_points: int = 4000) -> list[Street]:
        return self.street_map.streets(box, most_points)


def street_lines(day_plan: DayPlan) -> StreetLines | None:
    """None where no streets are kept, or a place has no coordinates. Takes about a second the first time."""
    stations = day_plan.problem.stations
    points = tuple(place.point for place in (day_plan.problem.depot, *stations) if place.point)
    if day_plan.streets is None or len(points) <= len(stations):
        return None
    number = {station.id: place for place, station in enumerate(stations, 1)}
    trips = {
        route.truck: [
            list(pairwise([DEPOT, *(number[stop.station] for stop in trip), DEPOT]))
            for trip in route.trips
            if trip
        ]
        for route in day_plan.plan.routes
    }
    legs = frozenset(leg for tour in trips.values() for trip in tour for leg in trip)
    lines, joins = _lines(day_plan.streets, points, legs)
    if joins[DEPOT].gap_km > OFF_MAP_KM:
        return None
    faults = {station.id: join.fault for station, join in zip(stations, joins[1:], strict=True)}
    return StreetLines(
        {truck: [[lines[leg] for leg in trip] for trip in tour] for truck, tour in trips.items()},
        [station for station, fault in faults.items() if fault == "far"],
        [station for station, fault in faults.items() if fault in ("across_water", "cut_off")],
        day_plan.streets,
    )


@lru_cache(maxsize=2)  # one plan is printed for several people
def _lines(
    streets: StreetMap, points: tuple[Point, ...], legs: frozenset[_Leg]
) -> tuple[dict[_Leg, Floats], list[Join]]:
    """From door to door; and straight, as it was measured, where an end is off the map."""
    paths, joins = streets.paths(points, sorted(legs))
    lines = {}
    for (start, end), path in paths.items():
        between = path if max(joins[start].gap_km, joins[end].gap_km) <= OFF_MAP_KM else path[:0]
        lines[start, end] = np.vstack([points[start], between, points[end]])
    return lines, joins
