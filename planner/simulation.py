"""Plays the same random weeks against the cascade, the search and look-ahead."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict

from planner.plan import Method, Plan, Policy
from planner.problem import MOST_UNITS, Floats, Ints, Problem, Station
from planner.roads import DEPOT, Roads
from planner.search.crew import Crew
from planner.solver import Request, plan_day

Strategy = Literal["cascade", "search", "look-ahead"]

STRATEGIES: dict[Strategy, tuple[Method, Policy]] = {
    "cascade": ("cascade", "top-up"),
    "search": ("search", "top-up"),
    "look-ahead": ("search", "look-ahead"),
}
WARM_UP_DAYS = 4  # the first days only work off the stocks that the problem happened to start with
WORST_MISCOUNT = 0.5  # a wrong count is off by up to this fraction, either way


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True)


class DayFigures(_Frozen):
    km: float
    units: int
    stops: int
    lost_sales: int
    stations_empty: int  # those that turned a customer away
    demand: int = 0
    floor_km: float = 0


class Outcome(_Frozen):
    """The totals leave the warm-up out; `daily` has every day."""

    strategy: Strategy
    km: float
    units: int
    km_per_unit: float
    floor_km: float  # no plan delivers these units in less: each rides out and back on a full, largest truck
    stops: int
    demand: int
    lost_sales: int
    station_days_empty: int
    daily: tuple[DayFigures, ...]


class Simulation(_Frozen):
    days: int
    warm_up_days: int
    seed: int
    missing: float
    miscounted: float
    outcomes: tuple[Outcome, ...]


def simulate(
    problem: Problem,
    *,
    days: int = 28,
    seed: int = 0,
    seconds: float = 2.0,
    iterations: int | None = None,
    missing: float = 0.0,
    miscounted: float = 0.0,
    progress: Callable[[float], None] | None = None,
    strategies: Sequence[Strategy] = tuple(STRATEGIES),
) -> Simulation:
    """`missing` is the share of daily reports never sent, and `miscounted` that of the rest being wrong."""
    if days < 1:
        raise ValueError("days should be at least 1")
    if not (0 <= missing <= 1 and 0 <= miscounted <= 1):
        raise ValueError("missing and miscounted should be between 0 and 1")
    rng, roads = np.random.default_rng(seed % 2**64), Roads.of(problem)
    worlds = {strategy: _World(problem, roads) for strategy in strategies}
    with Crew() as crew:
        for day in range(days):
            luck = _Luck.draw(problem.stations, missing, miscounted, rng)
            for strategy, world in worlds.items():
                request = Request(*STRATEGIES[strategy], seconds, seed + day, iterations)
                world.play(plan_day(world.as_reported(luck), request, crew), luck)
            if progress:
                progress((day + 1) / days)
    warm_up = min(WARM_UP_DAYS, days // 3)
    outcomes = tuple(_outcome(strategy, world.daily, warm_up) for strategy, world in worlds.items())
    return Simulation(
        days=days, warm_up_days=warm_up, seed=seed, missing=missing, miscounted=miscounted, outcomes=outcomes
    )


@dataclass(frozen=True)
class _Luck:
    """One day's chance events, by station."""

    demand: Ints
    counted: Floats  # the reported stock over the true one; NaN for no report

    @classmethod
    def draw(
        cls, stations: Sequence[Station], missing: float, miscounted: float, rng: np.random.Generator
    ) -> Self:
        use = np.array([station.daily_use for station in stations])
        variance = np.array([max(station.use_variation**2, 1e-30) for station in stations])
        rounding, silent, wrong = rng.random((3, len(stations)))
        # Rounding at random keeps the mean of a station that sells half a unit a day.
        demand = (use * rng.gamma(1 / variance, variance) + rounding).astype(np.int64)
        error = rng.uniform(-WORST_MISCOUNT, WORST_MISCOUNT, len(stations)) * (wrong < miscounted)
        return cls(demand, np.where(silent < missing, np.nan, 1 + error))


class _World:
    """The stations under one strategy: what they hold, and what the depot believes they hold."""

    def __init__(self, problem: Problem, roads: Roads) -> None:
        self.problem = problem
        self.stock = [station.stock for station in problem.stations]
        self.believed = np.array(self.stock, dtype=np.float64)
        self.age_days = np.array([station.count_age_days for station in problem.stations])
        self.depot_stock = problem.depot_stock
        largest = max((truck.capacity for truck in problem.trucks), default=1)
        self.floor_km_per_unit = (roads.km[DEPOT, 1:] + roads.km[1:, DEPOT]) / largest
        self.daily: list[DayFigures] = []

    def as_reported(self, luck: _Luck) -> Problem:
        silent = np.isnan(luck.counted)
        self.believed = np.where(silent, self.believed, self.stock * luck.counted)
        self.age_days = np.where(silent, self.age_days, 0)
        stations = tuple(
            station.model_copy(update={"stock": min(round(stock), MOST_UNITS), "count_age_days": age})
            for station, stock, age in zip(
                self.problem.stations, self.believed.tolist(), self.age_days.tolist(), strict=True
            )
        )
        today = {"stations": stations, "depot_stock": self.depot_stock, "next_departure_days": 1}
        return self.problem.model_copy(update=today)

    def play(self, plan: Plan, luck: _Luck) -> None:
        stations = self.problem.stations
        arrivals: dict[str, list[tuple[float, int]]] = {station.id: [] for station in stations}
        stops = [stop for route in plan.routes for stop in route.stops()]
        for stop in stops:
            arrivals[stop.station].append((stop.minute, stop.units))
        days = [
            self._sell(j, int(luck.demand[j]), arrivals[station.id]) for j, station in enumerate(stations)
        ]
        unloaded, lost = np.array(days, dtype=np.int64).reshape(-1, 2).T
        self.believed = np.maximum(0, self.believed + unloaded - [station.daily_use for station in stations])
        self.age_days += 1
        if self.depot_stock is not None:  # the same supply comes every day, and what is left keeps
            self.depot_stock += (self.problem.depot_stock or 0) - int(unloaded.sum())
        self.daily.append(
            DayFigures(
                km=plan.km,
                units=int(unloaded.sum()),
                stops=len(stops),
                lost_sales=int(lost.sum()),
                stations_empty=int(np.count_nonzero(lost)),
                demand=int(luck.demand.sum()),
                floor_km=round(float(unloaded @ self.floor_km_per_unit), 2),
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


def _outcome(strategy: Strategy, daily: Sequence[DayFigures], warm_up_days: int) -> Outcome:
    counted = daily[warm_up_days:]
    km, units = round(sum(day.km for day in counted), 2), sum(day.units for day in counted)
    return Outcome(
        strategy=strategy,
        km=km,
        units=units,
        km_per_unit=km / units if units else 0,
        floor_km=round(sum(day.floor_km for day in counted), 2),
        stops=sum(day.stops for day in counted),
        demand=sum(day.demand for day in counted),
        lost_sales=sum(day.lost_sales for day in counted),
        station_days_empty=sum(day.stations_empty for day in counted),
        daily=tuple(daily),
    )
