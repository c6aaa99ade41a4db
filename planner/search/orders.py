"""From a problem to the search's terms, and from the search's schedule back to tours."""

import math
from collections import Counter
from collections.abc import Sequence

from planner import look_ahead
from planner.checker import deadlines
from planner.plan import Plan
from planner.problem import Problem, Station
from planner.roads import DEPOT, Roads
from planner.search.sector import LEEWAY_MINUTES, Order, Schedule, Sector, Shift, Trips, Visit
from planner.shortage import fair_shares
from planner.tours import Drop, Tour


def top_up_orders(problem: Problem, roads: Roads, cascade: Plan) -> list[Order]:
    """Each station's need or, when the depot is short, its fair share."""
    needs = within_reach(problem, roads, cascade, [problem.need(station) for station in problem.stations])
    if problem.depot_stock is None or problem.depot_stock >= sum(needs):
        return [Order(owed=need, most=need) for need in needs]
    return _shared_out(problem, roads, needs)


def look_ahead_orders(problem: Problem, roads: Roads, cascade: Plan) -> list[Order]:
    """What cannot wait is owed. Any other unit that fits is worth the km it spares on later days."""
    stations = problem.stations
    rooms = within_reach(problem, roads, cascade, [problem.room(station) for station in stations])
    owed = list(map(min, look_ahead.must_deliver(problem, roads), rooms))
    if problem.depot_stock is not None and problem.depot_stock < sum(owed):
        return _shared_out(problem, roads, rooms)
    for number in look_ahead.brought_forward(problem, roads, owed):
        owed[number] = rooms[number]
    return list(map(Order, owed, rooms, look_ahead.worth_km(problem, roads)))


def _shared_out(problem: Problem, roads: Roads, needs: Sequence[int]) -> list[Order]:
    shares = fair_shares(problem.stations, needs, problem.depot_stock or 0)
    # A share that cannot be delivered in time is better given to another station than kept.
    any_trip_km = float(roads.km[DEPOT].max() + roads.km[:, DEPOT].max()) + 1
    return [Order(share, need, any_trip_km) for share, need in zip(shares, needs, strict=True)]


def within_reach(problem: Problem, roads: Roads, cascade: Plan, units: Sequence[int]) -> list[int]:
    """Zero for a station that no truck could serve even with nothing else to do."""
    served = cascade.delivered()
    return [
        wanted if wanted and (station.id in served or _in_reach(problem, roads, station, place)) else 0
        for place, (station, wanted) in enumerate(zip(problem.stations, units, strict=True), 1)
    ]


def _in_reach(problem: Problem, roads: Roads, station: Station, place: int) -> bool:
    ready = min((truck.ready_minute for truck in problem.trucks if station.admits(truck.id)), default=None)
    if ready is None:
        return False
    start = max(ready + roads.minutes(DEPOT, place), station.opens_minute or 0)
    back = start + problem.stop_minutes + roads.minutes(place, DEPOT)
    return bool(start <= _or_never(station.closes_minute) and back <= _or_never(problem.shift_minutes))


def whole_day(
    problem: Problem, roads: Roads, orders: Sequence[Order], cascade: Plan, floor_units: int
) -> Sector:
    """The orders' quantities, with the problem's limits and the urgency rule added."""
    due = deadlines(problem, cascade)
    stops = sorted((stop for route in cascade.routes for stop in route.stops()), key=lambda s: -s.minute)
    first_units = {stop.station: stop.units for stop in stops}
    limited = [Order()]
    for station, order in zip(problem.stations, orders, strict=True):
        order = _with_limits(problem, station, order)
        if station.id in due and order.owed:
            # A token cylinder would meet the rule's letter, so the urgent stop must see the day out.
            units = min(order.first_day, first_units[station.id])
            order = order._replace(urgent_units=units, urgent_minute=due[station.id])
        limited.append(order)
    shifts = [
        Shift(number, truck.capacity, truck.ready_minute, _or_never(problem.shift_minutes))
        for number, truck in enumerate(problem.trucks)
    ]
    stock = sum(order.most for order in orders) if problem.depot_stock is None else problem.depot_stock
    return Sector(roads, limited, shifts, problem.stop_minutes, problem.reload_minutes, floor_units, stock)


def _with_limits(problem: Problem, station: Station, order: Order) -> Order:
    def units_up_to(days: int) -> int:
        return max(0, min(order.owed, math.ceil(days * station.daily_use) - station.stock))

    trucks = problem.trucks if station.pinned_truck or station.barred_trucks else ()
    return order._replace(
        first_day=units_up_to(1),
        second_day=units_up_to(2),
        opens=station.opens_minute or 0,
        closes=_or_never(station.closes_minute),
        barred=frozenset(number for number, truck in enumerate(trucks) if not station.admits(truck.id)),
    )


def _or_never(minute: float | None) -> float:
    return math.inf if minute is None else minute


def schedule_of(day: Sector, tours: Sequence[Tour], caps: Sequence[int]) -> Schedule:
    """The tours, cut to at most `caps[place]` units a station, the earliest stops being served first."""
    schedule = [[[Visit(drop.station + 1, drop.units) for drop in trip] for trip in tour] for tour in tours]
    given: Counter[int] = Counter()
    answered = set()
    for minute, trip, index in sorted(_timed(day, schedule), key=lambda timed: timed[0]):
        place, order = trip[index].place, day.orders[trip[index].place]
        units = min(trip[index].units, caps[place] - given[place])
        in_time = minute <= order.urgent_minute + LEEWAY_MINUTES
        urgent = place not in answered and 0 < order.urgent_units <= units and in_time
        trip[index] = Visit(place, units, urgent)
        given[place] += units
        if urgent:
            answered.add(place)
    return [_allowed_part(day, shift, trips) for shift, trips in zip(day.shifts, schedule, strict=True)]


def _timed(day: Sector, schedule: Schedule) -> list[tuple[float, list[Visit], int]]:
    timed = []
    for shift, trips in zip(day.shifts, schedule, strict=True):
        leaves = shift.ready
        for trip in trips:
            starts, back = day.drive(trip, leaves)
            timed += [(start, trip, index) for index, start in enumerate(starts)]
            leaves = back + day.reload_minutes
    return timed


def _allowed_part(day: Sector, shift: Shift, trips: Trips) -> Trips:
    """Without its empty stops, and cut short if it breaks a limit."""
    trips = [kept for trip in trips if (kept := [visit for visit in trip if visit.units])]
    while not day.allows(shift, trips):
        trips = [*trips[:-1], trips[-1][:-1]] if len(trips[-1]) > 1 else trips[:-1]
    return trips


def tours_from(schedule: Schedule) -> list[Tour]:
    return [[[Drop(v.place - 1, v.units) for v in trip] for trip in trips] for trips in schedule]
