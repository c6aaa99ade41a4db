"""The rank of a whole solution, worked out the slow and obvious way, to hold the kernel's running sums to."""

from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

from planner.search.core.ranking import (
    APART_MINUTES,
    EVEN_ENOUGH,
    LEEWAY,
    SECOND_DAY_WEIGHT,
    SPREAD_SHARE,
    Level,
)
from planner.search.core.tables import DEPOT, NOBODY
from planner.tours import timetable, tour_km


class Visit(NamedTuple):
    truck: int
    units: int
    start: float
    ends: float


def slow_rank(problem, roads, model, week):
    """`week` is by day, a tour for each truck. Times and km come from the planner's own timetable."""
    rank, prices = dict.fromkeys(Level, 0.0), model.prices[0]
    customer_of = {station: customer for customer, station in enumerate(model.stations)}
    visits, homes = defaultdict(list), []
    for day, (depot, tours) in enumerate(zip(model.days, week, strict=True)):
        litres = units = 0
        for number, (truck, tour) in enumerate(zip(problem.weeks_trucks, tours, strict=True)):
            if not tour:
                continue
            row = day * model.trucks + number
            shift = model.shifts[row]
            starts, home = timetable(
                problem, roads, truck.model_copy(update={"ready_minute": shift.ready}), tour
            )
            km = tour_km(roads, tour)
            cost = shift.rate * km + shift.call_out_km
            litres += km * shift.litres_per_km
            rank[Level.LIMITS] += home > shift.due + LEEWAY
            if day == 0:
                homes.append(home)
            for trip, minutes in zip(tour, starts, strict=True):
                rank[Level.LIMITS] += sum(drop.units for drop in trip) > truck.capacity
                for drop, start in zip(trip, minutes, strict=True):
                    customer = customer_of[drop.station]
                    ends = start + problem.minutes_to_unload(drop.units)
                    visits[customer, day].append(Visit(number, drop.units, start, ends))
                    units += drop.units
                    rank[Level.LIMITS] += start > model.customers[customer].closes + LEEWAY
                    rank[Level.LIMITS] += model.barred[customer, row]
                    cost += prices.stop_km + prices.minute_km * start
                    if day == 0 and model.customers[customer].usual_truck not in (NOBODY, number):
                        cost += prices.unusual_km
            rank[Level.COST] += depot.weight * cost
        rank[Level.LIMITS] += int(litres > depot.litres + LEEWAY) + int(units > depot.stock)
        rank[Level.COST] -= depot.unit_km * units
        if day == 0:
            rank[Level.FLOOR] = max(0, model.constraints[0].floor_units - units)
    for customer in range(DEPOT + 1, len(model.customers)):
        _add_customer(rank, model, customer, [visits[customer, day] for day in range(len(week))])
    if any(homes):
        mean = sum(homes) / len(homes)
        spread = sum((home - mean) ** 2 for home in homes) / mean
        rank[Level.COST] += prices.uneven_km * (
            max(0, max(homes) - EVEN_ENOUGH * mean) + SPREAD_SHARE * spread
        )
    return tuple(rank.values())


def _add_customer(rank, model, number, visits_by_day):
    customer, awkward_km, given = model.customers[number], model.prices[0].awkward_km, 0
    for day, (asked, visits) in enumerate(zip(model.requirements[number], visits_by_day, strict=True)):
        units = sum(visit.units for visit in visits)
        given += units
        assert given <= asked.most
        assert units <= asked.most_that_day
        unordered = max(0, asked.ordered - units)
        rank[Level.LEAST_DROP] += sum(visit.units < asked.least_drop for visit in visits)
        rank[Level.ORDERS] += unordered
        rank[Level.PROMISES] += asked.promise_weight * (given < asked.visit)
        rank[Level.LATER_FIRST_DAYS if day else Level.FIRST_DAY] += max(0, asked.first_day - given)
        rank[Level.SHORTFALL] += max(0, asked.owed - given) + unordered
        rank[Level.SHORTFALL] += SECOND_DAY_WEIGHT * max(0, asked.second_day - given)
        rank[Level.COST] += awkward_km * max(0, len(visits) - customer.most_stops) - asked.worth_km * units
        if day == 0:
            rank[Level.EMPTY] += asked.empty_weight * (given < asked.visit)
            rank[Level.LOW] += asked.low_weight * (given < asked.first_day)

    today = visits_by_day[0]
    if customer.urgent_units and (today or customer.must_go):
        in_time = (visit for visit in today if visit.start <= customer.urgent_minute + LEEWAY)
        rank[Level.URGENCY] += not any(visit.units >= customer.urgent_units for visit in in_time)
    for one, other in combinations(today, 2):
        overlap = max(one.start - other.ends, other.start - one.ends) < APART_MINUTES
        rank[Level.COST] += awkward_km * (overlap and one.truck != other.truck and other.ends > other.start)
