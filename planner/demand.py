"""What a policy hands the search: the stations' demands, the depot's limits, and what a unit is worth.

A policy (`top_up`, `look_ahead`, `turns`) decides who is to be served. The search decides how.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from planner.problem import Problem, or_endless


class Ask(NamedTuple):
    """What a station asks of one departure. The names in capitals are levels of the search's ranking."""

    # These count all that it gets from today through that day.
    owed: int = 0  # SHORTFALL
    most: int = 0
    first_day: int = 0  # gives it one day of cover: FIRST_DAY
    second_day: int = 0  # and two, which weighs more in the SHORTFALL
    visit: int = 0  # keeps its promise, or is worth its queue
    # These count that day alone.
    most_that_day: int = 0
    least_drop: int = 1  # LEAST_DROP
    ordered: int = 0  # ORDERS
    promise_weight: int = 0  # of going without `visit`: PROMISES
    empty_weight: int = 0  # likewise, today only: EMPTY
    low_weight: int = 0  # of going without `first_day`, today only: LOW
    worth_km: float = 0  # of each unit left


class Urgency(NamedTuple):
    """If the station is served today, one stop by that minute leaves so many units."""

    minute: float
    units: int
    must_go: bool  # it may not be left out either


class Allowance(NamedTuple):
    """What the depot has for one departure."""

    stock: float
    litres: float
    weight: float = 1  # of that day's costs
    unit_km: float = 0  # the worth of giving out a unit of a short stock


@dataclass(frozen=True)
class Demand:
    """Stations are numbered as in `problem.stations`."""

    asks: Sequence[Sequence[Ask]]  # by station and departure
    allowances: Sequence[Allowance]  # by departure
    urgencies: dict[int, Urgency]
    floor_units: int = 0  # to be delivered today
    today_first: bool = False  # most of the search should go on today alone
    one_stop: bool = False  # at a station in a day
    one_trip: bool = False  # by a truck in a day


def allowances(problem: Problem, departures: int) -> list[Allowance]:
    """The gas and fuel of the first so many departures. Those past the given ones have today's."""

    def by_day(today: float | None, coming: Sequence[float | None] | None) -> list[float]:
        limits = [today, *(coming or ()), *[today] * departures]
        return [or_endless(limit) for limit in limits[:departures]]

    stocks = by_day(problem.depot_stock, problem.coming_depot_stock)
    litres = by_day(problem.fuel_litres, problem.coming_fuel_litres)
    return list(map(Allowance, stocks, litres))
