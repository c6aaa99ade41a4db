"""Whom to visit today, and what a unit left today saves on later days."""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from planner.problem import Problem, Station, or_endless
from planner.roads import DEPOT, Roads

ARRIVAL_DAYS = 0.3  # how far into its selling day a station typically sees the truck
SAFE_DEVIATIONS = 1.3  # how far above its mean a skipped station's use may run
BUSY_DEVIATIONS = 2  # and a served one's, before its truck comes
DETOUR_SHARE = 0.7  # what a visit adds to a trip, over the distance to the three nearest places
LEAST_DROP_DAYS = 0.5
LEAST_DROP_UNITS = 5
FLEET_USE = 0.8  # the share of the fleet's hours that later days may count on; the rest goes on detours
HORIZON_DAYS = 7
FURTHEST_DAYS = 365


class Outlook:
    """How each station stands for the coming days. Lists are in the order of `problem.stations`."""

    def __init__(self, problem: Problem, roads: Roads) -> None:
        self.problem, self.roads = problem, roads
        self.stations = list(enumerate(problem.stations, 1))  # with their places
        self.mean_capacity = sum(truck.capacity for truck in problem.trucks) / max(1, len(problem.trucks))

    def must_deliver(self) -> list[int]:
        """Nothing for a station that can wait; for the others, enough to be skipped at the next departure."""
        days, units = self.problem.next_departure_days, []
        for place, station in self.stations:
            safe = self._safe_stock(place, station, days, station.count_age_days)
            wanted = math.ceil(safe + station.daily_use) - station.stock
            owed = min(wanted, self.problem.room(station)) if station.stock < safe else 0
            units.append(owed if station.ordered_units is None else station.ordered_units)
        return units

    def next_visit_days(self) -> dict[str, int]:
        """When each station will have to be served if it gets nothing today. Never, if it sells nothing."""
        return {
            station.id: max(
                self.problem.next_departure_days, self._days_lasting(place, station, station.stock)
            )
            for place, station in self.stations
            if station.daily_use
        }

    def worth_km(self) -> list[float]:
        """The km that each unit left today spares later: its haul, and its part of a visit."""
        largest = max((truck.capacity for truck in self.problem.trucks), default=1)
        worth = []
        for place, station in self.stations:
            both_ways = self.roads.km[place] + self.roads.km[:, place]
            haul_km = float(both_ways[DEPOT]) / largest
            detour_km = DETOUR_SHARE * float(np.sort(both_ways)[1:4].mean()) / 2
            usual_drop = max(1, station.daily_use * self._cycle_days(place, station))
            worth.append(haul_km + detour_km / usual_drop if station.daily_use else 0)
        return worth

    def on_a_busy_day(self) -> Problem:
        stations = tuple(
            station.model_copy(
                update={"daily_use": station.daily_use * (1 + BUSY_DEVIATIONS * station.use_variation)}
            )
            for station in self.problem.stations
        )
        return self.problem.model_copy(update={"stations": stations})

    def least_drops(self) -> list[int]:
        return [
            max(LEAST_DROP_UNITS, math.ceil(LEAST_DROP_DAYS * station.daily_use))
            for _, station in self.stations
        ]

    def with_work_brought_forward(self, owed: Sequence[int], rooms: Sequence[int]) -> list[int]:
        """Stations that the fleet could not serve when they fall due are filled today, the lowest first."""
        owed, overflow_minutes = list(owed), self._overflow_minutes(owed)
        stock = or_endless(self.problem.depot_stock) - sum(owed)
        for place, station in sorted(self.stations, key=lambda placed: placed[1].days_of_cover()):
            room = rooms[place - 1]
            if overflow_minutes > 0 and station.daily_use and not owed[place - 1] and 0 < room <= stock:
                owed[place - 1], stock = room, stock - room
                overflow_minutes -= self._visit_minutes(place, station)
        return owed

    def _overflow_minutes(self, owed: Sequence[int]) -> float:
        """The most by which the work falling due outruns the fleet, over the coming departures."""
        problem = self.problem
        if problem.shift_minutes is None or not problem.trucks:
            return 0
        minutes_over = [-FLEET_USE * len(problem.trucks) * problem.shift_minutes] * HORIZON_DAYS
        for place, station in self.stations:
            if station.daily_use:
                due_days = self._days_lasting(place, station, station.stock + owed[place - 1])
                first, minutes = (
                    max(0, due_days - problem.next_departure_days),
                    self._visit_minutes(place, station),
                )
                for departure in range(first, HORIZON_DAYS, self._cycle_days(place, station)):
                    minutes_over[departure] += minutes
        return max(accumulate(minutes_over))

    def _visit_minutes(self, place: int, station: Station) -> float:
        """A stop, and the usual drop's share of a truck's trip there and back."""
        problem, roads = self.problem, self.roads
        trip_minutes = (
            float(roads.minutes(DEPOT, place) + roads.minutes(place, DEPOT)) + problem.reload_minutes
        )
        loads = station.daily_use * self._cycle_days(place, station) / self.mean_capacity
        return problem.stop_minutes + loads * trip_minutes

    def _safe_stock(self, place: int, station: Station, days: int, age_days: float) -> float:
        """Enough to last until the truck that leaves in `days` arrives, even if sales run high."""
        soonest = max(station.opens_minute or 0, float(self.roads.minutes(DEPOT, place)))
        days_unserved = days + min(1, max(ARRIVAL_DAYS, soonest / (60 * self.problem.selling_hours)))
        doubt_days = SAFE_DEVIATIONS * station.use_variation * math.sqrt(days_unserved + age_days)
        return station.daily_use * (days_unserved + doubt_days)

    def _days_lasting(self, place: int, station: Station, stock: int) -> int:
        """Days until a station with that stock, selling as usual, can wait no longer."""
        if not station.daily_use:
            return FURTHEST_DAYS
        spare_days = (stock - self._safe_stock(place, station, 1, 0)) / station.daily_use
        return math.floor(min(max(spare_days, 0) + 1, FURTHEST_DAYS))

    def _cycle_days(self, place: int, station: Station) -> int:
        """Days between visits, if each fills the station."""
        return self._days_lasting(place, station, station.capacity or self.problem.target(station.daily_use))
