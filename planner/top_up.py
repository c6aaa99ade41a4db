"""Top-up, which plans one day: each station is owed its need or, when the depot is short, its fair share."""

import math
from collections.abc import Sequence

from planner.claims import empty_weights, promise_weights, promised_departure, urgencies, within_reach
from planner.costs import any_trip_km
from planner.demand import Ask, Demand, allowances
from planner.plan import Plan
from planner.problem import Problem
from planner.roads import Roads
from planner.shortage import fair_shares


def top_up_demand(problem: Problem, roads: Roads, cascade: Plan, needs: Sequence[int]) -> Demand:
    """What stations with those needs ask of today."""
    needs = within_reach(problem, roads, cascade, needs)
    [allowance] = allowances(problem, 1)
    shares = needs
    if sum(needs) > allowance.stock:
        shares = fair_shares(problem, needs, int(allowance.stock))
        # A share that cannot be delivered in time is better given to another than kept.
        allowance = allowance._replace(unit_km=any_trip_km(problem, roads))
    today = asks_of_today(problem, shares, needs)
    # Short fuel should reach the low stations, not move the most units.
    floor_units = cascade.units if problem.fuel_litres is None else 0
    return Demand([[ask] for ask in today], [allowance], urgencies(problem, cascade, today), floor_units)


def asks_of_today(problem: Problem, shares: Sequence[int], rooms: Sequence[int]) -> list[Ask]:
    """Each station is owed its share, and may get up to its room of what others cannot be brought."""
    promise_weight, empty_weight = promise_weights(problem), empty_weights(problem)
    empty_are_waiting = any(
        station.is_empty and room > 0 and not share
        for station, share, room in zip(problem.stations, shares, rooms, strict=True)
    )
    asks = []
    for number, (station, share, room) in enumerate(zip(problem.stations, shares, rooms, strict=True)):
        is_promised = promised_departure(problem, station) == 0
        has_claim = is_promised or station.is_empty
        most = share if empty_are_waiting and problem.will_last(station) else room
        ask = Ask(
            owed=share,
            most=most,
            first_day=max(0, min(share, math.ceil(station.daily_use) - station.stock)),
            second_day=max(0, min(share, math.ceil(2 * station.daily_use) - station.stock)),
            visit=min(share, problem.worthwhile_units(station)) if has_claim else 0,
            most_that_day=most,
            least_drop=max(1, min(problem.least_drop, share or most)),
            ordered=share if station.goes_first else 0,
            promise_weight=promise_weight[number] if is_promised else 0,
            empty_weight=empty_weight[number],
        )
        asks.append(ask)
    return asks
