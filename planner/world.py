"""The simulator's stations: what they hold and sell, and what the depot knows of them each morning."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from pydantic import BaseModel, ConfigDict

from planner.plan import Plan
from planner.problem import (
    COMING_DEPARTURES,
    MOST_UNITS,
    RECENT_DAYS,
    Floats,
    Ints,
    Problem,
    Station,
    Truck,
    optional,
)
from planner.roads import DEPOT, Roads

WORST_MISCOUNT = 0.5  # a wrong count is off by up to this fraction, either way


class DayFigures(BaseModel):
    """What one simulated day came to."""

    model_config = ConfigDict(frozen=True)

    km: float
    units: int
    stops: int
    lost_sales: int
    stations_empty: int  # those that turned a customer away
    demand: int = 0
    floor_km: float = 0
    litres: float | None = optional()


@dataclass(frozen=True)
class Luck:
    """One day's chance events, by station."""

    demand: Ints
    counted: Floats  # the reported stock over the true one; NaN for no report

    @classmethod
    def draw(
        cls,
        stations: Sequence[Station],
        day: int,
        missing: float,
        miscounted: float,
        rng: np.random.Generator,
    ) -> Self:
        """`missing` is the share of reports never sent, and `miscounted` that of the rest being wrong."""
        variance = np.array([max(station.use_variation**2, 1e-30) for station in stations])
        rounding, silent, wrong = rng.random((3, len(stations)))
        # Rounding at random keeps the mean of a station that sells half a unit a day.
        demand = (_usual_use(stations, day) * rng.gamma(1 / variance, variance) + rounding).astype(np.int64)
        error = rng.uniform(-WORST_MISCOUNT, WORST_MISCOUNT, len(stations)) * (wrong < miscounted)
        return cls(demand, np.where(silent < missing, np.nan, 1 + error))


def _usual_use(stations: Sequence[Station], day: int) -> Floats:
    return np.array([station.daily_use * station.sells_on(day) for station in stations])


