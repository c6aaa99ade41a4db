"""Look-ahead, which plans seven departures: each station is owed enough never to run dry.

Any other unit is worth the km that it spares later. If gas is short for more than a day, `turns` takes over.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.claims import (
    empty_weights,
    honoured,
    promise_weights,
    promised_departure,
    urgencies,
    within_reach,
)
from planner.costs import any_trip_km, haul_km, visit_km
from planner.demand import Allowance, Ask, Demand, allowances
from planner.outlook import Outlook
from planner.plan import Plan
from planner.problem import Floats, Problem, Station
from planner.reasons import out_of_reach
from planner.roads import Roads
from planner.shortage import fair_shares
from planner.top_up import asks_of_today
from planner.turns import asks_in_turns

BUSY_DEVIATIONS = 2  # how far above its mean a served station's use may run before its truck comes
LEAST_DROP_DAYS = 0.5
LEAST_DROP_UNITS = 5
OVER_IDEAL = 1.3  # what later deliveries really cost, over full trucks and typical detours
OVER_FLOOR = 1.15  # the litres of good routes, over those of full trucks that drive straight there and back
AMPLE_DAYS = 1.15  # of use: a fleet that can deliver so much in a day is not stretched
DISCOUNT = 0.3  # what a departure counts for beside the one before it, as it will be planned again


class WeekDemand(NamedTuple):
    """The search's demand, and the first day on which gas or fuel falls short of what is owed so far."""

    demand: Demand
    short_day: int | None


def week_demand(problem: Problem, roads: Roads, stations: Sequence[Outlook], cascade: Plan) -> WeekDemand:
    """What the stations ask of the week."""
    departures = problem.departures()
    limits = allowances(problem, len(departures))
    week = [limit._replace(weight=DISCOUNT**number) for number, limit in enumerate(limits)]
    rooms = within_reach(problem, roads, cascade, [outlook.room_today() for outlook in stations])
    hauls, visits = haul_km(problem, roads), visit_km(problem, roads)
    asks = [
        _asks_to_stay_safe(outlook, room, _worth_km(outlook, haul, visit))
        for outlook, room, haul, visit in zip(stations, rooms, hauls.tolist(), visits, strict=True)
    ]
    gas, fuel = _supply_over_owed(problem, hauls, asks, week)
    short_day = next(
        (day for day, met in zip(departures, np.minimum(gas, fuel), strict=True) if met < 1), None
    )

    spending_km = any_trip_km(problem, roads)
    lacks_gas = gas < np.minimum(1, fuel)
    if lacks_gas[-1] or lacks_gas.sum() > 1:
        week = [limit._replace(unit_km=spending_km * limit.weight) for limit in week]
        asks = asks_in_turns(problem, roads, stations, rooms, week)
        urgent = urgencies(problem, cascade, [its_asks[0] for its_asks in asks])
        return WeekDemand(Demand(asks, week, urgent, today_first=True), short_day)

    _add_promises(problem, asks, week)
    _add_the_empty(problem, asks)
    is_short_today = sum(its_asks[0].owed for its_asks in asks) > week[0].stock
    if is_short_today:
        week[0] = week[0]._replace(unit_km=spending_km)
        _share_today(problem, asks, rooms, int(week[0].stock))
    today = [its_asks[0] for its_asks in asks]
    # Stations run lower than under top-up, so the truck must come in time for a busy day, not a usual one.
    urgent = urgencies(problem, cascade, today, _on_a_busy_day(problem))
    return WeekDemand(Demand(asks, week, urgent, today_first=is_short_today), short_day)


def is_stretched(problem: Problem, roads: Roads, stations: Sequence[Outlook], topped_up: Plan) -> bool:
    """Whether a plan that tries to meet every need shows that trucks, hours or fuel barely keep up."""
    left_out = {gap.station for gap in topped_up.unserved if gap.reason != "depot_stock"}
    short = [
        outlook
        for number, outlook in enumerate(stations)
        if outlook.station.id in left_out and not out_of_reach(problem, roads, number)
    ]
    if not short:
        return False
    delivered = topped_up.delivered()
    if any(delivered[outlook.station.id] < outlook.owed_today() for outlook in short):
        return True
    return topped_up.units < AMPLE_DAYS * sum(station.daily_use for station in problem.stations)


def topping_up_today(week: Demand, top_up: Demand) -> Demand:
    """The week of a stretched fleet, which cannot count on catching up later: today is asked as by top-up."""
    asks = [
        [today._replace(low_weight=1), *its_week[1:]]
        for [today], its_week in zip(top_up.asks, week.asks, strict=True)
    ]
    return replace(top_up, asks=asks, allowances=[*top_up.allowances, *week.allowances[1:]], today_first=True)


def _worth_km(outlook: Outlook, haul_km: float, visit_km: float) -> float:
    """What a unit left today spares later: its share of a full trip, and of the detour of a usual visit."""
    use = outlook.station.daily_use
    usual_drop = max(1, use * outlook.days_lasting(outlook.full)) if use else 1
    return OVER_IDEAL * (haul_km + visit_km / usual_drop)


