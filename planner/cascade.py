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
    """Run stages until no need is left, or no truck and station can be paired within the limits.

    Orders and priority stations have the first stages to themselves.
    """
    day = _Day(problem, roads, needs)
    stage, first = 1, np.array([station.goes_first for station in problem.stations], dtype=bool)
    for served in (first, ~first):
        while day.run_stage(stage, served):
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
        self.with_breaks = np.array([bool(station.breaks) for station in stations], dtype=bool)
        self.litres_per_km = np.array([(truck.litres_per_100km or 0) / 100 for truck in trucks])
        self.fuel_litres = or_endless(problem.fuel_litres)  # less every truck's way home
        limits = [or_endless(problem.shift_minutes), self.fuel_litres, *self.closes]
        self.limited = np.isfinite(limits).any() or not self.admitted.all()
        self.depot_stock = sum(needs) if problem.depot_stock is None else problem.depot_stock
        self.capacity = np.array([truck.capacity for truck in trucks], dtype=np.int64)
        self.load = self.capacity.copy()
        self.place = np.full(len(trucks), DEPOT)
        self.reloads = np.zeros(len(trucks), dtype=bool)
        self.clock = np.array([float(truck.ready_minute) for truck in trucks])
        self.tours: list[Tour] = [[] for _ in trucks]

    def run_stage(self, stage: int, served: NDArray[np.bool_]) -> bool:
        trucks, stations, allowed = self._candidates(served)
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

    def _candidates(self, served: NDArray[np.bool_]) -> tuple[Ints, Ints, NDArray[np.bool_]]:
        """The m trucks still able to work, the m most urgent stations in their reach, and the legal pairs."""
        waiting = np.flatnonzero(self.need * served)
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
        latest = np.minimum(self.closes[stations], self._last_minutes(stations, 1))
        allowed = self.admitted[trucks, stations] & (start <= latest)
        if self.problem.fuel_litres is not None:
            allowed &= self._added_litres(trucks, stations) <= self.fuel_litres
        return np.asarray(allowed)

    def _last_minutes(self, stations: Ints, units: int) -> Floats:
        """The latest start that gets the truck home within the shift."""
        leaves = or_endless(self.problem.shift_minutes) - self.roads.minutes(stations + 1, DEPOT)
        return np.asarray(leaves - self.problem.minutes_to_unload(units))

    def _added_litres(self, trucks: Ints, stations: Ints) -> Floats:
        km, place = self.roads.km, np.where(self.reloads[trucks], DEPOT, self.place[trucks])
        home_km = np.where(place == DEPOT, 0, km[place, DEPOT])
        added_km = km[place, stations + 1] + km[stations + 1, DEPOT] - home_km
        return np.asarray(self.litres_per_km[trucks] * added_km)

    def _km(self, trucks: Ints, stations: Ints) -> Floats:
        place, reloads = self.place[trucks, None], self.reloads[trucks, None]
        to_depot = np.where(reloads, self.roads.km[place, DEPOT], 0)
        return np.asarray(to_depot + self.roads.km[np.where(reloads, DEPOT, place), stations + 1])

    def _start_minutes(self, trucks: Ints, stations: Ints) -> Floats:
        place, reloads = self.place[trucks], self.reloads[trucks]
        reloading = np.where(reloads, self.roads.minutes(place, DEPOT) + self.problem.reload_minutes, 0)
        driving = self.roads.minutes(np.where(reloads, DEPOT, place), stations + 1)
        start: Floats = np.maximum(self.clock[trucks] + reloading + driving, self.opens[stations])
        for column in np.flatnonzero(self.with_breaks[stations]):
            station = self.problem.stations[stations[column]]
            start[..., column] = np.vectorize(station.unloading_minute, "d")(start[..., column])
        return start

    def _wanted(self, trucks: Ints, stations: Ints) -> Ints:
        """What each truck leaves, as far as there is time to unload it and fuel to go there."""
        wanted: Ints = np.minimum(self.load[trucks], self.need[stations])
        if self.problem.unit_minutes:
            spare = self._last_minutes(stations, 0) - self._start_minutes(trucks, stations)
            wanted = np.clip(spare / self.problem.unit_minutes, 1, wanted).astype(np.int64)
        if self.problem.fuel_litres is not None:
            for pair, litres in enumerate(self._added_litres(trucks, stations)):
                if litres <= self.fuel_litres:
                    self.fuel_litres -= litres
                else:
                    wanted[pair] = 0
        return wanted

    def _deliver(self, trucks: Ints, stations: Ints, stage: int) -> None:
        """Stations come most urgent first, which is who gets the depot's last units and litres."""
        wanted = self._wanted(trucks, stations)
        units = np.diff(np.minimum(np.cumsum(wanted), self.depot_stock), prepend=0)
        trucks, stations, units = trucks[units > 0], stations[units > 0], units[units > 0]
        for truck, station, dropped in zip(trucks.tolist(), stations.tolist(), units.tolist(), strict=True):
            if self.reloads[truck] or not self.tours[truck]:
                self.tours[truck].append([])
            self.tours[truck][-1].append(Drop(station, dropped, stage))
        self.clock[trucks] = self._start_minutes(trucks, stations) + self.problem.minutes_to_unload(units)
        self.depot_stock -= int(units.sum())
        self.stock[stations] += units
        self.need[stations] -= units
        self.place[trucks] = stations + 1
        self.load[trucks] -= units
        self.reloads[trucks] = self.load[trucks] == 0
        self.load = np.where(self.load == 0, self.capacity, self.load)