class World:
    """The stations under one strategy. Its records have an entry for each day played."""

    def __init__(self, problem: Problem) -> None:
        self.problem, km = problem, Roads.of(problem).km
        self.stock = [station.stock for station in problem.stations]
        self.believed = np.array(self.stock, dtype=np.float64)
        self.age_days = np.array([station.count_age_days for station in problem.stations])
        self.depot_stock = problem.depot_stock
        largest = max((truck.capacity for truck in problem.trucks), default=1)
        self.floor_km_per_unit = (km[DEPOT, 1:] + km[1:, DEPOT]) / largest
        self.last_truck = {station.id: station.usual_truck for station in problem.stations}
        self.dry_days = [station.dry_days for station in problem.stations]
        self.told_on = [-station.told_days_ago for station in problem.stations]  # its standing promise
        self.promised: dict[str, int] = {}  # by the last plan
        self.plans: list[Plan] = []
        self.daily: list[DayFigures] = []
        self.demand: list[Ints] = []
        self.unloaded: list[Ints] = []
        self.lost: list[Ints] = []
        self.shelf_empty: list[Floats] = []  # for what part of the day

    def as_reported(self, luck: Luck) -> Problem:
        """The problem that the depot sees this morning."""
        problem, silent = self.problem, np.isnan(luck.counted)
        self.believed = np.where(silent, self.believed, self.stock * luck.counted)
        self.age_days = np.where(silent, self.age_days, 0)
        today = {
            "stations": tuple(map(self._station, range(len(problem.stations)))),
            "trucks": tuple(map(self._truck, problem.trucks)),
            "depot_stock": self.depot_stock,
            "coming_depot_stock": (problem.depot_stock,) * COMING_DEPARTURES,
            "coming_fuel_litres": None,
            "next_departure_days": 1,
            "departure_days": None,
            "unknown_supply_days": (),
            "coming_choices": (),
        }
        return problem.model_copy(update=today)

    def _station(self, number: int) -> Station:
        station, day = self.problem.stations[number], len(self.plans)
        known: dict[str, Any] = {
            "stock": min(round(self.believed[number]), MOST_UNITS),
            "count_age_days": float(self.age_days[number]),
        }
        if day:
            recent = (
                *(station.recent_units or ()),
                *(int(units[number]) for units in self.unloaded[-RECENT_DAYS:]),
            )
            told = self.promised.get(station.id)
            known |= {
                "recent_units": recent[-RECENT_DAYS:],
                "expected_day": None if told is None else told - 1,
                "told_days_ago": 0 if told is None else day - self.told_on[number],
                "dry_days": self.dry_days[number],
                "recent_dry_days": sum(float(day[number]) for day in self.shelf_empty[-RECENT_DAYS:]),
                "ordered_units": None,
                "owed_units": None,
            }
        if station.selling_days:
            known["selling_days"] = tuple(station.sells_on(day + n) for n in range(len(station.selling_days)))
        if self.problem.even_work:
            known["usual_truck"] = self.last_truck[station.id]
        return station.model_copy(update=known)

    def _truck(self, truck: Truck) -> Truck:
        days_out = sum(route.truck == truck.id for plan in self.plans[-7:] for route in plan.routes)
        return truck.model_copy(update={"days_out": days_out}) if self.problem.even_work else truck

    def play(self, plan: Plan, luck: Luck) -> None:
        """Make the plan's deliveries, and the day's sales."""
        stations, was_empty = self.problem.stations, [stock == 0 for stock in self.stock]
        arrivals: dict[str, list[tuple[float, int]]] = {station.id: [] for station in stations}
        stops = sorted(((s, r.truck) for r in plan.routes for s in r.stops()), key=lambda made: made[0].units)
        for stop, truck in stops:
            arrivals[stop.station].append((stop.minute, stop.units))
            self.last_truck[stop.station] = truck
        days = [
            self._sell(j, int(luck.demand[j]), arrivals[station.id]) for j, station in enumerate(stations)
        ]
        unloaded, lost = np.array(days, dtype=np.int64).reshape(-1, 2).T
        self.believed = np.maximum(0, self.believed + unloaded - _usual_use(stations, len(self.plans)))
        self.age_days += [station.sells_on(len(self.plans)) for station in stations]
        if self.depot_stock is not None:  # the same supply comes every day, and what is left keeps
            self.depot_stock += (self.problem.depot_stock or 0) - int(unloaded.sum())
        self._remember(plan, was_empty, unloaded)
        self._record(plan, luck.demand, unloaded, lost)

    def _remember(self, plan: Plan, was_empty: Sequence[bool], unloaded: Ints) -> None:
        """How long each station has had nothing to sell, and since when its promise has stood."""
        today, promised = len(self.plans), plan.promised_days()
        for number, station in enumerate(self.problem.stations):
            if unloaded[number] or not was_empty[number]:
                self.dry_days[number] = 0
            elif station.daily_use and station.sells_on(today):
                self.dry_days[number] += 1
            was_told = self.promised.get(station.id, 0) - 1 if today else station.expected_day
            if unloaded[number] or promised.get(station.id) != was_told:
                self.told_on[number] = today
        self.promised = promised

    def _record(self, plan: Plan, demand: Ints, unloaded: Ints, lost: Ints) -> None:
        self.plans.append(plan)
        self.demand.append(demand)
        self.unloaded.append(unloaded)
        self.lost.append(lost)
        self.shelf_empty.append(lost / np.maximum(demand, 1))
        self.daily.append(
            DayFigures(
                km=plan.km,
                units=int(unloaded.sum()),
                stops=sum(len(trip) for route in plan.routes for trip in route.trips),
                lost_sales=int(lost.sum()),
                stations_empty=int(np.count_nonzero(lost)),
                demand=int(demand.sum()),
                floor_km=round(float(unloaded @ self.floor_km_per_unit), 2),
                litres=plan.litres,
            )
        )

    def _sell(self, station: int, demand: int, arrivals: list[tuple[float, int]]) -> tuple[int, int]:
        """Units unloaded and sales lost. Customers come evenly and do not wait for the truck."""
        closing, capacity = 60 * self.problem.selling_hours, self.problem.stations[station].capacity
        stock, asked, unloaded, lost = self.stock[station], 0, 0, 0
        for minute, units in [*sorted(arrivals), (closing, 0)]:
            customers = max(0, int(demand * min(1, minute / closing)) - asked)
            asked += customers
            lost += max(0, customers - stock)
            stock = max(0, stock - customers)
            fitting = min(units, max(0, capacity - stock)) if capacity else units
            stock, unloaded = stock + fitting, unloaded + fitting
        self.stock[station] = stock
        return unloaded, lost
