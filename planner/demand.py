"""What the stations ask of each day, in the search's terms; and that of top-up, which plans one day."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from planner.checker import deadlines
from planner.plan import Plan
from planner.problem import Floats, Problem, or_endless
from planner.reasons import out_of_reach
from planner.roads import DEPOT, Roads
from planner.search.core.tables import NOBODY, Day, Place, Table, Want, table
from planner.shortage import fair_shares

PLAN_ROUNDING_MINUTES = 0.06  # deadlines come from the cascade's plan, whose minutes are rounded
ENDLESS_UNITS = 2**56


@dataclass
class Demand:
    """Rows are in the order of `problem.stations`. `planner.search.core.tables` explains the columns."""

    places: Table
    wants: Table
    days: Table
    floor_units: int = 0
    short_day: int | None = None  # on which gas or fuel first falls short of what is owed
    one_stop: bool = False
    one_trip: bool = False

    @classmethod
    def blank(cls, problem: Problem, roads: Roads, days: int = 1) -> Self:
        """Nothing is wanted yet, and only the depot's stock and fuel are limited."""
        count = len(problem.stations)
        demand = cls(table(Place, count), table(Want, count, days), table(Day, days))
        demand.places.haul_km = haul_km(problem, roads)
        demand.places.expected_day = NOBODY
        demand.wants.least_drop, demand.days.weight = 1, 1
        stocks = _by_day(problem.depot_stock, problem.coming_depot_stock, days)
        demand.days.stock = [min(stock, ENDLESS_UNITS) for stock in stocks]
        demand.days.litres = _by_day(problem.fuel_litres, problem.coming_fuel_litres, days)
        return demand

    def add_urgency(self, problem: Problem, due: dict[str, float], cascade: Plan) -> None:
        """A token cylinder would meet the rule's letter. Half of the day's lack lets two trucks share it."""
        stops = sorted(
            (s for route in cascade.routes for s in route.stops()), key=lambda s: (-s.minute, -s.units)
        )
        first_units = {stop.station: stop.units for stop in stops}
        rationed = problem.depot_stock is not None or problem.fuel_litres is not None
        for station, place, want in zip(problem.stations, self.places, self.wants[:, 0], strict=True):
            if station.id in due and want.most_that_day:
                lack = min(want.owed, math.ceil(station.daily_use) - station.stock)
                units = min(math.ceil((lack if lack > 0 else want.owed) / 2), first_units[station.id])
                place.urgent_units, place.urgent_minute = (
                    max(1, units),
                    due[station.id] + PLAN_ROUNDING_MINUTES,
                )
                place.must_go = want.owed > 0 and not rationed


def _by_day(today: float | None, coming: Sequence[float | None] | None, days: int) -> list[float]:
    """Days past those given have today's limit."""
    return [or_endless(limit) for limit in [today, *(coming or ()), *[today] * days][:days]]


def km_rates(problem: Problem) -> Floats:
    """What each truck's km counts for: its consumption over the fleet's mean, if all are known."""
    rates = np.array(
        [truck.litres_per_100km if problem.knows_litres else 1 for truck in problem.trucks], float
    )
    return np.asarray(rates / rates.mean()) if problem.trucks else rates


def haul_km(problem: Problem, roads: Roads) -> Floats:
    """By station: a unit's share of the cheapest full trip there and back."""
    rate = min(km_rates(problem) / [truck.capacity for truck in problem.trucks], default=0)
    return np.asarray((roads.km[DEPOT, 1:] + roads.km[1:, DEPOT]) * rate)


def any_trip_km(problem: Problem, roads: Roads) -> float:
    """More than a trip to any one station costs."""
    km = roads.km[DEPOT].max() + roads.km[:, DEPOT].max()
    return float(km * km_rates(problem).max(initial=1)) + problem.stop_km + 1


def within_reach(problem: Problem, roads: Roads, cascade: Plan, units: Sequence[int]) -> list[int]:
    served = cascade.delivered()
    return [
        wanted if wanted and (station.id in served or not out_of_reach(problem, roads, number)) else 0
        for number, (station, wanted) in enumerate(zip(problem.stations, units, strict=True))
    ]


def day_demand(problem: Problem, roads: Roads, owed: Sequence[int], most: Sequence[int]) -> Demand:
    demand = Demand.blank(problem, roads)
    wants = demand.wants[:, 0]
    wants.owed, wants.most, wants.most_that_day = owed, most, most
    for days, column in ((1, wants.first_day), (2, wants.second_day)):
        column[:] = np.clip([math.ceil(days * s.daily_use) - s.stock for s in problem.stations], 0, owed)
    wants.least_drop = np.clip(np.where(owed, owed, most), 1, problem.least_drop)
    return demand


def top_up_demand(problem: Problem, roads: Roads, cascade: Plan) -> Demand:
    """Each station is owed its need or, when the depot is short, its fair share."""
    needs = within_reach(problem, roads, cascade, [problem.need(station) for station in problem.stations])
    shares = (
        needs if problem.depot_stock is None else fair_shares(problem.stations, needs, problem.depot_stock)
    )
    demand = day_demand(problem, roads, shares, needs)
    if shares != needs:  # a share that cannot be delivered in time is better given to another than kept
        demand.days.unit_km = any_trip_km(problem, roads)
    if problem.fuel_litres is None:  # short fuel should reach the low stations, not move the most units
        demand.floor_units = cascade.units
    demand.add_urgency(problem, deadlines(problem, cascade), cascade)
    return demand
