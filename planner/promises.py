"""What a week's routes tell of the days after today, which of that may be promised, and what is not kept."""

import math
from collections.abc import Sequence

from planner.claims import promised_departure
from planner.demand import allowances
from planner.outlook import Outlook
from planner.plan import BrokenPromise, Departure, Plan, Reason
from planner.problem import Problem
from planner.roads import Roads
from planner.tours import Tour, tour_km, units_by_station

SURELY_NEEDED_DAYS = 0.5  # of expected cover, on the morning of a visit
FIRM_DEPARTURES = 1  # how far ahead, in a shortage, a station that still has gas is given a day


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


def with_promised_days(problem: Problem, stations: Sequence[Outlook], plan: Plan, is_short: bool) -> Plan:
    """A look-ahead plan with the days that may be told: fewer, if gas or the fleet falls short that week."""
    served = plan.delivered()
    skipped: dict[str, int] = {}
    returning: dict[str, int] = {}
    for outlook in stations:
        name = outlook.station.id
        day = plan.expected_day(name)
        if day is None and not is_short and not served[name]:
            day = _day_past_the_week(problem, outlook, plan)
        if day is None or day in problem.unknown_supply_days:
            continue
        if not is_short or _is_firm(outlook, served[name], day):
            (returning if served[name] else skipped)[name] = day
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


def _is_firm(outlook: Outlook, units_today: int, day: int) -> bool:
    """Whether, in a shortage, that visit can be promised without its passing an empty station by."""
    station = outlook.station
    was_told = not units_today and station.expected_day is not None and station.expected_day >= day
    if was_told or station.priority or outlook.order_on(day):
        return True
    stock = station.stock + units_today
    if stock - outlook.sold_by(day) >= SURELY_NEEDED_DAYS * station.daily_use:
        return False
    return stock < outlook.sold_by(outlook.departures[FIRM_DEPARTURES]) or day <= outlook.departures[1]


def broken_promises(problem: Problem, plan: Plan) -> tuple[BrokenPromise, ...]:
    """The stations that get no visit by the day that they were told, though they have room for one."""
    served, promised = plan.delivered(), plan.promised_days()
    reasons = {gap.station: gap.reason for gap in plan.unserved}
    departures, broken = problem.departures(), []
    for station in problem.stations:
        departure, told = promised_departure(problem, station), station.expected_day
        if (
            departure is None
            or told is None
            or served[station.id]
            or promised.get(station.id, told + 1) <= told
        ):
            continue
        if departure > 0 and plan.coming is None:  # a plan of one day says nothing of the others
            continue
        sold = station.daily_use * sum(map(station.sells_on, range(departures[departure])))
        has_room = problem.room(station) + min(sold, station.stock) >= problem.worthwhile_units(station)
        if station.daily_use and (has_room or station.id in reasons):
            reason = reasons.get(station.id) if departure == 0 else None
            reason = reason or _likely_reason(problem, departure)
            broken.append(BrokenPromise(station=station.id, days=told, reason=reason))
    return tuple(broken)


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
