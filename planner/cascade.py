"""The stage cascade of Frómeta Moya and Pérez Campos (2021), sections 3.2 to 3.4, with limits added."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from planner.problem import ROUNDING, Floats, Ints, Problem, or_endless
from planner.roads import DEPOT, Roads
from planner.tours import Drop, Tour

SHORTEST_KM = 0.01  # keeps units per km finite when a truck is already there


def cascade(problem: Problem, roads: Roads, needs: Sequence[int]) -> list[Tour]:
    """Run stages until no need is left, or no truck and station can be paired within the limits."""
    day = _Day(problem, roads, needs)
    stage = 1
    while day.run_stage(stage):
        stage += 1
    return day.tours


def admission_table(problem: Problem) -> NDArray[np.bool_]:
    """Which truck (row) may serve which station (column)."""
    admitted = np.ones((len(problem.trucks), len(problem.stations)), dtype=bool)
    for column, station in enumerate(problem.stations):
        if station.pinned_truck or station.barred_trucks:
            admitted[:, column] = [station.admits(truck.id) for truck in problem.trucks]
    return admitted


class _Day:
    """The paper's state variables, carried from stage to stage."""

    def __init__(self, problem: Problem, roads: Roads, needs: Sequence[int]) -> None:
        self.problem, self.roads = problem, roads
        stations, trucks = problem.stations, problem.trucks
        self.need = np.array(needs, dtype=np.int64)
        self.stock = np.array([station.stock for station in stations], dtype=np.int64)
        self.daily_use = np.array([station.daily_use or ROUNDING for station in stations])
        self.opens = np.array([station.opens_minute or 0.0 for station in stations])
        self.closes = np.array([or_endless(station.closes_minute) for station in stations])
        self.admitted = admission_table(problem)
        self.limited = problem.shift_minutes or np.isfinite(self.closes).any() or not self.admitted.all()
        self.depot_stock = sum(needs) if problem.depot_stock is None else problem.depot_stock
        self.capacity = np.array([truck.capacity for truck in trucks], dtype=np.int64)
        self.load = self.capacity.copy()
        self.place = np.full(len(trucks), DEPOT)
        self.reloads = np.zeros(len(trucks), dtype=bool)
        self.clock = np.array([float(truck.ready_minute) for truck in trucks])
        self.tours: list[Tour] = [[] for _ in trucks]

    def run_stage(self, stage: int) -> bool:
        trucks, stations, allowed = self._candidates()
        if not (self.depot_stock and allowed.size):
            return False
        carried = np.minimum(self.load[trucks, None], self.need[stations])
        traffic = carried / np.maximum(self._km(trucks, stations), SHORTEST_KM)
        if not allowed.all():
            # Dearer than all the traffic together, so as many pairs as possible are made.
            traffic[~allowed] = -traffic.max() * len(trucks) - 1
        columns, rows = linear_sum_assignment(traffic.T, maximize=True)
        made = allowed[rows, columns]
        self._deliver(trucks[rows[made]], stations[columns[made]], stage)
        return True

    def _candidates(self) -> tuple[Ints, Ints, NDArray[np.bool_]]:
        """The m trucks still able to work, the m most urgent stations in their reach, and the legal pairs."""
        waiting = np.flatnonzero(self.need)
        priority = np.ceil(self.stock[waiting] / self.daily_use[waiting] - ROUNDING) + 1
        waiting = waiting[np.lexsort((-self.need[waiting], priority))]
        trucks = np.arange(len(self.load))
        if not self.limited:
            stations = waiting[: len(trucks)]
            return trucks, stations, np.ones((len(trucks), len(stations)), dtype=bool)
        allowed = self._allowed(trucks[:, None], waiting)
        trucks = np.flatnonzero(allowed.any(axis=1))
        columns = np.flatnonzero(allowed.any(axis=0))[: len(trucks)]
        return trucks, waiting[columns], allowed[np.ix_(trucks, columns)]

    def _allowed(self, trucks: Ints, stations: Ints) -> NDArray[np.bool_]:
        start = self._start_minutes(trucks, stations)
        latest = or_endless(self.problem.shift_minutes) - self.problem.stop_minutes
        latest = np.minimum(self.closes[stations], latest - self.roads.minutes(stations + 1, DEPOT))
        return np.asarray(self.admitted[trucks, stations] & (start <= latest))

    def _km(self, trucks: Ints, stations: Ints) -> Floats:
        place, reloads = self.place[trucks, None], self.reloads[trucks, None]
        to_depot = np.where(reloads, self.roads.km[place, DEPOT], 0)
        return np.asarray(to_depot + self.roads.km[np.where(reloads, DEPOT, place), stations + 1])

    def _start_minutes(self, trucks: Ints, stations: Ints) -> Floats:
        place, reloads = self.place[trucks], self.reloads[trucks]
        reloading = np.where(reloads, self.roads.minutes(place, DEPOT) + self.problem.reload_minutes, 0)
        driving = self.roads.minutes(np.where(reloads, DEPOT, place), stations + 1)
        return np.asarray(np.maximum(self.clock[trucks] + reloading + driving, self.opens[stations]))

    def _deliver(self, trucks: Ints, stations: Ints, stage: int) -> None:
        """Stations come most urgent first, which is who gets the depot's last units."""
        wanted = np.minimum(self.load[trucks], self.need[stations])
        units = np.diff(np.minimum(np.cumsum(wanted), self.depot_stock), prepend=0)
        trucks, stations, units = trucks[units > 0], stations[units > 0], units[units > 0]
        for truck, station, dropped in zip(trucks.tolist(), stations.tolist(), units.tolist(), strict=True):
            if self.reloads[truck] or not self.tours[truck]:
                self.tours[truck].append([])
            self.tours[truck][-1].append(Drop(station, dropped, stage))
        self.clock[trucks] = self._start_minutes(trucks, stations) + self.problem.stop_minutes
        self.depot_stock -= int(units.sum())
        self.stock[stations] += units
        self.need[stations] -= units
        self.place[trucks] = stations + 1
        self.load[trucks] -= units
        self.reloads[trucks] = self.load[trucks] == 0
        self.load = np.where(self.load == 0, self.capacity, self.load)