def _asks_to_stay_safe(outlook: Outlook, room_today: int, worth_km: float) -> list[Ask]:
    station, asks = outlook.station, list[Ask]()
    owed = most = 0
    for number, day in enumerate(outlook.departures):
        order = outlook.order_on(day)
        if day == 0:
            that_day = most = room_today
            owed = min(outlook.owed_today(), most)
            order = owed if station.goes_first else None
        elif order is not None:
            that_day, most, owed = order, most + order, owed + order
        else:
            that_day = outlook.full if outlook.is_open(day) else 0
            most = max(most, math.floor(outlook.sold_by(day)) + outlook.full - station.stock)
            owed = max(owed, min(outlook.lack_on(day), most, owed + that_day))
        left = station.stock - outlook.sold_by(day)
        if order or (day == 0 and owed):  # it cannot wait, however little it has room for
            least_drop = min(outlook.problem.least_drop, that_day)
        else:
            least_drop = _least_worthwhile_drop(outlook, room_today if day == 0 else 0)
        ask = Ask(
            owed=owed,
            most=most,
            first_day=max(0, min(owed, math.ceil(station.daily_use - left))),
            second_day=max(0, min(owed, math.ceil(2 * station.daily_use - left))),
            most_that_day=that_day,
            least_drop=least_drop,
            ordered=order or 0,
            low_weight=1,
            worth_km=worth_km * DISCOUNT**number,
        )
        asks.append(ask)
    return asks


def _least_worthwhile_drop(outlook: Outlook, room: int) -> int:
    """For a stop that could wait. A small station may still be filled."""
    use = outlook.station.daily_use
    least = max(outlook.problem.least_drop, LEAST_DROP_UNITS, math.ceil(LEAST_DROP_DAYS * use))
    return max(1, min(least, outlook.full, max(math.floor(use), room)))


def _supply_over_owed(
    problem: Problem, hauls: Floats, asks: Sequence[Sequence[Ask]], week: Sequence[Allowance]
) -> tuple[Floats, Floats]:
    """By departure, the gas so far over what is owed so far; and the fuel so far over what that takes."""
    owed = np.array([[ask.owed for ask in its_asks] for its_asks in asks]).reshape(len(asks), len(week))
    litres_per_km = np.mean([truck.litres_per_100km or 0 for truck in problem.trucks] or [0]) / 100
    wanted = np.array([owed.sum(axis=0), OVER_FLOOR * litres_per_km * hauls @ owed])
    supplied = np.cumsum([[limit.stock for limit in week], [limit.litres for limit in week]], axis=1)
    gas, fuel = np.divide(supplied, wanted, out=np.full(wanted.shape, math.inf), where=wanted > 0)
    return gas, fuel


def _add_promises(problem: Problem, asks: list[list[Ask]], week: Sequence[Allowance]) -> None:
    """A station is owed a visit on the day that it was told, unless it will have no room for one."""
    promised: list[dict[int, int]] = [{} for _ in week]
    for number, station in enumerate(problem.stations):
        day = promised_departure(problem, station)
        if day is None:
            continue
        ask = asks[number][day]
        room = min(ask.most, ask.most_that_day)
        if room >= ask.least_drop and not ask.ordered:
            promised[day][number] = min(room, problem.worthwhile_units(station))
    weights = promise_weights(problem)
    for day, (visits, limit) in enumerate(zip(promised, week, strict=True)):
        ordered = sum(its_asks[day].ordered for its_asks in asks)
        for number, visit in honoured(problem, visits, limit.stock - ordered).items():
            its_asks = asks[number]
            its_asks[day] = its_asks[day]._replace(visit=visit, promise_weight=weights[number])
            its_asks[day:] = [ask._replace(owed=max(ask.owed, visit)) for ask in its_asks[day:]]
            if day and not its_asks[day - 1].owed:  # it has no call for an earlier visit
                its_asks[:day] = [ask._replace(most_that_day=0) for ask in its_asks[:day]]


def _add_the_empty(problem: Problem, asks: list[list[Ask]]) -> None:
    """An empty station is owed a visit that is worth the queue."""
    for station, weight, its_asks in zip(problem.stations, empty_weights(problem), asks, strict=True):
        if weight:
            visit = min(its_asks[0].most_that_day, problem.worthwhile_units(station))
            its_asks[0] = its_asks[0]._replace(visit=visit, empty_weight=weight)
            its_asks[:] = [ask._replace(owed=max(ask.owed, visit)) for ask in its_asks]


def _share_today(problem: Problem, asks: list[list[Ask]], rooms: Sequence[int], stock: int) -> None:
    """A shortage of one day is shared out as under top-up."""
    needs = [min(problem.need(station), room) for station, room in zip(problem.stations, rooms, strict=True)]
    today = asks_of_today(problem, fair_shares(problem, needs, stock), rooms)
    for its_asks, ask in zip(asks, today, strict=True):
        its_asks[0] = ask._replace(low_weight=1)


def _on_a_busy_day(problem: Problem) -> Problem:
    def busy(station: Station) -> Station:
        use = station.daily_use * (1 + BUSY_DEVIATIONS * station.use_variation)
        return station.model_copy(update={"daily_use": use})

    return problem.model_copy(update={"stations": tuple(map(busy, problem.stations))})
