"""A problem and its demand as the search's tables. Only stations that can take something are places."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from planner.demand import Demand, any_trip_km, km_rates
from planner.problem import Floats, Ints, Problem, Station, Truck, or_endless
from planner.roads import DEPOT, Roads
from planner.search.core.tables import NOBODY, Place, Rules, Shift, Table, Want, table
from planner.tours import Tour

NEAREST_PLACES = 60
PRIORITY_WEIGHT = 10**4  # above any unit of another station
# Tie-breaks: at equal km, fewer stops, and then earlier ones.
STOP_KM = 1e-4
MINUTE_KM = 1e-8
# In legs, so that they suit any map.
LOAD_LEGS = 20  # a truckload left undelivered, while annealing
UNUSUAL_LEGS = 0.15  # a stop by another than the usual truck
TURN_LEGS = 0.2  # calling out a truck, for each day that it has worked more than an equal one
NO_DRIVER_LEGS = 3
UNEVEN_LEGS = 0.1  # each minute of uneven work

DAY_HABITS = {
    "most_ruined": 12,
    "longest_string": 6,
    "trade_chance": 0.15,
    "whole_chance": 0.3,
    "venture_chance": 0.3,
}
WEEK_HABITS = DAY_HABITS | {"whole_chance": 0.7, "thrift_chance": 0.5, "venture_chance": 0.6}
# Where a truck holds many needs, the order of the stops decides the km, and changing that takes bolder steps.
LONG_TRIP_STOPS = 10
LONG_TRIP_HABITS = DAY_HABITS | {"most_ruined": 25, "longest_string": 15, "venture_chance": 0}
LONG_TRIP_HEAT = 2.7


@dataclass(frozen=True)
class Model:
    stations: Ints  # by place, the index into `problem.stations`; -1 for the depot
    heat_km: float  # the unit of temperature: about a typical drive between two stops
    rules: Table  # one row
    km: Floats
    minutes: Floats
    nearest: Table
    barred: Table
    breaks: Table
    places: Table
    wants: Table
    days: Table
    shifts: Table

    @classmethod
    def of(cls, problem: Problem, roads: Roads, demand: Demand, sent: Sequence[Tour] = ()) -> Self:
        numbers = np.flatnonzero(demand.wants.most_that_day.any(axis=1))
        stations = [problem.stations[number] for number in numbers]
        roads = roads.between([DEPOT, *(numbers + 1)])
        places, wants = table(Place, len(numbers) + 1), table(Want, len(numbers) + 1, len(demand.days))
        places[1:], wants[1:] = demand.places[numbers], demand.wants[numbers]
        barred = np.zeros((len(places), len(problem.trucks)), dtype=bool)
        breaks = np.zeros((len(places), max((len(station.breaks) for station in stations), default=0), 2))
        for place, station in enumerate(stations, 1):
            if station.pinned_truck or station.barred_trucks:
                barred[place] = [not station.admits(truck.id) for truck in problem.trucks]
            breaks[place, : len(station.breaks)] = np.reshape(sorted(station.breaks), (-1, 2))
        _add_limits(problem, stations, places[1:], wants[1:], barred[1:])
        had = {drop.station: truck for truck, tour in enumerate(sent) for trip in tour for drop in trip}
        places.usual_truck[1:] = list(map(had.get, numbers.tolist(), places.usual_truck[1:]))
        nearest = _nearest(roads.km)
        leg_km = _leg_km(roads.km, nearest, places, wants)
        return cls(
            np.append(NOBODY, numbers),
            leg_km * (LONG_TRIP_HEAT if _has_long_trips(problem, demand) else 1),
            _rules(problem, roads, demand, leg_km),
            roads.km,
            roads.km if roads.timed is None else roads.timed,
            nearest,
            barred,
            breaks,
            places,
            wants,
            demand.days,
            _shifts(problem, len(demand.days), leg_km),
        )

    def first_days(self, count: int) -> Self:
        shifts = self.shifts[self.shifts.day < count]
        return replace(self, wants=self.wants[:, :count], days=self.days[:count], shifts=shifts)


def _add_limits(
    problem: Problem, stations: list[Station], places: Table, wants: Table, barred: Table
) -> None:
    trucks = {truck.id: number for number, truck in enumerate(problem.trucks)}
    largest = np.where(barred, 1, [truck.capacity for truck in problem.trucks]).max(axis=1, initial=1)
    places.opens = [station.opens_minute or 0 for station in stations]
    places.closes = [or_endless(station.closes_minute) for station in stations]
    places.breaks = [len(station.breaks) for station in stations]
    places.urgent_minute = np.minimum(places.urgent_minute, places.closes)
    places.usual_truck = [trucks.get(station.usual_truck or "", NOBODY) for station in stations]
    places.most_stops = np.maximum(2, np.ceil(wants.owed[:, 0] / largest))
    first = np.array([station.goes_first for station in stations], dtype=bool)
    places.weight = np.where(first, PRIORITY_WEIGHT, 1)
    # Any need can be cut into pieces of half a truck or more, so a larger least drop could strand units.
    wants.least_drop = np.minimum(wants.least_drop, (largest[:, None] + 1) // 2)


def _nearest(km: Floats) -> Table:
    nearest = np.zeros((len(km), min(len(km) - 1, NEAREST_PLACES)), dtype=np.int64)
    for place in range(1, len(km)):
        both_ways = km[place, 1:] + km[1:, place]
        both_ways[place - 1] = -1
        nearest[place] = np.argsort(both_ways, kind="stable")[: nearest.shape[1]] + 1
    return nearest


def _leg_km(km: Floats, nearest: Table, places: Table, wants: Table) -> float:
    if len(km) == 1:
        return 1
    neighbours = np.column_stack([nearest[1:, 1:6], np.full(len(km) - 1, DEPOT)])
    near_km = np.sort(np.take_along_axis(km[1:], neighbours, axis=1))[:, :5]
    return float(np.median(near_km.mean(axis=1))) or float(np.median(km)) or 1


def _has_long_trips(problem: Problem, demand: Demand) -> bool:
    owed, largest = demand.wants.owed, max((truck.capacity for truck in problem.trucks), default=0)
    return len(demand.days) == 1 and bool(LONG_TRIP_STOPS * owed.sum() < largest * np.count_nonzero(owed))


def _rules(problem: Problem, roads: Roads, demand: Demand, leg_km: float) -> Table:
    rules, trip_km = table(Rules, 1), any_trip_km(problem, roads)
    rules.pace = 60 / roads.speed_kmh if roads.timed is None else 1
    rules.stop_minutes, rules.unit_minutes = problem.stop_minutes, problem.unit_minutes
    rules.reload_minutes = problem.reload_minutes
    limits = [problem.shift_minutes, *(station.closes_minute for station in problem.stations)]
    rules.timed = demand.places.urgent_units.any() or any(limit is not None for limit in limits)
    rules.one_stop, rules.one_trip, rules.floor_units = demand.one_stop, demand.one_trip, demand.floor_units
    rules.trucks, rules.largest = len(problem.trucks), max((t.capacity for t in problem.trucks), default=1)
    rules.stop_km, rules.minute_km = problem.stop_km + STOP_KM, MINUTE_KM
    rules.unusual_km = UNUSUAL_LEGS * leg_km
    rules.awkward_km = 2 * trip_km if problem.least_drop > 1 or problem.stop_km else 0
    rules.uneven_km = UNEVEN_LEGS * leg_km * problem.even_work
    rules.lack_km = LOAD_LEGS * (leg_km + np.median(roads.km[DEPOT]) / 4) / rules.largest
    rules.dear_km = 20 * (trip_km + 10 * leg_km)
    day_habits = LONG_TRIP_HABITS if _has_long_trips(problem, demand) else DAY_HABITS
    for name, value in (day_habits if len(demand.days) == 1 else WEEK_HABITS).items():
        rules[name] = value
    return rules


def _shifts(problem: Problem, days: int, leg_km: float) -> Table:
    trucks = problem.trucks
    shifts = table(Shift, days, len(trucks))
    shifts.day, shifts.truck = np.indices(shifts.shape)
    shifts.capacity = [truck.capacity for truck in trucks]
    shifts.due, shifts.rate = or_endless(problem.shift_minutes), km_rates(problem)
    shifts.litres_per_km = [(truck.litres_per_100km or 0) / 100 for truck in trucks]
    shifts.ready[0] = [truck.ready_minute for truck in trucks]
    shifts.call_out_km[0] = [leg_km * legs for legs in _call_out_legs(trucks)]
    return shifts.reshape(-1)


def _call_out_legs(trucks: tuple[Truck, ...]) -> list[float]:
    fewest_days: dict[tuple[int, float | None], float] = {}
    for truck in trucks:
        kind = truck.capacity, truck.litres_per_100km
        fewest_days[kind] = min(fewest_days.get(kind, math.inf), truck.days_out if truck.has_driver else 7)
    any_driver = any(truck.has_driver for truck in trucks)
    return [
        TURN_LEGS * max(0, truck.days_out - fewest_days[truck.capacity, truck.litres_per_100km])
        + NO_DRIVER_LEGS * (any_driver and not truck.has_driver)
        for truck in trucks
    ]
