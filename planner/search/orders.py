"""A problem in the search's terms: what each station is owed, what more it may take, and by when."""

import math
from collections.abc import Sequence

from planner.checker import deadlines
from planner.look_ahead import Outlook
from planner.plan import Plan
from planner.problem import Problem, Station, or_endless
from planner.reasons import out_of_reach
from planner.roads import DEPOT, Roads
from planner.search.sector import Order, Sector, Shift
from planner.shortage import fair_shares

PLAN_ROUNDING_MINUTES = 0.06  # deadlines come from the cascade's plan, whose minutes are rounded


def top_up_day(problem: Problem, roads: Roads, cascade: Plan) -> Sector:
    """Each station is owed its need or, when the depot is short, its fair share."""
    needs = _within_reach(problem, roads, cascade, [problem.need(station) for station in problem.stations])
    if sum(needs) > or_endless(problem.depot_stock):
        return _short_day(problem, roads, cascade, needs)
    return _day(
        problem, roads, cascade, list(map(Order, needs, needs)), deadlines(problem, cascade), cascade.units
    )


def look_ahead_day(problem: Problem, roads: Roads, cascade: Plan, outlook: Outlook) -> Sector:
    """What cannot wait is owed. Any other unit that fits is worth the km it spares on later days."""
    rooms = _within_reach(
        problem,
        roads,
        cascade,
        [problem.room(s) if s.daily_use or s.ordered_units else 0 for s in problem.stations],
    )
    owed = list(map(min, outlook.must_deliver(), rooms))
    if sum(owed) > or_endless(problem.depot_stock):
        return _short_day(problem, roads, cascade, rooms)
    owed = outlook.with_work_brought_forward(owed, rooms)
    orders = list(map(Order, owed, rooms, outlook.worth_km(), outlook.least_drops()))
    # Stations run lower than under top-up, so the truck must come in time for a busy day, not a usual one.
    due = deadlines(outlook.on_a_busy_day(), cascade)
    return _day(problem, roads, cascade, orders, due, floor_units=0)


def _short_day(problem: Problem, roads: Roads, cascade: Plan, needs: Sequence[int]) -> Sector:
    shares = fair_shares(problem.stations, needs, problem.depot_stock or 0)
    # A share that cannot be delivered in time is better given to another station than kept.
    any_trip_km = float(roads.km[DEPOT].max() + roads.km[:, DEPOT].max()) + 1
    orders = [Order(share, need, any_trip_km) for share, need in zip(shares, needs, strict=True)]
    return _day(problem, roads, cascade, orders, deadlines(problem, cascade), cascade.units)


def _within_reach(problem: Problem, roads: Roads, cascade: Plan, units: Sequence[int]) -> list[int]:
    served = cascade.delivered()
    return [
        wanted if wanted and (station.id in served or not out_of_reach(problem, roads, number)) else 0
        for number, (station, wanted) in enumerate(zip(problem.stations, units, strict=True))
    ]


def _day(
    problem: Problem,
    roads: Roads,
    cascade: Plan,
    orders: Sequence[Order],
    due: dict[str, float],
    floor_units: int,
) -> Sector:
    first_units = _first_units(cascade)
    limited = [Order()]
    for station, order in zip(problem.stations, orders, strict=True):
        order = _with_limits(problem, station, order)
        if station.id in due:
            order = _with_urgency(order, due[station.id] + PLAN_ROUNDING_MINUTES, first_units[station.id])
        limited.append(order)
    shifts = [
        Shift(number, truck.capacity, truck.ready_minute, or_endless(problem.shift_minutes))
        for number, truck in enumerate(problem.trucks)
    ]
    stock = sum(order.most for order in orders) if problem.depot_stock is None else problem.depot_stock
    return Sector(roads, limited, shifts, problem.stop_minutes, problem.reload_minutes, floor_units, stock)


def _first_units(plan: Plan) -> dict[str, int]:
    stops = (stop for route in plan.routes for stop in route.stops())
    return {stop.station: stop.units for stop in sorted(stops, key=lambda stop: (-stop.minute, -stop.units))}


def _with_limits(problem: Problem, station: Station, order: Order) -> Order:
    def units_up_to(days: int) -> int:
        if station.goes_first:
            return order.owed
        return max(0, min(order.owed, math.ceil(days * station.daily_use) - station.stock))

    trucks = problem.trucks if station.pinned_truck or station.barred_trucks else ()
    return order._replace(
        first_day=units_up_to(1),
        second_day=units_up_to(2),
        opens=station.opens_minute or 0,
        closes=or_endless(station.closes_minute),
        barred=frozenset(number for number, truck in enumerate(trucks) if not station.admits(truck.id)),
    )


def _with_urgency(order: Order, minute: float, cascade_units: int) -> Order:
    if not order.owed:  # it need not be served, but it may not be served late
        return order._replace(closes=min(order.closes, minute))
    # A token cylinder would meet the rule's letter. Half of the day's lack still lets two trucks share it.
    units = math.ceil((order.first_day or order.owed) / 2)
    return order._replace(urgent_units=min(units, cascade_units), urgent_minute=minute)
