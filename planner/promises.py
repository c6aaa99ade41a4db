"""What a week's routes tell of the days after today, which of that may be promised, and what is not kept."""

import math
from collections.abc import Sequence
from typing import Literal

from planner.claims import promised_departure
from planner.demand import allowances
from planner.outlook import Outlook
from planner.plan import BrokenPromise, Departure, Plan, Reason
from planner.problem import Problem, Station
from planner.roads import Roads
from planner.tours import Tour, tour_km, units_by_station

WeekKind = Literal["plenty", "short", "stretched"]  # short of gas or fuel; a fleet that barely keeps up

SURELY_NEEDED_DAYS = 0.5  # of expected cover, on the morning of a visit


def coming_departures(
    problem: Problem, roads: Roads, week: Sequence[Sequence[Tour]]
) -> tuple[Departure, ...]:
    """`week` has the tours of `problem.weeks_trucks` on each departure, today's first."""
    consumptions = [truck.litres_per_100km or 0 for truck in problem.weeks_trucks]
    coming = []
    for day, tours in zip(problem.departures()[1:], week[1:], strict=True):
        kms = [tour_km(roads, tour) for tour in tours]
        litres = sum(km * consumption / 100 for km, consumption in zip(kms, consumptions, strict=True))
        delivered = sorted(units_by_station(tours).items())
        departure = Departure(
            days=day,
            km=round(sum(kms), 2),
            stations={problem.stations[number].id: units for number, units in delivered},
            litres=round(litres, 2) if problem.knows_litres and all(consumptions) else None,
        )
        coming.append(departure)
    return tuple(coming)


def with_promised_days(problem: Problem, stations: Sequence[Outlook], plan: Plan, week: WeekKind) -> Plan:
    """A look-ahead plan with the days that may be told: fewer, if gas or the fleet falls short that week."""
    served = plan.delivered()
    skipped: dict[str, int] = {}
    returning: dict[str, int] = {}
    for outlook in stations:
        name = outlook.station.id
        day = plan.expected_day(name)
        if day is None and week == "plenty" and not served[name]:
            day = _day_past_the_week(problem, outlook, plan)
        if day is None or day in problem.unknown_supply_days:
            continue
        if week != "plenty" and not _is_firm(outlook, plan, week, served[name], day):
            continue
        if not served[name]:
            skipped[name] = day
        elif outlook.lack_on(day) > served[name] or outlook.order_on(day):
            returning[name] = day  # a return that is only convenient is not worth being bound to
    return plan.model_copy(update={"next_visit_days": skipped, "return_days": returning or None})


def _day_past_the_week(problem: Problem, outlook: Outlook, plan: Plan) -> int | None:
    """For a station in none of the coming departures: the day on which it can wait no longer."""
    station = outlook.station
    if not station.daily_use or problem.unknown_supply_days:
        return None
    if plan.coming is None:  # the search failed, so only a supply with no limit can be counted on
        week = allowances(problem, len(outlook.departures))
        if any(min(limit.stock, limit.litres) < math.inf for limit in week):
            return None
        return max(outlook.departures[1], outlook.days_lasting(station.stock))
    last = outlook.departures[-1]
    if outlook.lack_on(last) > 0:  # it is due within the week, and no truck can come
        return None
    day = outlook.days_lasting(station.stock)
    if station.expected_day is not None and station.expected_day > last:
        day = min(day, station.expected_day)
    return max(last + 1, day)


def _is_firm(outlook: Outlook, plan: Plan, week: WeekKind, units_today: int, day: int) -> bool:
    """Whether, in a shortage, that visit is worth a queue and sure not to pass an empty station by."""
    station, next_day = outlook.station, outlook.departures[1]
    was_told = not units_today and station.expected_day is not None and station.expected_day >= day
    if was_told or station.priority or outlook.order_on(day):
        return True
    if week == "stretched" and (units_today or not station.is_empty):
        return False  # binding the trucks to more than the empty would leave more stations low
    stock = station.stock + units_today
    left = max(0, stock - outlook.sold_by(day))
    if left >= SURELY_NEEDED_DAYS * station.daily_use:
        return False
    units = next(later.stations[station.id] for later in plan.coming or () if later.days == day)
    if units < min(outlook.problem.worthwhile_units(station), math.floor(outlook.full - left)):
        return False
    # The turn of one that still has gas may well move, until it is the next departure's.
    return day == next_day or stock < outlook.sold_by(next_day)


def broken_promises(problem: Problem, plan: Plan) -> tuple[BrokenPromise, ...]:
    """The stations that get no visit by the day that they were told, though they have room for one."""
    served, promised = plan.delivered(), plan.promised_days()
    reasons = {gap.station: gap.reason for gap in plan.unserved}
    broken = []
    for station in problem.stations:
        departure, told = promised_departure(problem, station), station.expected_day
        if departure is None or told is None or served[station.id]:
            continue
        if station.id in promised and promised[station.id] <= told:
            continue
        if departure > 0 and plan.coming is None:  # a plan of one day says nothing of the others
            continue
        if departure == 0 and station.id in reasons:
            broken.append(BrokenPromise(station=station.id, days=told, reason=reasons[station.id]))
        elif _has_room_on(problem, station, problem.departures()[departure]):
            reason = _likely_reason(problem, departure)
            broken.append(BrokenPromise(station=station.id, days=told, reason=reason))
    return tuple(broken)


def _has_room_on(problem: Problem, station: Station, day: int) -> bool:
    """For a visit worth the queue, if it sells as usual until then."""
    if day > 0:
        sold = station.daily_use * sum(map(station.sells_on, range(day)))
        later = {"stock": max(0, math.ceil(station.stock - sold)), "ordered_units": None, "owed_units": None}
        station = station.model_copy(update=later)
    return station.daily_use > 0 and problem.room(station) >= problem.worthwhile_units(station)


def _likely_reason(problem: Problem, departure: int) -> Reason:
    """The first limit that is set on that departure."""
    day, limit = problem.departures()[departure], allowances(problem, departure + 1)[departure]
    if not problem.trucks_on(day):
        return "no_truck"
    if day in problem.unknown_supply_days or limit.stock < math.inf:
        return "depot_stock"
    if limit.litres < math.inf:
        return "fuel"
    return "shift" if problem.shift_minutes else "hours"
